//! yacc and lex for Rust.
#![forbid(unsafe_code)]
#![allow(dead_code)]

#[cfg(feature = "cli")]
mod analyze;
mod build;
#[cfg(feature = "cli")]
mod cli;
mod conflicts;
mod diagnostic;
mod emit;
mod files;
mod grammar;
#[cfg(feature = "cli")]
mod interpret;
mod lexer;
mod ll;
mod lr;
mod pipeline;
mod report;
mod source;
mod spec;
#[cfg(feature = "cli")]
mod transform;
mod util;
mod vocabulary;

pub use build::{Build, BuildError, build};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main;
