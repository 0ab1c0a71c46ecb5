//! Finds the fewest tokens that finish a parse.
//!
//! The machine has a table of what each open rule still needs, which gives the *distance* from a stack
//! to the end. That is what the grammar allows. Precedence and resolved conflicts can rule those
//! tokens out, so an A* search tries them on the tables, with the distance as its estimate. Where
//! the tables agree with the grammar it never turns back, and takes linear time.
//!
//! Where they disagree at many levels of a deep stack, an exact search would take exponential time.
//! So one that stalls starts again from the nearest stack that it has found, and its result may not
//! be the shortest.

use crate::containers::NumberMap;
use crate::lr::tables::Entry;
use crate::parser::simulate::{Automaton, Simulator, VirtualStack};
use crate::parser::{END, ERROR};
use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;

/// The distance of a stack that no tokens finish. Sums with it do not overflow.
const ENDLESS: usize = usize::MAX / 4;
/// What `error` counts for, here and in the table. It is made up only where nothing else will do.
const ERROR_LENGTH: usize = 1000;
/// The steps without progress after which a search stalls. At the end of input, where the result is
/// to be the shortest, the first stall takes this many for each kind of token.
const PATIENCE: usize = 2000;

#[derive(Clone, Copy)]
struct Node {
    stack: VirtualStack,
    length: usize,
    distance: usize,
    /// The index of the node before, and the token since.
    parent: (usize, usize),
    /// Whether a token that brings the end nearer was already followed from here.
    is_tried: bool,
}

impl<A: Automaton> Simulator<'_, A> {
    /// The fewest `tokens` that finish `stack` or take it down to the floor, the earlier ones
    /// preferred. With false, they only lead as near as the search came.
    pub(super) fn complete(
        &mut self,
        stack: VirtualStack,
        exits: &[impl Entry],
        tokens: &[usize],
        is_at_end: bool,
    ) -> (Vec<usize>, bool) {
        let (mut distances, mut lengths, mut habits): (NumberMap, NumberMap, NumberMap) =
            Default::default();
        let distance = self.distance(stack, exits, &mut distances);
        let (length, parent, is_tried) = Default::default();
        let mut nodes = Vec::from([Node {
            stack,
            length,
            distance,
            parent,
            is_tried,
        }]);
        // Of equally good nodes the deepest is taken, and of those the first.
        let rank = |it: Node, index| (Reverse(it.length + it.distance), it.length, Reverse(index));
        let mut open = BinaryHeap::from_iter((distance < ENDLESS).then(|| rank(nodes[0], 0)));
        let most_idle = match is_at_end {
            true => (PATIENCE + stack.height) * tokens.len(),
            false => PATIENCE,
        };
        let (mut root, mut nearest, mut progress, mut patience) = (0, 0, self.work, most_idle);
        while let Some((.., Reverse(index))) = open.pop() {
            let node = nodes[index];
            if node.distance < nodes[nearest].distance {
                (nearest, progress) = (index, self.work);
            }
            if node.distance == 0 || self.work - progress > most_idle && nearest == root {
                break;
            } else if self.work - progress > patience && nearest != root {
                (root, progress, patience) = (nearest, self.work, PATIENCE);
                (open, lengths) = ([rank(nodes[root], root)].into(), NumberMap::default());
                nodes[root].is_tried = true;
                continue;
            }
            // What led on from this state before saves trying hundreds of tokens at every level.
            let habit = habits.get(node.stack.state as u64);
            let (mut kinds, mut kind, mut rival) = (habit.iter().chain(tokens), END, None);
            while let Some(fed) = rival.or_else(|| {
                kinds.find_map(|&it| {
                    kind = it;
                    self.feed(node.stack, it)
                })
            }) {
                let stack;
                (stack, rival) = self.split_first(fed);
                let stack = self.reduce_by_default(stack);
                let length = node.length + if kind == ERROR { ERROR_LENGTH } else { 1 };
                let distance = self.distance(stack, exits, &mut distances);
                let is_nearer = length + distance <= node.length + node.distance;
                if distance >= ENDLESS || !is_nearer && !node.is_tried {
                    continue;
                }
                let least = lengths.get_or_add(self.fingerprint(stack), ENDLESS);
                if length < *least {
                    *least = length;
                    let child = Node {
                        stack,
                        length,
                        distance,
                        parent: (index, kind),
                        is_tried: false,
                    };
                    open.push(rank(child, nodes.len()));
                    nodes.push(child);
                    if !node.is_tried {
                        habits.insert(node.stack.state as u64, kind);
                        break;
                    }
                }
            }
            if !core::mem::replace(&mut nodes[index].is_tried, true) {
                open.push(rank(node, index));
            }
        }
        let (mut path, is_complete) = (Vec::new(), nodes[nearest].distance == 0);
        while nearest != 0 {
            path.push(nodes[nearest].parent.1);
            nearest = nodes[nearest].parent.0;
        }
        path.reverse();
        (path, is_complete)
    }

    /// A lower bound on the tokens that finish `stack`. `known` has the results by fingerprint.
    fn distance(
        &mut self,
        stack: VirtualStack,
        exits: &[impl Entry],
        known: &mut NumberMap,
    ) -> usize {
        let (mut pending, mut level) = (Vec::from([stack]), Vec::new());
        while let Some(top) = pending.pop() {
            if known.get(self.fingerprint(top)).is_some() {
                continue;
            }
            // A rule that has only the top symbol so far leads to another state on the same base.
            let (waiting, mut least) = (pending.len(), ENDLESS);
            level.clear();
            level.push((top, 0));
            let mut index = 0;
            while let Some(&(from, spent)) = level.get(index) {
                A::exits(self, exits, from, |rest, after| {
                    let cost = spent + rest;
                    match after.filter(|after| after.height >= self.floor) {
                        _ if cost >= least => {}
                        None => least = cost,
                        Some(after) if after.has_base_of(top) => {
                            if !level
                                .iter()
                                .any(|it| it.0.state == after.state && it.1 <= cost)
                            {
                                level.push((after, cost));
                            }
                        }
                        Some(after) => match known.get(self.fingerprint(after)) {
                            Some(distance) => least = least.min(cost + distance),
                            None => pending.push(after),
                        },
                    }
                });
                index += 1;
            }
            self.work += index;
            match pending.len() == waiting {
                true => _ = known.insert(self.fingerprint(top), least),
                false => pending.insert(waiting, top),
            }
        }
        known.get(self.fingerprint(stack)).unwrap_or(ENDLESS)
    }
}
