//! yacc and lex for Rust.
#![forbid(unsafe_code)]
#![allow(dead_code)]

mod build;
#[cfg(feature = "cli")]
mod cli;
mod conflicts;
mod diagnostic;
mod emit;
mod files;
mod grammar;
mod lexer;
mod lr;
mod pipeline;
mod report;
mod source;
mod spec;
mod util;
mod vocabulary;

pub use build::{Build, BuildError, build};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main;
