//! The text of specs, their syntax, and messages about them.

pub mod code;
pub mod diagnostic;
pub mod source;
pub mod spec;
pub mod util;
pub mod vocabulary;
