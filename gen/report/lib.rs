//! What people read about a grammar and a lexer: explanations of conflicts, and the reports.

pub mod conflicts;
pub mod dfa;
#[cfg(feature = "graph")]
pub mod graph;
#[cfg(feature = "html")]
pub mod html;
#[cfg(test)]
mod tests;
pub mod text;
pub mod unreturned;
