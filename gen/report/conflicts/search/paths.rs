//! The shortest input in which an item is followed by a given token: an A* search from the item
//! back to the start, with the costs of [`Contexts`] as its estimate.

use super::queue::Queue;
use super::shortest::Cost;
use super::{Contexts, SearchSpace};
use oxyacc_grammar::SymbolId;
use oxyacc_syntax::util::hash::Set;
use oxyacc_tables::lr::{ItemId, StateId};

pub enum Missing {
    /// The search was exhaustive.
    Impossible,
    OutOfWork,
}

pub struct PathSearch<'s, 'a> {
    space: &'s mut SearchSpace<'a>,
    contexts: &'s Contexts,
    /// The token that has to follow the item's rule.
    token: Option<SymbolId>,
    /// The states that the stack has to hold, if that is given.
    stack: &'s [StateId],
    visits: Vec<Visit>,
    /// On a tie the latest visit goes first, since it has come furthest.
    queue: Queue,
}

#[derive(Clone, Copy)]
struct Visit {
    state: StateId,
    item: ItemId,
    /// The place of `state` in the given stack.
    height: usize,
    needs_token: bool,
    /// Of the rules that were left behind.
    cost: Cost,
    previous: Option<usize>,
}

impl<'s, 'a> PathSearch<'s, 'a> {
    pub fn new(
        space: &'s mut SearchSpace<'a>,
        contexts: &'s Contexts,
        token: Option<SymbolId>,
        stack: &'s [StateId],
    ) -> Self {
        Self {
            space,
            contexts,
            token,
            stack,
            visits: Vec::new(),
            queue: Queue::default(),
        }
    }

    /// One of `items` in one of `states`, and then the items of the rules around it, from the inside out.
    pub fn find(
        &mut self,
        states: &[StateId],
        items: &[ItemId],
        most_work: usize,
    ) -> Result<Vec<ItemId>, Missing> {
        let deadline = self.space.work + most_work;
        for &state in states {
            for &item in items {
                self.push(Visit {
                    state,
                    item,
                    height: self.stack.len().saturating_sub(1),
                    needs_token: self.token.is_some(),
                    cost: 0,
                    previous: None,
                });
            }
        }
        let mut done = Set::default();
        while let Some((_, _, index)) = self.queue.pop() {
            let (space, index) = (&*self.space, index as usize);
            let visit = self.visits[index];
            let is_outermost = space.is_outermost(visit.item);
            if !visit.needs_token && (self.stack.is_empty() || is_outermost) {
                return Ok(self.spine(index));
            }
            if space.work > deadline {
                return Err(Missing::OutOfWork);
            }
            let node = self.contexts.node(space, visit.state, visit.item);
            if is_outermost || !done.insert((node, visit.height, visit.needs_token)) {
                continue;
            }
            let previous = Some(index);
            match space.items.dot(visit.item) {
                0 => self.climb(Visit { previous, ..visit }),
                _ => self.step_back(Visit { previous, ..visit }),
            }
        }
        Err(Missing::Impossible)
    }

    fn push(&mut self, visit: Visit) {
        self.space.work += 1;
        if let Some(estimate) = self.contexts.cost(self.space, visit.state, visit.item) {
            let index = self.visits.len() as u32;
            self.queue
                .push(visit.cost + estimate, u32::MAX - index, index);
            self.visits.push(visit);
        }
    }

    fn step_back(&mut self, from: Visit) {
        let visit = Visit {
            item: from.item.retreated(),
            height: from.height.saturating_sub(1),
            cost: from.cost + 1,
            ..from
        };
        if let Some(&state) = self.stack.get(visit.height) {
            return self.push(Visit { state, ..visit });
        }
        for index in 0..self.space.predecessors[from.state].len() {
            let state = self.space.predecessors[from.state][index];
            self.push(Visit { state, ..visit });
        }
    }

    fn climb(&mut self, from: Visit) {
        let (items, lhs) = (self.space.items, self.space.rule(from.item).lhs);
        let cost = from.cost + 1 + self.space.extra(from.item);
        for &item in &self.space.items_before(from.state, lhs) {
            let mut visit = Visit { item, cost, ..from };
            if let (Some(token), true) = (self.token, from.needs_token) {
                let rest = self.space.rest(item.advanced());
                if let Some(symbol) = self.space.first_to_begin(rest, token) {
                    if let Some((cost, _)) = self.space.left_corner(symbol, token) {
                        visit.cost += cost;
                    }
                    visit.needs_token = false;
                } else if !items.ends_nullable(item.advanced()) {
                    continue;
                }
            }
            self.push(visit);
        }
    }

    fn spine(&self, last: usize) -> Vec<ItemId> {
        let mut spine = Vec::new();
        let mut visit = &self.visits[last];
        while let Some(previous) = visit.previous {
            let previous = &self.visits[previous];
            if self.space.items.dot(previous.item) == 0 {
                spine.push(visit.item);
            }
            visit = previous;
        }
        spine.push(visit.item);
        spine.reverse();
        let Visit { state, item, .. } = self.visits[last];
        spine.extend_from_slice(&self.contexts.around(self.space, state, item));
        spine
    }
}
