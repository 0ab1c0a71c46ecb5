//! Reports on a grammar and a lexer.

pub mod dfa;
#[cfg(feature = "cli")]
pub mod graph;
#[cfg(feature = "html")]
pub mod html;
pub mod text;
