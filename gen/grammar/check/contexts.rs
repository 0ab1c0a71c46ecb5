//! What can lie on the stack below a rule's own symbols, for `$0` and `$-n`.

use super::Checker;
use super::scripts::Target;
use super::symbols::Key;
use oxyacc_syntax::util::hash::{Map, Set};
use oxyacc_syntax::util::order::Order;

/// For a nonterminal and a depth from 1, the symbols that can lie there, ascending. `None` among
/// them is the bottom of the stack.
pub type Contexts = Map<(Key, usize), Vec<Option<Key>>>;

impl Checker<'_> {
    pub(super) fn left_contexts(&self) -> Contexts {
        let mut reaches: Map<Key, usize> = Map::default();
        for draft in self.drafts.iter().filter(|_| self.has_rust_code) {
            for reference in self.scripts_of(draft).flat_map(|(it, _)| &it.references) {
                if let Target::Below(depth) = reference.target {
                    let reach = reaches.entry(draft.lhs).or_default();
                    *reach = depth.max(*reach);
                }
            }
        }
        if reaches.is_empty() {
            return Contexts::default();
        }
        let mut uses = vec![Vec::new(); self.symbols.infos.len()];
        for plain in self.plains.iter().filter(|plain| !plain.is_useless) {
            let rhs = self.rhs(plain);
            for (at, &symbol) in rhs.iter().enumerate() {
                uses[symbol].push((plain.lhs, &rhs[..at]));
            }
        }
        let depths = |(key, reach)| (1..=reach).map(move |depth| (key, depth));
        let queries = reaches.into_iter().flat_map(depths);
        queries
            .map(|query| (query, self.symbols_below(query, &uses)))
            .collect()
    }

    /// `uses` has the left-hand side and the symbols to the left, for each use of a symbol.
    fn symbols_below(&self, query: (Key, usize), uses: &[Vec<(Key, &[Key])>]) -> Vec<Option<Key>> {
        let (mut found, mut seen, mut to_visit) = (Vec::new(), Set::default(), vec![query]);
        while let Some((symbol, depth)) = to_visit.pop() {
            if !seen.insert((symbol, depth)) {
                continue;
            }
            if self.declared.starts.iter().any(|start| start.0 == symbol) {
                found.push(None);
            }
            for &(lhs, left) in &uses[symbol] {
                match left.len().checked_sub(depth) {
                    Some(at) => found.push(Some(self.symbols[left[at]].original)),
                    None => to_visit.push((lhs, depth - left.len())),
                }
            }
        }
        found.order();
        found.dedup();
        found
    }
}
