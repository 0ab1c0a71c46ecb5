//! Shortest derivations, by Knuth's generalization of Dijkstra's algorithm (1977).

use super::SearchSpace;
use super::queue::Queue;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_tables::lr::{ItemId, Resolved};

/// A derivation's cost is mostly its tokens. Each rule costs one, so no shortest one has a cycle.
pub type Cost = u64;
const TOKEN: Cost = 32;
/// For `error` and for rules that are never reduced, which no input shows in the ordinary way.
const AVOIDED: Cost = 50 * TOKEN;
/// Sums of costs up to this cannot overflow.
const HUGE: Cost = 1 << 32;

pub struct Shortest {
    /// For each nonterminal, by symbol.
    pub rule: Vec<RuleId>,
    /// For each rule, how much more it costs than the best of its nonterminal.
    pub extra: Vec<Cost>,
    /// For each symbol, the items that have it after the dot and only nullable symbols before.
    corners: Vec<Vec<ItemId>>,
}

impl Shortest {
    pub fn new(grammar: &Grammar, resolved: &Resolved) -> Self {
        let (items, rules) = (&resolved.automaton.items, &grammar.rules[..]);
        let (mut totals, mut queue) = (vec![1; rules.len()], Queue::default());
        for &rule in &resolved.never_reduced(grammar) {
            totals[rule] += AVOIDED;
        }
        for token in SymbolId::all(grammar.token_count()) {
            let is_error = token == SymbolId::ERROR;
            queue.push(if is_error { AVOIDED } else { TOKEN }, 0, token.0);
        }
        let (count, mut unknown) = (grammar.symbol_count(), Vec::new());
        let (mut holders, mut corners) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        for id in RuleId::all(rules.len()) {
            let (rule, mut item, mut is_corner) = (&rules[id], items.first(id), true);
            for &symbol in &rule.rhs {
                holders[symbol].push(id);
                if is_corner {
                    corners[symbol].push(item);
                    (is_corner, item) = (items.nullable[symbol], item.advanced());
                }
            }
            unknown.push(rule.rhs.len());
            if rule.rhs.is_empty() {
                queue.push(totals[id], id.0, rule.lhs.0);
            }
        }
        let (mut cost, mut rule) = (vec![Cost::MAX; count], vec![RuleId(0); count]);
        while let Some((found, best, symbol)) = queue.pop() {
            let symbol = SymbolId(symbol);
            if cost[symbol] != Cost::MAX {
                continue;
            }
            (cost[symbol], rule[symbol]) = (found, RuleId(best));
            for &holder in &holders[symbol] {
                let (total, unknown) = (&mut totals[holder], &mut unknown[holder]);
                (*total, *unknown) = (HUGE.min(*total + found), *unknown - 1);
                if *unknown == 0 {
                    queue.push(*total, holder.0, rules[holder].lhs.0);
                }
            }
        }
        let mut extra = totals;
        for id in RuleId::all(rules.len()) {
            extra[id] -= cost[rules[id].lhs];
        }
        Self {
            rule,
            extra,
            corners,
        }
    }
}

impl SearchSpace<'_> {
    /// The cheapest derivation from `symbol` of a string that begins with `corner`: what it adds to the
    /// shortest derivation, and the item whose dot is before the next symbol on the path to the corner.
    pub fn left_corner(&mut self, symbol: SymbolId, corner: SymbolId) -> Option<(Cost, ItemId)> {
        self.find_left_corners(corner);
        Some(*self.left_corners.get(&(corner, symbol))?)
    }

    pub fn has_left_corner(&mut self, symbol: SymbolId, corner: SymbolId) -> bool {
        self.find_left_corners(corner);
        self.left_corners.contains_key(&(corner, symbol))
    }

    fn find_left_corners(&mut self, corner: SymbolId) {
        if std::mem::replace(&mut self.is_known_corner[corner], true) {
            return;
        }
        self.work += self.grammar.symbol_count() / 8;
        let mut queue = Queue::default();
        queue.push(0, 0, corner.0);
        while let Some((cost, item, symbol)) = queue.pop() {
            let (item, symbol) = (ItemId(item), SymbolId(symbol));
            if self.left_corners.contains_key(&(corner, symbol)) {
                continue;
            }
            self.left_corners.insert((corner, symbol), (cost, item));
            for &item in &self.shortest.corners[symbol] {
                let lhs = self.rule(item).lhs;
                if lhs != symbol {
                    queue.push(cost + self.extra(item) + 1, item.0, lhs.0);
                }
            }
        }
    }

    /// How much more an item's rule costs than the best of its nonterminal.
    pub(super) fn extra(&self, item: ItemId) -> Cost {
        self.shortest.extra[self.items.rule(item)]
    }
}
