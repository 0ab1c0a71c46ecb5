//! yacc and lex for Rust: fast LALR(1) parsers and DFA lexers from `.y` and `.l` files.
//!
//! This crate is the generator, for build scripts. Generated code needs only `oxyacc-runtime`.
//!
//! ```toml
//! [dependencies]
//! oxyacc-runtime = "0.1"
//!
//! [build-dependencies]
//! oxyacc = { version = "0.1", default-features = false }
//! ```
//!
//! Call [`build()`] from `build.rs`, or [`Build`] to choose specs and settings. Then `src/calc.y` and
//! `src/calc.l` make a module:
//!
//! ```text
//! mod calc {
//!     oxyacc_runtime::include_generated!("calc");
//! }
//!
//! assert_eq!(calc::parse("2 + 3 * 4"), Ok(14));
//! ```
//!
//! The default features `cli` and `lsp` are the `oxyacc` command and its language server. The
//! feature `html` adds HTML reports to [`Build`].
#![warn(missing_docs)]

#[cfg(feature = "cli")]
mod analyze;
#[cfg(feature = "cli")]
mod attribute_language;
#[cfg(feature = "cli")]
mod automata;
#[cfg(feature = "cli")]
mod budget;
mod build;
#[cfg(feature = "cli")]
mod cli;
mod files;
#[cfg(feature = "cli")]
mod format;
#[cfg(feature = "cli")]
mod interpret;
#[cfg(feature = "cli")]
mod lookahead;
#[cfg(feature = "lsp")]
mod lsp;
mod pipeline;
#[cfg(feature = "cli")]
mod textbook;
#[cfg(feature = "cli")]
mod transform;

pub use build::{Build, BuildError, build};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main;
#[cfg(all(fuzzing, feature = "cli"))]
#[doc(hidden)]
pub use {cli::exercise::exercise_command, pipeline::exercise::exercise};
