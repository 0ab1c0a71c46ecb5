//! What people read about a grammar and a lexer: diagnostics, explanations of conflicts, and reports.
//!
//! Conflicts are explained once, as data, and the diagnostics, the text report and the web page put
//! that data into the same words. The reports always show the LR automaton, even for a top-down
//! parser.

pub mod conflicts;
pub mod dfa;
#[cfg(feature = "graph")]
pub mod graph;
#[cfg(feature = "html")]
pub mod html;
pub mod limit;
pub mod read_ahead;
pub mod render;
#[cfg(test)]
mod tests;
pub mod text;
pub mod unreturned;
