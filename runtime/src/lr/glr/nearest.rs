//! Finds the stack of the graph that the fewest tokens finish, for input that ends too early.
//!
//! It is Dijkstra's search down the graph, by what each open rule still needs. That is what the grammar
//! allows, so precedence can make another stack the better one.

use super::graph::{Graph, Id, NONE, View};
use crate::containers::NumberMap;
use crate::lr::tables::Entry;
use crate::parser::mix;
use alloc::{collections::BinaryHeap, vec::Vec};
use core::{cmp::Reverse, iter};

/// The top edges of that stack, the highest first. `exits` is the machine's table.
#[cold]
pub(super) fn nearest_stack<E: Entry>(
    graph: &Graph,
    view: &View<E>,
    exits: &[E],
) -> Option<Vec<Id>> {
    let (tables, mut seen) = (view.forks.tables, NumberMap::default());
    // The edges that were popped, each with the index of the one above. The first is none.
    let mut popped = Vec::from([(NONE, 0)]);
    // Each is the tokens so far, the last edge popped, and a rule's nonterminal with what it has yet to pop.
    let mut open = BinaryHeap::new();
    let leave = |open: &mut BinaryHeap<_>, state, length: usize, last: usize| {
        tables.visit_exits(exits, state, |parsed, nonterminal, rest| {
            open.push(Reverse([length + rest, last, nonterminal, parsed - 1]))
        })
    };
    for &top in graph.readers.iter().filter(|&&top| top > graph.base) {
        leave(&mut open, graph.state(view, top), 0, popped.len());
        popped.push((top, 0));
    }
    while let Some(Reverse([length, last, nonterminal, pops])) = open.pop() {
        let node = graph.below(popped[last].0);
        if nonterminal == 0 {
            let path = iter::successors(Some(last), |&at| Some(popped[at].1).filter(|&it| it > 0));
            let edges = path.map(|at| popped[at].0).filter(|&it| it > graph.base);
            let mut edges: Vec<Id> = edges.collect();
            edges.reverse();
            return Some(edges);
        } else if !seen.insert(mix(mix(mix(0, node as usize), nonterminal), pops), 0) {
            continue;
        } else if pops > 0 {
            let next = |&edge: &Id| (edge > graph.base).then(|| graph.item(edge).sibling);
            for edge in iter::successors(Some(node), next).filter(|&edge| edge != NONE) {
                open.push(Reverse([length, popped.len(), nonterminal, pops - 1]));
                popped.push((edge, last));
            }
        } else {
            let state = tables.gotos.get(graph.state(view, node), nonterminal);
            leave(&mut open, state, length, last);
        }
    }
    None
}
