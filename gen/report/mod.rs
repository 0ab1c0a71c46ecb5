//! Reports on a grammar and a lexer.

pub mod text;
