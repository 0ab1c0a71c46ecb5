//! Left recursion: direct, indirect, or hidden behind symbols that can be empty.
//!
//! A rule is left-recursive if one of its left corners is in the same strongly connected component
//! as its left side. A cycle is found by a search of that component, so listing one for every
//! nonterminal of a huge component can be quadratic, and a caller that does so counts the steps.

use crate::names::joined;
use oxyacc_grammar::sets::Sets;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::graph::components;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::{Gather, PushAll};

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
            for symbol in sets.leading(&rule.rhs) {
                starts_with[rule.lhs].push(symbol.0);
            }
        }
        let component = component_numbers(&starts_with);
        let (mut corners, mut first_rules) =
            (vec![Vec::new(); grammar.rules.len()], Map::default());
        for (index, rule) in grammar.rules.iter().enumerate() {
            for &corner in sets.leading(&rule.rhs) {
                if component[corner] == component[rule.lhs] {
                    corners[index].push(corner);
                    let first = first_rules.entry((rule.lhs, corner));
                    first.or_insert(RuleId::new(index));
                }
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
        for &rule in firsts {
            if self.corners[rule].contains(&goal) {
                return [rule].to_vec();
            }
        }
        // The corners in the order in which they are found, each with the rule that led to it.
        let mut reached_by: Map<SymbolId, RuleId> = Map::default();
        let (mut rules, mut done) = (firsts, 0);
        loop {
            for &rule in rules {
                *steps += 1 + self.corners[rule].len();
                for &corner in &self.corners[rule] {
                    reached_by.entry(corner).or_insert(rule);
                    // Looking the last rule up spares a pass over a nonterminal of many rules.
                    if let Some(&last) = self.first_rules.get(&(corner, goal)) {
                        let earlier =
                            |&it: &RuleId| reached_by.get(&grammar.rules[it].lhs).copied();
                        let mut cycle = std::iter::successors(Some(last), earlier).collect_vec();
                        cycle.reverse();
                        return cycle;
                    }
                }
            }
            let Some(&corner) = reached_by.keys().nth(done) else {
                return Vec::new();
            };
            (rules, done) = (&grammar.nonterminal(corner).rules, done + 1);
        }
    }
}

/// For each node, the number of its strongly connected component.
pub(crate) fn component_numbers(successors: &[Vec<u32>]) -> Vec<usize> {
    let mut numbers = vec![0; successors.len()];
    for (number, members) in components(successors).iter().enumerate() {
        for &member in members {
            numbers[member as usize] = number;
        }
    }
    numbers
}

/// A cycle as the names along it: `a → b → a`.
pub fn cycle_text(grammar: &Grammar, cycle: &[RuleId]) -> String {
    let mut around = cycle.iter().map_vec(|&rule| grammar.rules[rule].lhs);
    around.push_all(around.first().copied());
    joined(grammar, &around, " → ")
}
