//! Finds the grammars whose tables might reduce for ever, so that only they pay for a guard.

use oxyacc_grammar::sets::nullable;
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_syntax::util::graph::components;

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
    let mut starts_with = becomes.clone();
    let (mut hidden, mut takes_end) = (Vec::new(), false);
    for rule in &grammar.rules[grammar.starts.len()..] {
        takes_end |= rule.rhs.contains(&SymbolId::END);
        let last_required = rule.rhs.iter().rposition(|&symbol| !nullable[symbol]);
        for (position, &symbol) in rule.rhs.iter().enumerate() {
            if grammar.is_token(symbol) {
                break;
            }
            starts_with[rule.lhs].push(symbol.0);
            if position > 0 {
                hidden.push((rule.lhs, symbol));
            }
            if last_required.is_none_or(|last| last <= position) {
                becomes[rule.lhs].push(symbol.0);
            }
            if !nullable[symbol] {
                break;
            }
        }
    }
    let is_cycle = |members: &Vec<u32>| {
        members.len() > 1 || becomes[members[0] as usize].contains(&members[0])
    };
    let mut component_of = vec![0; grammar.symbol_count()];
    for (component, members) in components(&starts_with).iter().enumerate() {
        for &member in members.iter() {
            component_of[member as usize] = component;
        }
    }
    let is_cyclic = components(&becomes).iter().any(is_cycle);
    let is_hidden =
        |&(lhs, symbol): &(SymbolId, SymbolId)| component_of[lhs] == component_of[symbol];
    Spin {
        is_possible: takes_end || is_cyclic || hidden.iter().any(is_hidden),
        is_cyclic,
    }
}
