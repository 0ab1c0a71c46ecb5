//! The forest of a whole input, for `oxyacc run --all-trees`. No declaration but precedence applies.

use super::forks::Forks;
use super::graph::{Graph, NONE, Predicates, TOKEN, View};
use crate::lr::tables::Entry;
use crate::parser::END;
use crate::parser::lookahead::UNREAD;
use alloc::vec::Vec;
use core::iter;

/// All the trees of an input. A node is a symbol, or the last few symbols of a rule.
#[derive(Debug)]
pub struct Forest<'t, E> {
    forks: &'t Forks<'t, E>,
    graph: Graph,
}

/// What one derivation of a node ends in.
#[derive(Clone, Copy, Debug)]
pub enum Completion {
    /// The token with this index.
    Token(usize),
    /// A reduction by this rule.
    Rule(usize),
    /// Nothing, since the node is only a part of its rule.
    Part,
}

impl<'t, E: Entry> Forest<'t, E> {
    /// Each token has a kind, and perhaps an alternative, so the nth has the indices 2n and 2n + 1. Gives `None`
    /// past the limit on the forest.
    pub fn parse(
        forks: &'t Forks<'t, E>,
        start: usize,
        tokens: impl Iterator<Item = (usize, Option<usize>)>,
    ) -> Option<Self> {
        let (mut graph, view) = (Graph::default(), View { forks, frames: &[] });
        let holds: Predicates = &mut |_, _, _| true;
        graph.start(&view, forks.tables.starts[start].get(), holds);
        for (index, (kind, alternative)) in tokens.chain(iter::repeat((END, None))).enumerate() {
            graph.read(&view, [kind, alternative.unwrap_or(UNREAD)], holds);
            graph.shift(2 * index, 0);
            graph.settle(&view, holds);
            if graph.accepted.is_some()
                || graph.readers.is_empty()
                || graph.size() > forks.max_forest
            {
                break;
            }
        }
        (graph.size() <= forks.max_forest).then_some(Self { forks, graph })
    }

    /// The start symbol, if the input has a tree.
    pub fn root(&self) -> Option<u32> {
        Some(self.graph.below(self.graph.accepted?))
    }

    /// All nodes are less than this.
    pub fn bound(&self) -> usize {
        self.graph.end() as usize
    }

    /// The derivations of a node, each with its children in order. Taking the first one everywhere
    /// gives a finite tree.
    pub fn derivations(&self, node: u32) -> impl Iterator<Item = (Completion, Vec<u32>)> {
        let rest = self.graph.item(node).rest;
        self.graph.derivations_of(node).map(move |derivation| {
            let suffix = Some(derivation.suffix).filter(|&it| it != NONE);
            let edges = self.graph.edges(self.forks, derivation, rest);
            let mut children = Vec::from_iter(suffix.into_iter().chain(edges));
            children.reverse();
            let completion = match derivation.code {
                TOKEN => Completion::Token(derivation.edge as usize),
                _ if rest > 0 => Completion::Part,
                code => Completion::Rule(self.forks.tables.reduction(code as usize).rule),
            };
            (completion, children)
        })
    }
}
