//! Builds a [`Tree`] from a parser's shifts, reductions and recoveries.

use super::{END, ERROR};
use crate::Span;
use crate::tree::{Record, Tree};
use alloc::vec::Vec;

/// A tree in the making.
pub struct TreeBuilder<K: 'static> {
    /// The kind of each symbol's nodes; a helper nonterminal has none. `$end` has the kind of
    /// skipped text.
    kinds: &'static [Option<K>],
    tree: Tree<K>,
    /// The nodes that have no parent yet.
    orphans: Vec<usize>,
    /// For each symbol on the parser's stack, its first orphan.
    marks: Vec<usize>,
    /// The first orphan of an error that is still growing.
    open_error: Option<usize>,
    /// The end of the last leaf.
    end: usize,
}

impl<K: Copy + PartialEq> TreeBuilder<K> {
    /// A builder with no nodes.
    pub fn new(kinds: &'static [Option<K>]) -> Self {
        let (orphans, marks, open_error, end) = Default::default();
        Self {
            kinds,
            tree: Tree {
                nodes: Vec::new(),
                edges: Vec::new(),
            },
            orphans,
            marks,
            open_error,
            end,
        }
    }

    /// [`super::Machine::shift`].
    pub fn shift(&mut self, symbol: usize, span: Span) {
        if symbol == ERROR {
            let first = *self.open_error.get_or_insert(self.orphans.len());
            return self.marks.push(first);
        }
        self.close_error();
        if symbol == END {
            return self.marks.push(self.orphans.len());
        }
        self.skip_to(span.start);
        self.marks.push(self.orphans.len());
        self.leaf(symbol, span);
    }

    /// [`super::Machine::skip`].
    pub fn skip(&mut self, symbol: usize, span: Span) {
        self.open_error.get_or_insert(self.orphans.len());
        self.skip_to(span.start);
        self.leaf(symbol, span);
    }

    /// Makes the top `length` symbols part of an error.
    pub fn discard(&mut self, length: usize) {
        if let Some(first) = self.marks.drain(self.marks.len() - length..).next() {
            self.open_error = Some(first);
        }
    }

    /// Makes a node of the top `length` symbols.
    pub fn reduce(&mut self, symbol: usize, length: usize) {
        // Tokens dropped after the last symbol belong to whatever comes next.
        let owns_error = length > 0 && self.open_error <= self.marks.last().copied();
        if owns_error || length == 0 {
            self.close_error();
        }
        let later = self
            .open_error
            .map_or_else(Vec::new, |first| self.orphans.split_off(first));
        let mut first = self
            .marks
            .drain(self.marks.len() - length..)
            .next()
            .unwrap_or(self.orphans.len());
        if self.kinds[symbol].is_some() {
            first += self.hoist_skipped(first);
            self.branch(symbol, first);
        }
        self.marks.push(first);
        self.open_error = self.open_error.map(|_| self.orphans.len());
        self.orphans.extend(later);
    }

    /// Adds the text up to `end`.
    pub fn accept(&mut self, end: usize) {
        self.close_error();
        self.skip_to(end);
    }

    /// The tree, whose root is a node of `start` with everything that lies around it.
    pub fn finish(&mut self, start: usize) -> Tree<K> {
        let nodes = &self.tree.nodes;
        if let Some(at) = self
            .orphans
            .iter()
            .position(|&node| Some(nodes[node].kind) == self.kinds[start])
        {
            let children = nodes[self.orphans[at]].children.clone();
            self.orphans
                .splice(at..=at, self.tree.edges[children].iter().copied());
        }
        self.branch(start, 0);
        Tree {
            nodes: core::mem::take(&mut self.tree.nodes),
            edges: core::mem::take(&mut self.tree.edges),
        }
    }

    fn close_error(&mut self) {
        if let Some(first) = self.open_error.take() {
            let outside = self.hoist_skipped(first);
            self.marks
                .iter_mut()
                .rev()
                .take_while(|mark| **mark == first)
                .for_each(|mark| *mark += outside);
            self.branch(ERROR, first + outside);
        }
    }

    fn skip_to(&mut self, offset: usize) {
        if self.end < offset {
            self.leaf(END, Span::new(self.end, offset));
        }
    }

    /// Empty nodes lie at the end of the token before them. If a node starts with some, they move
    /// past the skipped text that follows, which stays outside. Gives the number of nodes outside.
    fn hoist_skipped(&mut self, first: usize) -> usize {
        let Tree { nodes, edges } = &mut self.tree;
        let children = &mut self.orphans[first..];
        let solid = children
            .iter()
            .position(|&node| !nodes[node].span.is_empty());
        let Some(solid) = solid.filter(|&at| Some(nodes[children[at]].kind) == self.kinds[END])
        else {
            return 0;
        };
        let offset = nodes[children[solid]].span.end;
        let mut unmoved = children[..solid].to_vec();
        while let Some(node) = unmoved.pop() {
            nodes[node].span = Span::new(offset, offset);
            unmoved.extend(&edges[nodes[node].children.clone()]);
        }
        children[..=solid].rotate_right(1);
        1
    }

    fn leaf(&mut self, symbol: usize, span: Span) {
        // `yyless`, `yymore` and included files can give spans that overlap.
        let start = span.start.max(self.end);
        self.end = span.end.max(start);
        self.add(symbol, Span::new(start, self.end), 0..0, true);
    }

    /// Gives the orphans from `first` on a parent.
    fn branch(&mut self, symbol: usize, first: usize) {
        let Tree { nodes, edges } = &mut self.tree;
        let (parent, from) = (nodes.len(), edges.len());
        edges.extend(self.orphans.drain(first..));
        edges[from..]
            .iter()
            .for_each(|&child| nodes[child].parent = parent);
        let end = edges[from..]
            .last()
            .map_or(self.end, |&child| nodes[child].span.end);
        let start = edges
            .get(from)
            .map_or(end, |&child| nodes[child].span.start);
        let children = from..edges.len();
        self.add(symbol, Span::new(start, end), children, false);
    }

    fn add(
        &mut self,
        symbol: usize,
        span: Span,
        children: core::ops::Range<usize>,
        is_token: bool,
    ) {
        let kind = self.kinds[symbol].expect("tokens and start symbols have kinds");
        self.orphans.push(self.tree.nodes.len());
        self.tree.nodes.push(Record {
            kind,
            span,
            parent: 0,
            children,
            is_token,
        });
    }
}
