//! Reads specs into syntax with places.

pub mod lex;
pub mod mentions;
pub mod yacc;
