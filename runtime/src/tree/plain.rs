//! The concrete syntax tree of `%define api.tree`.

use super::navigation::{Id, navigation, print};
use super::records::Records;
use super::tape::Tape;
use crate::Span;
use alloc::vec::Vec;
use core::fmt;
use core::ops::{Index, Range};

/// A lossless syntax tree: its leaves, in order, cover every byte of the input.
///
/// `K` is the generated `SyntaxKind`. Nodes lie in one vector, so nothing done to a tree recurses.
/// It prints one node a line.
#[derive(Clone, PartialEq, Eq)]
pub struct Tree<K> {
    records: Records,
    /// By symbol. It is a copy, since a reference would need a bound on `K`.
    kinds: Vec<Option<K>>,
}

/// A node of a [`Tree`]: a token, skipped text, a nonterminal or an error.
pub struct Node<'t, K> {
    tree: &'t Tree<K>,
    id: Id,
}

impl<K: Copy> Tree<K> {
    /// The start symbol's node, which spans the whole input.
    pub fn root(&self) -> Node<'_, K> {
        let id = Id::of(self.records.root());
        Node { tree: self, id }
    }
}

impl<K: Copy> Node<'_, K> {
    /// What the node is.
    pub fn kind(self) -> K {
        self.tree.kinds[self.tree.records.kind(self.id)]
            .expect("only symbols with kinds have nodes")
    }

    /// Its part of the input, which is a `str` or a `[u8]`.
    pub fn text<S: Index<Range<usize>> + ?Sized>(self, input: &S) -> &S::Output {
        &input[self.span().range()]
    }
}

navigation!(Node, Copy);

impl<K> Clone for Node<'_, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K> Copy for Node<'_, K> {}

impl<K: Copy + fmt::Debug> fmt::Display for Tree<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        print(self.root().walk(), f)
    }
}

impl<K: Copy + fmt::Debug> fmt::Debug for Tree<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The tree on `tape`, whose root is a node of the symbol `start`. `kinds` has the kind of each
/// symbol's nodes; a helper nonterminal has none, and `$end` has that of skipped text.
pub fn plain<K: Copy>(tape: &mut Tape, kinds: &[Option<K>], start: usize) -> Tree<K> {
    Tree {
        records: tape.finish(start, &|kind| kind == start),
        kinds: kinds.to_vec(),
    }
}
