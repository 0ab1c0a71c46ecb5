//! What people read about a grammar and a lexer: explanations of conflicts, and the reports.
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
#[cfg(test)]
mod tests;
pub mod text;
pub mod unreturned;
