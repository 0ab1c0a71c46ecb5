//! Shortest derivations, by Knuth's generalization of Dijkstra's algorithm (1977).

use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_tables::lr::{ItemId, Items, Resolved};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A derivation's cost is mostly its tokens. Each rule costs one, so no shortest one has a cycle.
pub type Cost = u64;
const TOKEN: Cost = 32;
/// For `error` and for rules that are never reduced, which no input shows in the ordinary way.
const AVOIDED: Cost = 50 * TOKEN;
/// Sums of costs up to this cannot overflow.
const HUGE: Cost = 1 << 32;

pub struct Shortest {
    /// For each nonterminal, by symbol.
    pub rule: Box<[RuleId]>,
    /// For each rule, how much more it costs than the best of its nonterminal.
    pub extra: Box<[Cost]>,
    /// For each symbol, the items that have it after the dot and only nullable symbols before.
    corners: Vec<Vec<ItemId>>,
}

impl Shortest {
    pub fn new(grammar: &Grammar, resolved: &Resolved) -> Self {
        let items = &resolved.automaton.items;
        let mut totals: Vec<Cost> = vec![1; grammar.rules.len()];
        for rule in resolved.never_reduced(grammar) {
            totals[rule] += AVOIDED;
        }
        let mut queue = BinaryHeap::new();
        for token in SymbolId::all(grammar.token_count()) {
            let cost = if token == SymbolId::ERROR {
                AVOIDED
            } else {
                TOKEN
            };
            queue.push(Reverse((cost, RuleId(0), token)));
        }
        let mut holders = vec![Vec::new(); grammar.symbol_count()];
        let mut corners = vec![Vec::new(); grammar.symbol_count()];
        for (id, rule) in RuleId::all(totals.len()).zip(&grammar.rules) {
            let (mut item, mut is_corner) = (items.first(id), true);
            for &symbol in &rule.rhs {
                holders[symbol].push(id);
                corners[symbol].push_all(is_corner.then_some(item));
                is_corner &= items.nullable[symbol];
                item = item.advanced();
            }
            if rule.rhs.is_empty() {
                queue.push(Reverse((totals[id], id, rule.lhs)));
            }
        }
        let mut unknown = grammar.rules.iter().map_vec(|rule| rule.rhs.len());
        let mut cost = vec![Cost::MAX; grammar.symbol_count()];
        let mut best_rule = vec![RuleId(0); grammar.symbol_count()];
        while let Some(Reverse((found, rule, symbol))) = queue.pop() {
            if cost[symbol] != Cost::MAX {
                continue;
            }
            (cost[symbol], best_rule[symbol]) = (found, rule);
            for &holder in &holders[symbol] {
                totals[holder] = (totals[holder] + found).min(HUGE);
                unknown[holder] -= 1;
                if unknown[holder] == 0 {
                    queue.push(Reverse((totals[holder], holder, grammar.rules[holder].lhs)));
                }
            }
        }
        let rules = grammar.rules.iter().zip(totals);
        Self {
            extra: rules.map_vec(|(rule, total)| total - cost[rule.lhs]).into(),
            rule: best_rule.into(),
            corners,
        }
    }
}

/// For each symbol, its cheapest derivation of a string that begins with one symbol, the corner.
pub struct LeftCorners {
    /// What it adds to the symbol's shortest derivation, and the item whose dot is before the next symbol
    /// on the path to the corner.
    derivations: Map<SymbolId, (Cost, ItemId)>,
}

impl LeftCorners {
    pub fn new(grammar: &Grammar, items: &Items, shortest: &Shortest, corner: SymbolId) -> Self {
        let mut derivations = Map::default();
        let mut queue = BinaryHeap::new();
        queue.push(Reverse((0, ItemId(0), corner)));
        while let Some(Reverse((cost, item, symbol))) = queue.pop() {
            if derivations.contains_key(&symbol) {
                continue;
            }
            derivations.insert(symbol, (cost, item));
            for &item in &shortest.corners[symbol] {
                let rule = items.rule(item);
                let lhs = grammar.rules[rule].lhs;
                if lhs != symbol {
                    queue.push(Reverse((cost + shortest.extra[rule] + 1, item, lhs)));
                }
            }
        }
        Self { derivations }
    }

    pub fn has(&self, symbol: SymbolId) -> bool {
        self.derivations.contains_key(&symbol)
    }

    pub fn derivation(&self, symbol: SymbolId) -> Option<(Cost, ItemId)> {
        self.derivations.get(&symbol).copied()
    }
}
