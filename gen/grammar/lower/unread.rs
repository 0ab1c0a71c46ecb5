//! Takes their values from the nonterminals of a tree's grammar that no action needs.
//!
//! A tree takes the place of the start symbol's value. Otherwise each `x*` would still fill a `Vec`,
//! and each nonterminal of an untyped grammar carry an `i32`, which together halve the speed.

use super::types::Types;
use crate::model::{SymbolIndex, Target};

pub fn remove_values(types: &mut Types<'_>) {
    let expanded = types.expanded;
    // What lies under a rule is found by counting values.
    let reaches_under = expanded.rules.iter().any(|rule| rule.reach() > 0);
    if reaches_under || matches!(expanded.model.attributes.first(), Some(it) if it.tree.is_none()) {
        return;
    }
    let mut needed: Vec<SymbolIndex> = Vec::new();
    let mut parts = vec![Vec::new(); expanded.symbols.len()];
    for (index, rule) in expanded.rules.iter().enumerate() {
        let mut takes_all = types.supplied_actions[index].is_some();
        for &(action, owner) in &rule.actions() {
            if action.is_supplied {
                takes_all = true;
                continue;
            }
            needed.push(owner);
            for reference in action.values() {
                if let Target::Member(number) = reference.target {
                    needed.push(rule.symbol(number));
                }
            }
        }
        // Any other rule can hand on its `$1`.
        for number in 0..rule.numbered.len() {
            if takes_all || number == 0 {
                parts[rule.lhs].push(rule.symbol(number));
            }
        }
    }
    types.is_unread = vec![true; parts.len()];
    while let Some(symbol) = needed.pop() {
        types.is_unread[symbol] = false;
        needed.append(&mut parts[symbol]);
    }
    for symbol in expanded.indices() {
        if types.is_unread[symbol] && !expanded.is_token(symbol) {
            types.values[symbol] = None;
        }
    }
}
