//! The tree of `%define api.tree typed`, its untyped view, and what generated accessors call.

use super::line::Line;
use super::navigation::{Id, navigation, print};
use super::records::Records;
use super::{tape::Tape, wide::WIDE};
use crate::Span;
use crate::fault::Cause;
use crate::parser::ERROR;
use crate::scan::{Reader, Text};
use alloc::borrow::{Cow, ToOwned};
use alloc::vec::Vec;
use core::fmt;

/// The generated `SyntaxKind` of a typed tree.
pub trait Kind: Copy + 'static {
    /// `str` or `[u8]`.
    type Text: Text + ?Sized;

    /// The kind that has this number on the tape.
    fn from_number(number: usize) -> Self;
}

/// Gives the root of a parse of the start symbol with this index its type.
pub trait Root<const START: usize>: Kind {
    /// A struct or an enum of the module `ast`.
    type Node<'t>;

    /// The root as that type.
    fn root(node: SyntaxNode<'_, Self>) -> Self::Node<'_>;
}

/// A lossless syntax tree with typed nodes, and the text that it was parsed from.
///
/// `K` is the generated `SyntaxKind`. With several start symbols, `START` counts them from 0.
/// Nothing done to a tree recurses. It prints one node a line.
pub struct SyntaxTree<'input, K: Kind, const START: usize = 0>(Contents<'input, K::Text>);

struct Contents<'input, T: Text + ?Sized> {
    records: Records,
    text: Cow<'input, T>,
}

/// The untyped view of a [`SyntaxTree`]: a node, a token, skipped text or an error.
///
/// Two are equal if they are the same place in the same tree.
pub struct SyntaxNode<'t, K: Kind> {
    tree: &'t Contents<'t, K::Text>,
    id: Id,
}

impl<'input, K: Kind, const START: usize> SyntaxTree<'input, K, START> {
    /// The tree on `tape`. Its root is a new node of the kind `root`, or else the start symbol's.
    #[doc(hidden)]
    pub fn new(tape: &mut Tape, root: Option<usize>, text: &'input K::Text) -> Self {
        let is_start = |kind| root.is_none() && kind != ERROR;
        let records = tape.finish(root.unwrap_or(ERROR), &is_start);
        let text = Cow::Borrowed(text);
        Self(Contents { records, text })
    }

    /// The start symbol's node, which spans the whole input.
    pub fn root(&self) -> <K as Root<START>>::Node<'_>
    where
        K: Root<START>,
    {
        K::root(self.syntax())
    }

    /// The untyped view of the root.
    pub fn syntax(&self) -> SyntaxNode<'_, K> {
        let (tree, id) = (&self.0, Id::of(self.0.records.root()));
        SyntaxNode { tree, id }
    }

    /// The input. It is empty if the parser was given only tokens.
    pub fn text(&self) -> &K::Text {
        &self.0.text
    }

    /// The same tree with a copy of the input, so that it can outlive it.
    pub fn into_owned(self) -> SyntaxTree<'static, K, START> {
        let (records, text) = (self.0.records, Cow::Owned(self.0.text.into_owned()));
        SyntaxTree(Contents { records, text })
    }
}

impl<K: Kind, const START: usize> Clone for SyntaxTree<'_, K, START> {
    fn clone(&self) -> Self {
        let (records, text) = (self.0.records.clone(), self.0.text.clone());
        Self(Contents { records, text })
    }
}

impl<K: Kind + fmt::Debug, const START: usize> fmt::Display for SyntaxTree<'_, K, START> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let nodes = self.syntax().walk();
        print(nodes.map(|(depth, node)| (depth, Line(node))), f)
    }
}

impl<K: Kind + fmt::Debug, const START: usize> fmt::Debug for SyntaxTree<'_, K, START> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<'t, K: Kind> SyntaxNode<'t, K> {
    /// What the node is.
    pub fn kind(self) -> K {
        K::from_number(self.tree.records.kind(self.id))
    }

    /// Its part of the input.
    pub fn text(self) -> &'t K::Text {
        let (text, span): (&K::Text, _) = (&self.tree.text, self.span());
        text.part(text.boundary_before(span.start)..text.boundary_before(span.end))
    }

    /// Itself, so that a token can be used like a typed node.
    pub fn syntax(self) -> Self {
        self
    }

    /// This node and all nodes below it, each after its children, with no tokens. That is the order in
    /// which they are stored, so it is many times quicker than [`Self::walk`].
    pub fn nodes(self) -> impl DoubleEndedIterator<Item = Self> + Clone {
        let records = &self.tree.records;
        let range = self
            .id
            .record()
            .map_or(0..0, |at| records.first(at)..at + 1);
        let nodes = range.filter(|&at| !records.list[at].is_token());
        nodes.map(move |at| self.at(Id::of(at)))
    }

    #[inline]
    fn passes(self, child: usize, test: impl Fn(K, u8) -> bool) -> bool {
        let record = self.tree.records.list[child];
        test(K::from_number(record.kind()), record.label())
    }
}

navigation!(SyntaxNode, Kind);

impl<K: Kind> Clone for SyntaxNode<'_, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K: Kind> Copy for SyntaxNode<'_, K> {}

/// The child whose kind and label pass `test`, where at most one does.
#[inline]
pub fn only<K: Kind>(
    node: SyntaxNode<'_, K>,
    test: impl Fn(K, u8) -> bool,
) -> Option<SyntaxNode<'_, K>> {
    /// After so many steps from the end, the search goes on from both ends, so that a child is found
    /// as soon before a long list as after it.
    const NEAR: usize = 32;
    let (records, parent) = (&node.tree.records, node.id.record()?);
    let mut front = records.first(parent);
    for (steps, mut child) in records.back(node.id).enumerate() {
        if steps == WIDE && cfg!(feature = "std") {
            return all(node, &test as &dyn Fn(K, u8) -> bool).next();
        } else if steps >= NEAR && steps % 8 == 0 && !node.passes(child, &test) {
            child = records.child_holding(parent, front);
            front = child + 1;
        }
        if node.passes(child, &test) {
            return Some(node.at(Id::of(child)));
        }
    }
    None
}

/// The children whose kind and label pass `test`.
#[inline]
pub fn all<K: Kind>(
    node: SyntaxNode<'_, K>,
    test: impl Fn(K, u8) -> bool,
) -> impl DoubleEndedIterator<Item = SyntaxNode<'_, K>> + ExactSizeIterator + Clone {
    let passes = move |child| node.passes(child, &test);
    (node.tree.records.children(node.id, Some(passes))).map(move |id| node.at(id))
}

/// How a token or a node lies on the tape, which the evaluator of attributes walks by itself.
pub struct Stored {
    /// The index of its record, and that of the first in its subtree.
    pub index: usize,
    pub first: usize,
    /// What [`Kind::from_number`] takes.
    pub number: usize,
    pub mark: u8,
}

/// Skipped text has no record, and is not asked for.
#[inline]
pub fn stored<K: Kind>(node: SyntaxNode<'_, K>) -> Stored {
    let (records, index) = (&node.tree.records, node.id.record().unwrap_or(0));
    Stored {
        index,
        first: records.first(index),
        number: records.list[index].kind(),
        mark: records.list[index].label(),
    }
}

/// The token or node with this index in the tree of `any`.
#[inline]
pub fn node_at<K: Kind>(any: SyntaxNode<'_, K>, index: usize) -> SyntaxNode<'_, K> {
    any.at(Id::of(index))
}

/// As much of `bytes` as is text, for `Parser::source`.
pub fn text_of<K: Kind>(bytes: &[u8]) -> &K::Text {
    K::Text::decode(bytes).0
}

/// A reader that keeps a copy of what it gives, which is then the text of the tree.
pub struct Recording<'a, R>(pub R, pub &'a mut Vec<u8>);

impl<R: Reader> Reader for Recording<'_, R> {
    fn read_into(&mut self, room: &mut [u8]) -> Result<usize, Cause> {
        let length = self.0.read_into(room)?;
        self.1.extend_from_slice(&room[..length]);
        Ok(length)
    }
}

/// A [`SyntaxTree`] of any start symbol.
pub trait OwnsText {
    /// Gives it what a [`Recording`] has kept.
    fn own_text(&mut self, bytes: &[u8]);
}

impl<K: Kind, const START: usize> OwnsText for SyntaxTree<'_, K, START> {
    fn own_text(&mut self, bytes: &[u8]) {
        self.0.text = Cow::Owned(text_of::<K>(bytes).to_owned());
    }
}
