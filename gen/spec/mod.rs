//! Reads specs into syntax with places.

pub mod code;
pub mod lex;
