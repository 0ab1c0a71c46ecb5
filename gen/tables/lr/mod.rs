//! LR automata, and the tables that precedence makes of them.
//!
//! [`build`] gives an [`Automaton`] with all its conflicts in it, whatever the construction, and
//! [`resolve`] chooses between the actions as yacc does.

mod automaton;
mod canonical;
mod flow;
mod ielr;
mod items;
mod lalr;
mod limit;
mod lr0;
pub mod packed;
mod precedence;
#[cfg(any(test, feature = "random"))]
pub mod random;
mod resolved;
pub mod tables;
#[cfg(test)]
mod tests;

pub use automaton::Automaton;
pub use items::{ItemId, Items};
pub use precedence::{Outcome, Settlement};
pub use resolved::{Conflict, ConflictCount, Resolved, resolve, resolve_by};

use crate::limits::{require_room_for_conflicts, require_room_for_sets};
use limit::Limit;
use oxyacc_grammar::sets::Sets;
use oxyacc_grammar::settings::{Construction, DefaultReductions};
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::index::index_type;
use oxyacc_syntax::util::iter::Gather;

index_type!(StateId);

/// How to build an automaton.
#[derive(Clone, Copy)]
pub struct Method {
    pub construction: Construction,
    /// With `Accepting`, every reduction has lookaheads, as in the books' tables.
    pub defaults: DefaultReductions,
}

impl Method {
    /// What the grammar's settings ask for.
    pub fn of(grammar: &Grammar) -> Self {
        let construction = grammar.settings.construction;
        let usual = match construction {
            Construction::Canonical => DefaultReductions::Accepting,
            _ => DefaultReductions::Most,
        };
        Self {
            construction,
            defaults: grammar.settings.default_reductions.unwrap_or(usual),
        }
    }
}

/// Fails only past one of the [limits](crate::limits). During long work, `progress` is told now and then how many
/// states there are so far.
pub fn build(
    grammar: &Grammar,
    method: Method,
    progress: &mut dyn FnMut(usize),
) -> Result<Automaton, Diagnostic> {
    build_within(grammar, method, &mut Limit::new(grammar, progress))
}

fn build_within(
    grammar: &Grammar,
    method: Method,
    limit: &mut Limit,
) -> Result<Automaton, Diagnostic> {
    let mut automaton = lr0::build(grammar, method, limit)?;
    match method.construction {
        Construction::Lr0 => {
            let mut tokens = BitSet::new(grammar.token_count());
            for &symbol in grammar.rules.iter().concat_map(|rule| &rule.rhs) {
                if grammar.is_token(symbol) {
                    tokens.insert(symbol.index());
                }
            }
            automaton.set_lookaheads(grammar, &|_| &tokens);
        }
        Construction::Slr => {
            require_room_for_sets(grammar)?;
            let sets = Sets::new(grammar);
            automaton.set_lookaheads(grammar, &|rule| &sets.follow[grammar.rules[rule].lhs]);
        }
        Construction::Lalr => drop(lalr::add_lookaheads(grammar, &mut automaton)),
        Construction::Ielr => ielr::split(grammar, &mut automaton, limit)?,
        Construction::Canonical => canonical::split(grammar, &mut automaton, limit)?,
    }
    require_room_for_conflicts(grammar, &automaton)?;
    Ok(automaton)
}

/// The tables that another construction would give, if they are quick to build.
pub fn trial(grammar: &Grammar, construction: Construction) -> Option<Resolved> {
    let method = Method {
        construction,
        ..Method::of(grammar)
    };
    let automaton = build_within(grammar, method, &mut Limit::for_trial(grammar, &mut |_| {}));
    Some(resolve(grammar, automaton.ok()?))
}

/// Where `symbol` is among `transitions`, or would be.
fn position(transitions: &[(SymbolId, StateId)], symbol: SymbolId) -> usize {
    // The library's search takes several times longer in an unoptimized build script.
    let (mut low, mut high) = (0, transitions.len());
    while low < high {
        let middle = (low + high) / 2;
        if transitions[middle].0.0 < symbol.0 {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    low
}

fn successor(transitions: &[(SymbolId, StateId)], symbol: SymbolId) -> Option<StateId> {
    match transitions.get(position(transitions, symbol)) {
        Some(&(on, target)) if on == symbol => Some(target),
        _ => None,
    }
}

/// Turns the transitions of `count` states round.
fn predecessors<'a>(
    count: usize,
    transitions: &dyn Fn(StateId) -> &'a [(SymbolId, StateId)],
) -> Vec<Vec<StateId>> {
    let mut predecessors = vec![Vec::new(); count];
    for state in StateId::all(count) {
        for &(_, target) in transitions(state) {
            predecessors[target].push(state);
        }
    }
    predecessors
}
