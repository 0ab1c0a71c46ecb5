//! The LL(k) table, for the least k that will do.
//!
//! A strong LL(k) grammar gets a row for each nonterminal. Any other gets a row for each nonterminal
//! and each set of strings that can follow it somewhere, as in Aho and Ullman's construction.

use super::TopDown;
use super::sets::{Sets, Strings, nothing};
use crate::budget::{Budget, Exhausted};
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::hash::Map;
use std::collections::BTreeMap;

/// For the sets, and again for the table.
pub const MAX_STEPS: usize = 5_000_000;

pub struct Table {
    pub k: usize,
    pub is_strong: bool,
    /// The first is that of `$accept`.
    pub rows: Vec<Row>,
}

pub struct Row {
    pub nonterminal: SymbolId,
    /// `A`, or `A[2]` for the second of its rows.
    pub name: String,
    pub follow: Strings,
    /// For each of its rules, the right-hand side.
    pub bodies: Vec<(RuleId, Vec<Entry>)>,
    /// For the tokens ahead, an index into `bodies`.
    pub cells: BTreeMap<Vec<SymbolId>, usize>,
}

#[derive(Clone, Copy)]
pub enum Entry {
    Token(SymbolId),
    Row(usize),
}

impl Table {
    /// `k` is one for which the grammar is LL(k).
    pub fn new(grammar: &Grammar, classes: &TopDown, k: usize) -> Result<Self, Exhausted> {
        let (is_strong, budget) = (classes.strong.len() < k, &mut Budget(MAX_STEPS));
        let sets = Sets::new(grammar, k, budget)?;
        // In the strong table, the nonterminal alone is the key.
        let (mut numbers, mut rows) = (Map::default(), Vec::new());
        numbers.insert((grammar.rules[0].lhs, nothing()), 0);
        while let Some((nonterminal, follow)) = numbers.keys().nth(rows.len()).cloned() {
            let mut row = Row {
                nonterminal,
                name: grammar.name(nonterminal).to_owned(),
                follow: if is_strong {
                    sets.follow[nonterminal].clone()
                } else {
                    follow
                },
                bodies: Vec::new(),
                cells: BTreeMap::new(),
            };
            for &rule in &grammar.nonterminal(nonterminal).rules {
                let (rhs, mut body) = (&grammar.rules[rule].rhs, Vec::new());
                let strings = sets.first_of(rhs, &row.follow, budget)?;
                row.cells
                    .extend(strings.into_iter().map(|it| (it, row.bodies.len())));
                for (at, &symbol) in rhs.iter().enumerate() {
                    budget.spend(1)?;
                    let follow = match (grammar.is_token(symbol), is_strong) {
                        (true, _) => None,
                        (_, true) => Some(nothing()),
                        _ => Some(sets.first_of(&rhs[at + 1..], &row.follow, budget)?),
                    };
                    body.push(follow.map_or(Entry::Token(symbol), |follow| {
                        let count = numbers.len();
                        Entry::Row(*numbers.entry((symbol, follow)).or_insert(count))
                    }));
                }
                row.bodies.push((rule, body));
            }
            rows.push(row);
        }
        let mut namesakes = vec![Vec::new(); grammar.symbol_count()];
        (rows.iter().enumerate()).for_each(|(index, row)| namesakes[row.nonterminal].push(index));
        for indices in namesakes.iter().filter(|it| it.len() > 1) {
            for (&index, number) in indices.iter().zip(1..) {
                rows[index].name += &format!("[{number}]");
            }
        }
        Ok(Self { k, is_strong, rows })
    }

    pub fn name<'a>(&'a self, grammar: &'a Grammar, entry: Entry) -> &'a str {
        match entry {
            Entry::Token(token) => grammar.name(token),
            Entry::Row(row) => &self.rows[row].name,
        }
    }
}

/// What is said of sets or a table that `what` names.
pub fn too_big(what: &str) -> String {
    format!("{what} would take more steps than the limit of {MAX_STEPS}")
}
