//! Finds what can lie on the stack below a rule's own symbols, for `$0` and `$-n`.
//!
//! It follows the uses of the left-hand side upward through the grammar, not through the automaton,
//! so it also counts a context that the resolution of a conflict rules out.

use super::expanded::Typing;
use super::inline::Bnf;
use crate::model::SymbolIndex;
use oxyacc_syntax::util::hash::{Map, Set};
use oxyacc_syntax::util::order::Order;

/// For a nonterminal and a depth from 1, the symbols that can lie there, ascending. `None` among
/// them is the bottom of the stack.
pub type Contexts = Map<(SymbolIndex, usize), Vec<Option<SymbolIndex>>>;

/// For each use of a symbol, the left-hand side and the symbols to its left.
type Uses<'a> = Vec<(SymbolIndex, &'a [SymbolIndex])>;

pub fn find(bnf: &Bnf<'_>) -> Contexts {
    let mut contexts = Contexts::default();
    for rule in &bnf.expanded.rules {
        for depth in 1..=rule.reach() {
            contexts.insert((rule.lhs, depth), Vec::new());
        }
    }
    let mut uses = vec![Uses::new(); bnf.expanded.symbols.len()];
    for rule in bnf.rules.iter().filter(|_| !contexts.is_empty()) {
        let rhs = bnf.rhs(rule);
        for (at, &symbol) in rhs.iter().enumerate() {
            uses[symbol].push((rule.lhs, &rhs[..at]));
        }
    }
    for (&query, found) in contexts.iter_mut() {
        *found = symbols_below(bnf, query, &uses);
    }
    contexts
}

fn symbols_below(
    bnf: &Bnf<'_>,
    query: (SymbolIndex, usize),
    uses: &[Uses<'_>],
) -> Vec<Option<SymbolIndex>> {
    let (mut found, mut seen, mut to_visit) = (Vec::new(), Set::default(), vec![query]);
    while let Some((symbol, depth)) = to_visit.pop() {
        if !seen.insert((symbol, depth)) {
            continue;
        }
        if bnf.expanded.model.starts.iter().any(|it| it.0 == symbol) {
            found.push(None);
        }
        for &(lhs, left) in &uses[symbol] {
            match left.len().checked_sub(depth) {
                Some(at) => found.push(Some(match bnf.expanded.symbols[left[at]].typing {
                    Typing::Copy(original) => original,
                    _ => left[at],
                })),
                None => to_visit.push((lhs, depth - left.len())),
            }
        }
    }
    found.order();
    found.dedup();
    found
}
