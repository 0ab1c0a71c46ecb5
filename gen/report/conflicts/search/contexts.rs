//! For every item of every state, the shortest whole input in which the parser gets there.

use super::SearchSpace;
use super::queue::Queue;
use super::shortest::Cost;
use oxyacc_grammar::RuleId;
use oxyacc_tables::lr::{ItemId, StateId};

const UNREACHED: Cost = Cost::MAX;

/// The nodes are each state's kernel items and gotos. A goto stands for the items that it brings
/// into the closure.
pub struct Contexts {
    first_node: Vec<usize>,
    nodes: Vec<Node>,
}

#[derive(Clone, Copy)]
struct Node {
    cost: Cost,
    item: ItemId,
    /// The item that the cheapest path comes from.
    previous: (StateId, ItemId),
}

impl Contexts {
    pub fn new(space: &SearchSpace) -> Self {
        let (grammar, items) = (space.grammar, space.items);
        let (mut first_node, mut count) = (Vec::new(), 0);
        for state in StateId::all(space.predecessors.len()) {
            first_node.push(count);
            count += space.kernel(state).len() + space.resolved.unresolved(state).gotos().len();
        }
        let (cost, item, previous) = (UNREACHED, ItemId(0), (StateId(0), ItemId(0)));
        let nodes = vec![
            Node {
                cost,
                item,
                previous
            };
            count
        ];
        let (mut contexts, mut queue) = (Self { first_node, nodes }, Queue::default());
        let (is_relevant, relevant_rules) = leading_to_conflicts(space);
        let reach = |contexts: &mut Self, queue: &mut Queue, state, item, cost, previous| {
            let at = contexts.node(space, state, item);
            if cost < contexts.nodes[at].cost {
                contexts.nodes[at] = Node {
                    cost,
                    item,
                    previous,
                };
                queue.push(cost, at as u32, state.0);
            }
        };
        for &item in space.kernel(StateId(0)) {
            reach(&mut contexts, &mut queue, StateId(0), item, 0, previous);
        }
        while let Some((queued, at, state)) = queue.pop() {
            let Node { cost, item, .. } = contexts.nodes[at as usize];
            if queued > cost {
                continue;
            }
            let (state, row, mut hint) = (StateId(state), space.state(StateId(state)), 0);
            let mut leave = |item: ItemId, cost: Cost| {
                let Some(symbol) = items.next(item) else {
                    return;
                };
                if !grammar.is_token(symbol) {
                    let first = items.first(grammar.nonterminal(symbol).rules[0]);
                    reach(&mut contexts, &mut queue, state, first, cost, (state, item));
                }
                if let Some(target) = row.successor_after(&mut hint, symbol)
                    && is_relevant[target]
                {
                    let next = item.advanced();
                    reach(&mut contexts, &mut queue, target, next, cost, (state, item));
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
        match self.nodes[self.node(space, state, item)].cost {
            UNREACHED => None,
            cost if is_in_kernel(space, item) => Some(cost),
            cost => Some(cost + space.extra(item)),
        }
    }

    /// Adds the items of the rules around an item, from the inside out.
    pub fn add_around(
        &self,
        space: &SearchSpace,
        mut at: (StateId, ItemId),
        spine: &mut Vec<ItemId>,
    ) {
        while !space.is_outermost(at.1) {
            let climbs = space.items.dot(at.1) == 0;
            at = self.nodes[self.node(space, at.0, at.1)].previous;
            if climbs {
                spine.push(at.1);
            }
        }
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
    let mut pending = Vec::new();
    for conflict in &space.resolved.conflicts {
        pending.push(conflict.state);
    }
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
