//! Finds the grammars whose tables might reduce for ever, so that only they pay for a guard.

use crate::ll::recursion::component_numbers;
use oxyacc_grammar::sets::nullable;
use oxyacc_grammar::{Grammar, SymbolId};

/// A parser that never reads on repeats itself, at one height of the stack or at a growing one.
/// The first needs `a ⇒+ a`, the second `a ⇒+ b a ...` with a nullable `b`. Or else it shifts the
/// end of input, which never runs out.
pub struct Spin {
    pub is_possible: bool,
    /// Whether it is so for the first reason.
    pub is_cyclic: bool,
}

pub fn of(grammar: &Grammar) -> Spin {
    let nullable = nullable(grammar);
    let mut becomes = vec![Vec::new(); grammar.symbol_count()];
    let mut starts_with = vec![Vec::new(); grammar.symbol_count()];
    let mut hidden = vec![Vec::new(); grammar.symbol_count()];
    let mut takes_end = false;
    for rule in &grammar.rules[grammar.starts.len()..] {
        takes_end |= rule.rhs.contains(&SymbolId::END);
        let last_required = rule.rhs.iter().rposition(|&symbol| !nullable[symbol]);
        for (position, &symbol) in rule.rhs.iter().enumerate() {
            if grammar.is_token(symbol) {
                break;
            }
            starts_with[rule.lhs].push(symbol.0);
            if position > 0 {
                hidden[rule.lhs].push(symbol.0);
            }
            if last_required.unwrap_or(0) <= position {
                becomes[rule.lhs].push(symbol.0);
            }
            if !nullable[symbol] {
                break;
            }
        }
    }
    let is_cyclic = has_cycle_through(&becomes, &becomes);
    Spin {
        is_possible: takes_end || is_cyclic || has_cycle_through(&starts_with, &hidden),
        is_cyclic,
    }
}

/// Whether one of `edges`, which are a part of `graph`, lies on a cycle.
fn has_cycle_through(graph: &[Vec<u32>], edges: &[Vec<u32>]) -> bool {
    let component = component_numbers(graph);
    for (from, targets) in edges.iter().enumerate() {
        for &to in targets {
            if component[from] == component[to as usize] {
                return true;
            }
        }
    }
    false
}
