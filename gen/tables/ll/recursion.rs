//! Left recursion: direct, indirect, or hidden behind symbols that can be empty.
//!
//! A rule is left-recursive if one of its left corners is in the same strongly connected component
//! as its left side. A cycle is found by a search of that component, so listing one for every
//! nonterminal of a huge component is quadratic.

use crate::names::name;
use oxyacc_grammar::sets::Sets;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::graph::components;
use oxyacc_syntax::util::hash::Map;
use std::collections::VecDeque;

pub struct LeftRecursion {
    /// For each rule, the symbols that it can start with and that can start with its left side.
    corners: Vec<Vec<SymbolId>>,
}

impl LeftRecursion {
    pub fn new(grammar: &Grammar, sets: &Sets) -> Self {
        let mut starts_with = vec![Vec::new(); grammar.symbol_count()];
        for rule in &grammar.rules {
            starts_with[rule.lhs].extend(sets.leading(&rule.rhs).iter().map(|symbol| symbol.0));
        }
        let mut component = vec![0; grammar.symbol_count()];
        for (index, members) in components(&starts_with).iter().enumerate() {
            for &member in members {
                component[member as usize] = index;
            }
        }
        let corners = grammar.rules.iter().map(|rule| {
            let leading = sets.leading(&rule.rhs).iter().copied();
            leading
                .filter(|&symbol| component[symbol] == component[rule.lhs])
                .collect()
        });
        Self {
            corners: corners.collect(),
        }
    }

    pub fn holds(&self, rule: RuleId) -> bool {
        !self.corners[rule].is_empty()
    }

    /// The fewest rules, of which each can start with the left side of the next, and the last with
    /// that of the first. The first is one of `firsts`, which share their left side. Empty if none
    /// of those is left-recursive.
    pub fn cycle(&self, grammar: &Grammar, firsts: &[RuleId]) -> Vec<RuleId> {
        let goal = grammar.rules[firsts[0]].lhs;
        let mut reached_by: Map<SymbolId, RuleId> = Map::default();
        let mut queue = VecDeque::from(firsts.to_vec());
        while let Some(rule) = queue.pop_front() {
            if self.corners[rule].contains(&goal) {
                let earlier = |&rule: &RuleId| reached_by.get(&grammar.rules[rule].lhs).copied();
                let mut cycle: Vec<RuleId> = std::iter::successors(Some(rule), earlier).collect();
                cycle.reverse();
                return cycle;
            }
            for &corner in &self.corners[rule] {
                reached_by.entry(corner).or_insert_with(|| {
                    queue.extend(&grammar.nonterminal(corner).rules);
                    rule
                });
            }
        }
        Vec::new()
    }
}

/// A cycle as the names along it: `a → b → a`.
pub fn cycle_text(grammar: &Grammar, cycle: &[RuleId]) -> String {
    let around = cycle.iter().chain(cycle.first());
    let names: Vec<_> = around
        .map(|&rule| name(grammar, grammar.rules[rule].lhs))
        .collect();
    names.join(" → ")
}
