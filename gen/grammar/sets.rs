//! Nullable, FIRST and FOLLOW. All three are indexed by symbol, tokens included.

use super::{Grammar, SymbolId};
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::graph::{close_sets, provable};
use oxyacc_syntax::util::iter::Gather;

pub fn nullable(grammar: &Grammar) -> Vec<bool> {
    let mut clauses = Vec::new();
    for rule in &grammar.rules {
        if !rule.rhs.iter().any(|&symbol| grammar.is_token(symbol)) {
            clauses.push((rule.lhs.0, rule.rhs.iter().map_vec(|symbol| symbol.0)));
        }
    }
    provable(vec![false; grammar.symbol_count()], &clauses)
}

#[derive(Clone, Debug)]
pub struct Sets {
    pub nullable: Vec<bool>,
    pub first: Vec<BitSet>,
    pub follow: Vec<BitSet>,
}

impl Sets {
    pub fn new(grammar: &Grammar) -> Self {
        let (tokens, symbols) = (grammar.token_count(), grammar.symbol_count());
        let mut sets = Self {
            nullable: nullable(grammar),
            first: vec![BitSet::new(tokens); symbols],
            follow: vec![BitSet::new(tokens); symbols],
        };

        let mut starts_with = vec![Vec::new(); symbols];
        for token in 0..tokens {
            sets.first[token].insert(token);
        }
        for rule in &grammar.rules {
            for symbol in sets.leading(&rule.rhs) {
                starts_with[rule.lhs].push(symbol.0);
            }
        }
        close_sets(&starts_with, &mut sets.first);

        let mut ends = vec![Vec::new(); symbols];
        for rule in &grammar.rules {
            let (mut after, mut is_last) = (BitSet::new(tokens), true);
            for &symbol in rule.rhs.iter().rev() {
                sets.follow[symbol].union_with(&after);
                if is_last {
                    ends[symbol].push(rule.lhs.0);
                }
                let first = &sets.first[symbol];
                if sets.nullable[symbol] {
                    after.union_with(first);
                } else {
                    (after, is_last) = (first.clone(), false);
                }
            }
        }
        close_sets(&ends, &mut sets.follow);
        sets
    }

    /// The symbols up to and including the first that is not nullable.
    pub fn leading<'a>(&self, symbols: &'a [SymbolId]) -> &'a [SymbolId] {
        let solid = symbols.iter().position(|&symbol| !self.nullable[symbol]);
        solid.map_or(symbols, |at| &symbols[..=at])
    }

    pub fn all_nullable(&self, symbols: &[SymbolId]) -> bool {
        symbols.iter().all(|&symbol| self.nullable[symbol])
    }

    /// Adds FIRST of a string of symbols to `tokens`.
    pub fn add_first(&self, symbols: &[SymbolId], tokens: &mut BitSet) {
        for &symbol in self.leading(symbols) {
            tokens.union_with(&self.first[symbol]);
        }
    }
}
