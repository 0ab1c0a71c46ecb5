//! For every item of every state, the shortest whole input in which the parser gets there.

use super::SearchSpace;
use super::shortest::Cost;
use oxyacc_grammar::{RuleId, SymbolId};
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_tables::lr::{ItemId, StateId};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const UNREACHED: Cost = Cost::MAX;

/// The nodes are each state's kernel items and gotos. A goto stands for the items that it brings
/// into the closure.
pub struct Contexts {
    first_node: Box<[usize]>,
    cost: Box<[Cost]>,
    /// The item that the cheapest path comes from.
    previous: Box<[(StateId, ItemId)]>,
}

impl Contexts {
    pub fn new(space: &SearchSpace) -> Self {
        let (grammar, items, resolved) = (space.grammar, space.items, space.resolved);
        let mut count = 0;
        let first_node = StateId::all(resolved.details.len()).map(|state| {
            let (state, first) = (resolved.unresolved(state), count);
            count += state.kernel.len() + state.gotos().len();
            first
        });
        let mut contexts = Self {
            first_node: first_node.collect_vec().into(),
            cost: vec![UNREACHED; count].into(),
            previous: vec![Default::default(); count].into(),
        };
        let (is_relevant, relevant_rules) = leading_to_conflicts(space);
        let mut queue = BinaryHeap::new();
        for (node, &item) in space.kernel(StateId(0)).iter().enumerate() {
            contexts.cost[node] = 0;
            queue.push(Reverse((0, node, StateId(0), item)));
        }
        while let Some(Reverse((cost, node, state, item))) = queue.pop() {
            if cost > contexts.cost[node] {
                continue;
            }
            let mut hint = 0;
            let mut leave = |item: ItemId, cost: Cost| {
                let Some(symbol) = items.next(item) else {
                    return;
                };
                let mut reach = |target, next_item| {
                    let node = contexts.node(space, target, next_item);
                    if cost < contexts.cost[node] {
                        (contexts.cost[node], contexts.previous[node]) = (cost, (state, item));
                        queue.push(Reverse((cost, node, target, next_item)));
                    }
                };
                if !grammar.is_token(symbol) {
                    reach(state, items.first(grammar.nonterminal(symbol).rules[0]));
                }
                if let Some(target) =
                    resolved.tables.states[state].successor_after(&mut hint, symbol)
                    && is_relevant[target]
                {
                    reach(target, item.advanced());
                }
            };
            if is_in_kernel(space, item) {
                leave(item, cost + 1);
                continue;
            }
            for &rule in &relevant_rules[space.lhs(item)] {
                leave(items.first(rule), cost + 1 + space.shortest.extra[rule]);
            }
        }
        contexts
    }

    pub fn node(&self, space: &SearchSpace, state: StateId, item: ItemId) -> usize {
        if is_in_kernel(space, item) {
            self.first_node[state] + space.resolved.unresolved(state).kernel_position(item)
        } else {
            self.goto_node(space, state, space.lhs(item))
        }
    }

    fn goto_node(&self, space: &SearchSpace, id: StateId, symbol: SymbolId) -> usize {
        let state = space.resolved.unresolved(id);
        self.first_node[id] + state.kernel.len() + state.position(symbol) - state.shift_count
    }

    /// What the shortest input through an item adds to the shortest input of all.
    pub fn cost(&self, space: &SearchSpace, state: StateId, item: ItemId) -> Option<Cost> {
        let cost = self.cost[self.node(space, state, item)];
        let own = if is_in_kernel(space, item) {
            0
        } else {
            space.shortest.extra[space.items.rule(item)]
        };
        (cost != UNREACHED).then(|| cost + own)
    }

    /// The items of the rules around an item, from the inside out.
    pub fn around(&self, space: &SearchSpace, mut state: StateId, mut item: ItemId) -> Vec<ItemId> {
        let mut spine = Vec::new();
        while !space.grammar.is_accept_rule(space.items.rule(item)) {
            let climbs = space.items.dot(item) == 0;
            (state, item) = self.previous[self.node(space, state, item)];
            spine.push_all(climbs.then_some(item));
        }
        spine
    }
}

fn is_in_kernel(space: &SearchSpace, item: ItemId) -> bool {
    space.items.dot(item) > 0 || space.grammar.is_accept_rule(space.items.rule(item))
}

/// The states that lead to a conflict, and for each nonterminal the rules that may start a way there.
/// No example takes another way, and in a big grammar most transitions and rules do.
fn leading_to_conflicts(space: &SearchSpace) -> (Vec<bool>, Vec<Vec<RuleId>>) {
    let grammar = space.grammar;
    let mut states = vec![false; space.predecessors.len()];
    let mut symbols = vec![false; grammar.symbol_count()];
    let mut pending = space.resolved.conflicts.iter().map_vec(|it| it.state);
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut states[state], true) && state != StateId(0) {
            let symbol = space.items.next(space.kernel(state)[0].retreated());
            symbols[symbol.unwrap_or_default()] = true;
            pending.extend(&space.predecessors[state]);
        }
    }
    let mut rules = vec![Vec::new(); symbols.len()];
    for (index, rule) in grammar.rules.iter().enumerate() {
        if matches!(rule.rhs[..], [first, ..] if symbols[first] || !grammar.is_token(first)) {
            rules[rule.lhs].push(RuleId::new(index));
        }
    }
    (states, rules)
}
