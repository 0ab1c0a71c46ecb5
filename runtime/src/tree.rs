//! The concrete syntax tree of `%define api.tree`.

use crate::Span;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

/// A lossless syntax tree: its leaves, in order, cover every byte of the input.
///
/// `K` is the generated `SyntaxKind`. Nodes lie in one vector, so nothing done to a tree recurses.
/// It prints one node a line.
#[derive(Clone, PartialEq, Eq)]
pub struct Tree<K> {
    /// The root is last.
    pub(crate) nodes: Vec<Record<K>>,
    /// The children of all nodes, each node's together.
    pub(crate) edges: Vec<usize>,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Record<K> {
    pub kind: K,
    pub span: Span,
    pub parent: usize,
    pub children: Range<usize>,
    pub is_token: bool,
}

/// A node of a [`Tree`]: a token, skipped text, a nonterminal or an error.
pub struct Node<'t, K> {
    tree: &'t Tree<K>,
    index: usize,
}

impl<K: Copy> Tree<K> {
    /// The start symbol's node, which spans the whole input.
    pub fn root(&self) -> Node<'_, K> {
        Node {
            tree: self,
            index: self.nodes.len() - 1,
        }
    }
}

impl<'t, K: Copy> Node<'t, K> {
    /// What the node is.
    pub fn kind(self) -> K {
        self.record().kind
    }

    /// From the start of its first token to the end of its last.
    pub fn span(self) -> Span {
        self.record().span
    }

    /// Its part of the input, which is a `str` or a `[u8]`.
    pub fn text<S: core::ops::Index<Range<usize>> + ?Sized>(self, input: &S) -> &S::Output {
        &input[self.span().range()]
    }

    /// Whether it is a token or skipped text. A token that a repair inserted has an empty span.
    pub fn is_token(self) -> bool {
        self.record().is_token
    }

    /// `None` for the root.
    pub fn parent(self) -> Option<Self> {
        (self.index + 1 < self.tree.nodes.len()).then(|| Self {
            index: self.record().parent,
            ..self
        })
    }

    /// In the order of the input.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        self.tree.edges[self.record().children.clone()]
            .iter()
            .map(move |&index| Self { index, ..self })
    }

    /// This node and all below it, parents before children, each with its depth under this one.
    pub fn walk(self) -> impl Iterator<Item = (usize, Self)> {
        let mut unvisited = Vec::from([(0, self)]);
        core::iter::from_fn(move || {
            let (depth, node) = unvisited.pop()?;
            unvisited.extend(node.children().rev().map(|child| (depth + 1, child)));
            Some((depth, node))
        })
    }

    fn record(self) -> &'t Record<K> {
        &self.tree.nodes[self.index]
    }
}

impl<K> Clone for Node<'_, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K> Copy for Node<'_, K> {}

impl<K: Copy + fmt::Debug> fmt::Debug for Node<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {:?}", self.kind(), self.span().range())
    }
}

impl<K: Copy + fmt::Debug> fmt::Display for Tree<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Indenting without end would make the text quadratic in the depth.
        const DEEPEST_INDENT: usize = 32;
        self.root()
            .walk()
            .try_for_each(|(depth, node)| match depth {
                ..=DEEPEST_INDENT => writeln!(f, "{:1$}{node:?}", "", 2 * depth),
                _ => writeln!(f, "{:1$}[{depth}] {node:?}", "", 2 * DEEPEST_INDENT),
            })
    }
}

impl<K: Copy + fmt::Debug> fmt::Debug for Tree<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
