//! For every item of every state, the shortest whole input in which the parser gets there.

use super::SearchSpace;
use super::queue::Queue;
use super::shortest::Cost;
use oxyacc_grammar::RuleId;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_tables::lr::{ItemId, StateId};

const UNREACHED: Cost = Cost::MAX;

/// The nodes are each state's kernel items and gotos. A goto stands for the items that it brings
/// into the closure.
pub struct Contexts {
    first_node: Vec<usize>,
    nodes: Vec<Node>,
}

/// The cost of the cheapest path to a node, an item of the node, and the item that the path comes from.
type Node = (Cost, ItemId, (StateId, ItemId));

impl Contexts {
    pub fn new(space: &SearchSpace) -> Self {
        let (grammar, items) = (space.grammar, space.items);
        let (mut first_node, mut count) = (Vec::new(), 0);
        for state in StateId::all(space.predecessors.len()) {
            first_node.push(count);
            count += space.kernel(state).len() + space.resolved.unresolved(state).gotos().len();
        }
        let start = (StateId(0), ItemId(0));
        let nodes = vec![(UNREACHED, ItemId(0), start); count];
        let (mut contexts, mut queue) = (Self { first_node, nodes }, Queue::default());
        let (is_relevant, relevant_rules) = leading_to_conflicts(space);
        for (at, &item) in space.kernel(StateId(0)).iter().enumerate() {
            contexts.nodes[at] = (0, item, start);
            queue.push(0, at as u32, 0);
        }
        while let Some((queued, at, state)) = queue.pop() {
            let (cost, item, _) = contexts.nodes[at as usize];
            if queued > cost {
                continue;
            }
            let (state, row, mut hint) = (StateId(state), space.state(StateId(state)), 0);
            let mut leave = |item: ItemId, cost: Cost| {
                let Some(symbol) = items.next(item) else {
                    return;
                };
                let mut reach = |target: StateId, next| {
                    let at = contexts.node(space, target, next);
                    if cost < contexts.nodes[at].0 {
                        contexts.nodes[at] = (cost, next, (state, item));
                        queue.push(cost, at as u32, target.0);
                    }
                };
                if !grammar.is_token(symbol) {
                    reach(state, items.first(grammar.nonterminal(symbol).rules[0]));
                }
                if let Some(target) = row.successor_after(&mut hint, symbol)
                    && is_relevant[target]
                {
                    reach(target, item.advanced());
                }
            };
            if is_in_kernel(space, item) {
                leave(item, cost + 1);
                continue;
            }
            for &rule in &relevant_rules[space.rule(item).lhs] {
                leave(items.first(rule), cost + 1 + space.shortest.extra[rule]);
            }
        }
        contexts
    }

    pub fn node(&self, space: &SearchSpace, id: StateId, item: ItemId) -> usize {
        let (state, first) = (space.resolved.unresolved(id), self.first_node[id]);
        if is_in_kernel(space, item) {
            return first + state.kernel_position(item);
        }
        first + state.kernel.len() + state.position(space.rule(item).lhs) - state.shift_count
    }

    /// What the shortest input through an item adds to the shortest input of all.
    pub fn cost(&self, space: &SearchSpace, state: StateId, item: ItemId) -> Option<Cost> {
        match self.nodes[self.node(space, state, item)].0 {
            UNREACHED => None,
            cost if is_in_kernel(space, item) => Some(cost),
            cost => Some(cost + space.extra(item)),
        }
    }

    /// The items of the rules around an item, from the inside out.
    pub fn around(&self, space: &SearchSpace, mut state: StateId, mut item: ItemId) -> Vec<ItemId> {
        let mut spine = Vec::new();
        while !space.is_outermost(item) {
            let climbs = space.items.dot(item) == 0;
            (_, _, (state, item)) = self.nodes[self.node(space, state, item)];
            spine.push_all(climbs.then_some(item));
        }
        spine
    }
}

fn is_in_kernel(space: &SearchSpace, item: ItemId) -> bool {
    space.items.dot(item) > 0 || space.is_outermost(item)
}

/// The states that lead to a conflict, and for each nonterminal the rules that may start a way there.
/// No example takes another way, and in a big grammar most transitions and rules do.
fn leading_to_conflicts(space: &SearchSpace) -> (Vec<bool>, Vec<Vec<RuleId>>) {
    let grammar = space.grammar;
    let mut states = vec![false; space.predecessors.len()];
    let mut symbols = vec![false; grammar.symbol_count()];
    let mut pending = space.resolved.conflicts.iter().map_vec(|it| it.state);
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut states[state], true)
            && let Some(symbol) = space.symbol_before(state)
        {
            symbols[symbol] = true;
            pending.extend_from_slice(&space.predecessors[state]);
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
