//! Left recursion: direct, indirect, or hidden behind symbols that can be empty.
//!
//! A rule is left-recursive if one of its left corners is in the same strongly connected component
//! as its left side. A cycle is found by a search of that component, so listing one for every
//! nonterminal of a huge component can be quadratic, and a caller that does so counts the steps.

use crate::names::name;
use oxyacc_grammar::sets::Sets;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::graph::components;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use std::collections::VecDeque;

pub struct LeftRecursion {
    /// For each rule, the symbols that it can start with and that can start with its left side.
    corners: Vec<Vec<SymbolId>>,
    /// For a nonterminal and a corner of its rules, the first such rule.
    first_rules: Map<(SymbolId, SymbolId), RuleId>,
}

impl LeftRecursion {
    pub fn new(grammar: &Grammar, sets: &Sets) -> Self {
        let mut starts_with = vec![Vec::new(); grammar.symbol_count()];
        for rule in &grammar.rules {
            starts_with[rule.lhs].push_all(sets.leading(&rule.rhs).iter().map(|symbol| symbol.0));
        }
        let mut component = vec![0; grammar.symbol_count()];
        for (index, members) in components(&starts_with).iter().enumerate() {
            for &member in members {
                component[member as usize] = index;
            }
        }
        let corners = grammar.rules.iter().map(|rule| {
            let leading = sets.leading(&rule.rhs).iter().copied();
            leading.filter_vec(|&symbol| component[symbol] == component[rule.lhs])
        });
        let corners: Vec<Vec<SymbolId>> = corners.collect_vec();
        let mut first_rules = Map::default();
        for (index, rule) in grammar.rules.iter().enumerate() {
            for &corner in &corners[index] {
                first_rules
                    .entry((rule.lhs, corner))
                    .or_insert(RuleId::new(index));
            }
        }
        Self {
            corners,
            first_rules,
        }
    }

    pub fn holds(&self, rule: RuleId) -> bool {
        !self.corners[rule].is_empty()
    }

    /// Whether one of its own rules can start with the nonterminal.
    pub fn is_immediate(&self, nonterminal: SymbolId) -> bool {
        self.first_rules.contains_key(&(nonterminal, nonterminal))
    }

    /// The fewest rules, of which each can start with the left side of the next, and the last with
    /// that of the first. The first is one of `firsts`, which share their left side. Empty if none
    /// of those is left-recursive.
    pub fn cycle(&self, grammar: &Grammar, firsts: &[RuleId]) -> Vec<RuleId> {
        self.counted_cycle(grammar, firsts, &mut 0)
    }

    /// As [`cycle`](Self::cycle), and adds the work of the search to `steps`.
    pub fn counted_cycle(
        &self,
        grammar: &Grammar,
        firsts: &[RuleId],
        steps: &mut usize,
    ) -> Vec<RuleId> {
        let goal = grammar.rules[firsts[0]].lhs;
        if let Some(&only) = firsts
            .iter()
            .find(|&&rule| self.corners[rule].contains(&goal))
        {
            return vec![only];
        }
        let mut reached_by: Map<SymbolId, RuleId> = Map::default();
        let mut queue = VecDeque::from([firsts]);
        while let Some(rules) = queue.pop_front() {
            for &rule in rules {
                *steps += 1 + self.corners[rule].len();
                for &corner in &self.corners[rule] {
                    reached_by.entry(corner).or_insert_with(|| {
                        queue.push_back(&grammar.nonterminal(corner).rules);
                        rule
                    });
                    // Looking the last rule up spares a pass over a nonterminal of many rules.
                    if let Some(&last) = self.first_rules.get(&(corner, goal)) {
                        let earlier =
                            |&rule: &RuleId| reached_by.get(&grammar.rules[rule].lhs).copied();
                        let mut cycle = std::iter::successors(Some(last), earlier).collect_vec();
                        cycle.reverse();
                        return cycle;
                    }
                }
            }
        }
        Vec::new()
    }
}

/// A cycle as the names along it: `a → b → a`.
pub fn cycle_text(grammar: &Grammar, cycle: &[RuleId]) -> String {
    let around = cycle.iter().chain(cycle.first());
    let names = around.map_vec(|&rule| name(grammar, grammar.rules[rule].lhs));
    names.join(" → ")
}
