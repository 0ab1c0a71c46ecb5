//! Left recursion: direct, indirect, or hidden behind symbols that can be empty.
//!
//! A rule is left-recursive if one of its left corners is in the same strongly connected component
//! as its left side. A cycle is found by a search of that component, so listing one for every
//! nonterminal of a huge component can be quadratic, and a caller that does so counts the steps.

use crate::names::joined;
use oxyacc_grammar::sets::Sets;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::graph::components;
use oxyacc_syntax::util::lists::Lists;

pub struct LeftRecursion {
    /// For each rule, the symbols that it can start with and that can start with its left side.
    corners: Vec<Vec<SymbolId>>,
    /// The pairs of a nonterminal and a corner of its rules, and for each the first such rule.
    pairs: Lists,
    first_rules: Vec<RuleId>,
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
        let mut found = Self {
            corners: vec![Vec::new(); grammar.rules.len()],
            pairs: Lists::default(),
            first_rules: Vec::new(),
        };
        for (index, rule) in grammar.rules.iter().enumerate() {
            for &corner in sets.leading(&rule.rhs) {
                if component[corner] == component[rule.lhs] {
                    found.corners[index].push(corner);
                    if found.pairs.insert(&[rule.lhs.0, corner.0]) {
                        found.first_rules.push(RuleId::new(index));
                    }
                }
            }
        }
        found
    }

    pub fn holds(&self, rule: RuleId) -> bool {
        !self.corners[rule].is_empty()
    }

    /// Whether one of its own rules can start with the nonterminal.
    pub fn is_immediate(&self, nonterminal: SymbolId) -> bool {
        self.pairs.find(&[nonterminal.0; 2]).is_some()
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
        // The corners in the order in which they are found, and the rule that led to each.
        let (mut reached, mut reached_by) = (Lists::default(), Vec::new());
        let (mut rules, mut done) = (firsts, 0);
        loop {
            for &rule in rules {
                let corners = &self.corners[rule];
                *steps += 1 + corners.len();
                for corner in corners {
                    if reached.insert(&[corner.0]) {
                        reached_by.push(rule);
                    }
                    // Looking the last rule up spares a pass over a nonterminal of many rules.
                    if let Some(pair) = self.pairs.find(&[corner.0, goal.0]) {
                        return path_to(self.first_rules[pair], grammar, &reached, &reached_by);
                    }
                }
            }
            if done == reached.count() {
                return Vec::new();
            }
            rules = &grammar.nonterminal(SymbolId(reached.get(done)[0])).rules;
            done += 1;
        }
    }
}

/// The rules by which a search came to `rule`, and that rule.
fn path_to(mut rule: RuleId, grammar: &Grammar, reached: &Lists, by: &[RuleId]) -> Vec<RuleId> {
    let mut path = [rule].to_vec();
    while let Some(corner) = reached.find(&[grammar.rules[rule].lhs.0]) {
        rule = by[corner];
        path.push(rule);
    }
    path.reverse();
    path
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
    let mut around = Vec::new();
    for &rule in cycle {
        around.push(grammar.rules[rule].lhs);
    }
    if let Some(&first) = around.first() {
        around.push(first);
    }
    joined(grammar, &around, " → ")
}
