//! yacc and lex for Rust.
#![forbid(unsafe_code)]
#![allow(dead_code)]

mod diagnostic;
mod emit;
mod grammar;
mod lexer;
mod lr;
mod source;
mod spec;
mod util;
mod vocabulary;
