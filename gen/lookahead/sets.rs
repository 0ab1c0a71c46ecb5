//! FIRST_k and FOLLOW_k, with every string spelled out, so their size can be exponential in k.

use crate::budget::{Budget, Exhausted};
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_syntax::util::hash::Map;
use std::collections::BTreeSet;

/// A string has fewer than k tokens only if the text or the input ends with it.
pub type Strings = BTreeSet<Vec<SymbolId>>;

pub struct Sets {
    pub k: usize,
    /// Both are indexed by symbol.
    pub first: Vec<Strings>,
    pub follow: Vec<Strings>,
}

/// The set of the empty string.
pub fn nothing() -> Strings {
    [Vec::new()].into()
}

impl Sets {
    pub fn new(grammar: &Grammar, k: usize, budget: &mut Budget) -> Result<Self, Exhausted> {
        let empty = vec![Strings::new(); grammar.symbol_count()];
        let mut sets = Self {
            k,
            first: empty.clone(),
            follow: empty,
        };
        for token in SymbolId::all(grammar.token_count()) {
            sets.first[token].insert(vec![token]);
        }
        let mut users = vec![Vec::new(); grammar.symbol_count()];
        for (index, rule) in grammar.rules.iter().enumerate() {
            rule.rhs.iter().for_each(|&it| users[it].push(index));
        }
        // Grammars are written from the top down, so the last rule that is due goes first.
        let mut due: BTreeSet<usize> = (0..grammar.rules.len()).collect();
        while let Some(rule) = due.pop_last().map(|it| &grammar.rules[it]) {
            let strings = sets.first_of(&rule.rhs, &nothing(), budget)?;
            if add(&mut sets.first[rule.lhs], strings) {
                budget.spend(users[rule.lhs].len())?;
                due.extend(&users[rule.lhs]);
            }
        }

        let accept = grammar.rules[0].lhs;
        sets.follow[accept] = nothing();
        let mut due = BTreeSet::from([accept]);
        while let Some(lhs) = due.pop_first() {
            for &rule in &grammar.nonterminal(lhs).rules {
                let rhs = &grammar.rules[rule].rhs;
                for (at, &symbol) in rhs.iter().enumerate().filter(|it| !grammar.is_token(*it.1)) {
                    let strings = sets.first_of(&rhs[at + 1..], &sets.follow[lhs], budget)?;
                    due.extend(add(&mut sets.follow[symbol], strings).then_some(symbol));
                }
            }
        }
        Ok(sets)
    }

    /// FIRST_k of the symbols, followed by one of the strings `after`.
    pub fn first_of(
        &self,
        symbols: &[SymbolId],
        after: &Strings,
        budget: &mut Budget,
    ) -> Result<Strings, Exhausted> {
        let (mut whole, mut short) = (Strings::new(), nothing());
        for next in symbols.iter().map(|&it| &self.first[it]).chain([after]) {
            // For each amount of room, the distinct starts of `next` that fit it.
            let mut starts: Map<usize, Vec<&[SymbolId]>> = Map::default();
            for head in std::mem::take(&mut short) {
                let room = self.k - head.len();
                if !starts.contains_key(&room) {
                    budget.spend(1 + next.len())?;
                    let mut cut: Vec<_> = next.iter().map(|it| &it[..room.min(it.len())]).collect();
                    cut.dedup();
                    starts.insert(room, cut);
                }
                for &tail in &starts[&room] {
                    budget.spend(8 + 2 * (head.len() + tail.len()))?;
                    let string = [&head, tail].concat();
                    match string.len() == self.k || string.last() == Some(&SymbolId::END) {
                        true => whole.insert(string),
                        false => short.insert(string),
                    };
                }
            }
            if short.is_empty() {
                break;
            }
        }
        whole.append(&mut short);
        Ok(whole)
    }
}

/// Tells whether any of the strings is new.
fn add(set: &mut Strings, strings: Strings) -> bool {
    let before = set.len();
    set.extend(strings);
    set.len() > before
}
