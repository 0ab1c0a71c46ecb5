//! IELR(1): Denny and Malloy, "The IELR(1) algorithm for generating minimal LR(1) parser tables
//! for non-LR(1) grammars with conflict resolution" (Science of Computer Programming, 2010).
//!
//! LALR states are split only where merging them changes the action that wins a conflict.

mod annotations;
mod splitter;

use super::flow::Flow;
use super::limit::Limit;
use super::{Automaton, lalr};
use oxyacc_grammar::Grammar;
use oxyacc_syntax::diagnostic::Diagnostic;

const WAY_OUT: &str = "remove the grammar's conflicts with `%define lr.type lalr` first";

pub fn split(
    grammar: &Grammar,
    automaton: &mut Automaton,
    limit: &mut Limit,
) -> Result<(), Diagnostic> {
    let origins = lalr::add_lookaheads(grammar, automaton);
    let flow = Flow::new(grammar, automaton);
    let annotations = annotations::annotate(&flow, &origins, limit)?;
    if let Some(states) = splitter::split(&flow, &annotations, limit)? {
        automaton.states = states;
        lalr::add_lookaheads(grammar, automaton);
    }
    Ok(())
}
