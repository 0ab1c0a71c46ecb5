//! Finds what can lie on the stack below a rule's own symbols, for `$0` and `$-n`.
//!
//! It follows the uses of the left-hand side upward through the grammar, not through the automaton,
//! so it also counts a context that the resolution of a conflict rules out.

use super::expanded::Typing;
use super::inline::Bnf;
use crate::model::SymbolIndex;
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::hash::{Map, Set};

/// What lies below each nonterminal, as deep as its code reaches.
pub struct Contexts(Map<Query, Vec<Option<SymbolIndex>>>);

/// A nonterminal and a depth.
type Query = (SymbolIndex, usize);

/// For each use of a symbol, the index of its rule and its position there.
type Uses = Vec<(usize, usize)>;

impl Contexts {
    /// Code that is not kept reaches nothing.
    pub fn new(bnf: &Bnf<'_>) -> Self {
        let (mut contexts, mut uses) = (Map::default(), Vec::new());
        let has_code = bnf.expanded.reporter.has_rust_code;
        for rule in &bnf.expanded.rules {
            let reach = if has_code { rule.reach() } else { 0 };
            for depth in 1..reach + 1 {
                let query = (rule.lhs, depth);
                if !contexts.contains_key(&query) {
                    if uses.is_empty() {
                        uses = find_uses(bnf);
                    }
                    contexts.insert(query, symbols_below(bnf, query, &uses));
                }
            }
        }
        Self(contexts)
    }

    /// The symbols that can lie at a depth from 1, ascending. `None` is the bottom of the stack.
    pub fn below(&self, lhs: SymbolIndex, depth: usize) -> &[Option<SymbolIndex>] {
        self.0.get(&(lhs, depth)).map_or(&[], Vec::as_slice)
    }
}

fn find_uses(bnf: &Bnf<'_>) -> Vec<Uses> {
    let mut uses = vec![Uses::new(); bnf.expanded.symbols.len()];
    for (index, rule) in bnf.rules.iter().enumerate() {
        for (at, &symbol) in bnf.rhs(rule).iter().enumerate() {
            uses[symbol].push((index, at));
        }
    }
    uses
}

fn symbols_below(bnf: &Bnf<'_>, query: Query, uses: &[Uses]) -> Vec<Option<SymbolIndex>> {
    let (mut all, mut found) = (Vec::new(), BitSet::new(uses.len()));
    let (mut seen, mut to_visit) = (Set::default(), vec![query]);
    while let Some((symbol, depth)) = to_visit.pop() {
        if !seen.insert((symbol, depth)) {
            continue;
        }
        if all.is_empty() && (bnf.expanded.model.starts.iter()).any(|it| it.0 == symbol) {
            all.push(None);
        }
        for &(rule, at) in &uses[symbol] {
            let rule = &bnf.rules[rule];
            if at < depth {
                to_visit.push((rule.lhs, depth - at));
                continue;
            }
            let below = bnf.rhs(rule)[at - depth];
            found.insert(match bnf.expanded.symbols[below].typing {
                Typing::Copy(original) => original.index(),
                _ => below.index(),
            });
        }
    }
    for index in found.iter() {
        all.push(Some(SymbolIndex::new(index)));
    }
    all
}
