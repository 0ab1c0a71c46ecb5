//! Finds spans, parents, children and siblings, for both kinds of tree.
//!
//! Skipped text is a child of the lowest node that holds the tokens on both its sides, and comes
//! right before the child with the second of them. An empty node lies at the end of the token
//! before it, unless it starts a node that has tokens; then it lies at the first of those.

use super::records::{Goal, Records};
use crate::Span;
use crate::parser::END;
use alloc::vec::Vec;
use core::fmt;

/// A node or token of some [`Records`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Id {
    at: u32,
    /// It is the skipped text before the anchor `at`, or if that is the root, at the very end.
    is_skipped: bool,
}

impl Id {
    #[inline]
    pub fn of(at: usize) -> Self {
        Self::skipped_if(false, at)
    }

    #[inline]
    fn skipped_if(is_skipped: bool, at: usize) -> Self {
        let at = at as u32;
        Self { at, is_skipped }
    }

    /// Its record, unless it is skipped text.
    #[inline]
    pub fn record(self) -> Option<usize> {
        (!self.is_skipped).then_some(self.at as usize)
    }
}

impl Records {
    #[inline]
    pub fn root(&self) -> usize {
        self.list.len() - 1
    }

    #[inline]
    pub fn kind(&self, id: Id) -> usize {
        id.record().map_or(END, |at| self.list[at].kind())
    }

    #[inline]
    pub fn is_token(&self, id: Id) -> bool {
        id.record().is_none_or(|at| self.list[at].is_token())
    }

    pub fn is_missing(&self, id: Id) -> bool {
        let Some(at) = id.record().filter(|_| self.span(id).is_empty()) else {
            return false;
        };
        let mut tokens = (self.first(at)..=at).filter(|&at| self.list[at].is_token());
        tokens.clone().next().is_some() && tokens.all(|at| self.is_missing_token(at))
    }

    #[inline]
    pub fn span(&self, id: Id) -> Span {
        let own = id.record().and_then(|at| self.anchor(at));
        own.unwrap_or_else(|| self.span_by_anchors(id))
    }

    fn span_by_anchors(&self, id: Id) -> Span {
        let at = id.at as usize;
        if id == Id::of(self.root()) {
            return Span::new(0, self.end);
        }
        let (before, end) = self.end_before(at);
        if id.is_skipped {
            return Span::new(end, self.anchor(at).map_or(self.end, |it| it.start));
        }
        let first = self.first(at);
        match self.nearest_anchor(first, true) {
            Some((next, span)) if next < at => Span::new(span.start, end),
            // It starts a node if one holds both it and the next anchor, but not the anchor before.
            Some((next, Span { start, .. }))
                if start > end && !self.holds(self.holder(next, first), before) =>
            {
                Span::new(start, start)
            }
            _ => Span::new(end, end),
        }
    }

    pub fn parent(&self, id: Id) -> Option<usize> {
        let at = id.at as usize;
        match id.is_skipped {
            true => Some((self.end_before(at).0).map_or(self.root(), |it| self.holder(at, it))),
            false => (at < self.root()).then(|| self.holder(at + 1, at)),
        }
    }

    /// The children that have records, the last one first.
    #[inline]
    pub fn back(&self, id: Id) -> impl Iterator<Item = usize> {
        let (first, mut at) = id.record().map_or((0, 0), |at| (self.first(at), at));
        core::iter::from_fn(move || {
            let child = at.checked_sub(1).filter(|&child| child >= first)?;
            at = self.first(child);
            Some(child)
        })
    }

    /// Gives `visit` the children of `id`, the last one first.
    pub fn visit_children(&self, id: Id, mut visit: impl FnMut(Id)) {
        let Some(parent) = id.record() else { return };
        if let Some(skipped) = self.skipped_last(parent) {
            visit(skipped);
        }
        for child in self.back(id) {
            visit(Id::of(child));
            if let Some(skipped) = self.skipped_before(child, parent) {
                visit(skipped);
            }
        }
    }

    pub fn next_sibling(&self, id: Id) -> Option<Id> {
        let (parent, at) = (self.parent(id)?, id.at as usize);
        match id.is_skipped {
            true => (at < parent).then(|| Id::of(self.child_holding(parent, at))),
            false if at + 1 == parent => self.skipped_last(parent),
            false => {
                let child = self.child_holding(parent, at + 1);
                self.skipped_before(child, parent).or(Some(Id::of(child)))
            }
        }
    }

    pub fn prev_sibling(&self, id: Id) -> Option<Id> {
        let (parent, at) = (self.parent(id)?, id.at as usize);
        let before = |first| (first > self.first(parent)).then(|| Id::of(first - 1));
        match id.is_skipped {
            true if at == parent => before(at),
            true => before(self.first(self.child_holding(parent, at))),
            false => self.skipped_before(at, parent).or(before(self.first(at))),
        }
    }

    pub fn token_at(&self, id: Id, offset: usize) -> Option<Id> {
        if !self.span(id).range().contains(&offset) {
            return None;
        }
        // The first anchor that ends after the offset, or else the root.
        let (mut low, mut high) = (0, self.root());
        while low < high {
            let middle = low.midpoint(high);
            match self.end_before(middle + 1).1 > offset {
                true => high = middle,
                false => low = middle + 1,
            }
        }
        let is_skipped = self.anchor(low).is_none_or(|span| offset < span.start);
        Some(Id::skipped_if(is_skipped, low))
    }

    pub fn walk(&self, id: Id) -> impl Iterator<Item = (usize, Id)> {
        let mut unvisited = Vec::from([(0, id)]);
        core::iter::from_fn(move || {
            let (depth, id) = unvisited.pop()?;
            if !self.is_token(id) {
                self.visit_children(id, |child| unvisited.push((depth + 1, child)));
            }
            Some((depth, id))
        })
    }

    /// The skipped text at the end of the input, if `parent` is the root.
    #[inline]
    fn skipped_last(&self, parent: usize) -> Option<Id> {
        let is_skipped = parent == self.root() && self.end_before(parent).1 < self.end;
        is_skipped.then_some(Id::skipped_if(true, parent))
    }

    #[inline]
    fn skipped_before(&self, child: usize, parent: usize) -> Option<Id> {
        let (next, span) = self.nearest_anchor(self.first(child), true)?;
        let (before, end) = self.end_before(next);
        let is_skipped = end < span.start && next <= child && self.holds(parent, before);
        is_skipped.then_some(Id::skipped_if(true, next))
    }

    /// Whether a node holds a record before it. `None` is the start of the input.
    #[inline]
    fn holds(&self, node: usize, record: Option<usize>) -> bool {
        record >= Some(self.first(node)) || node == self.root()
    }

    /// The last anchor before the record `at`, and where it ends.
    #[inline(always)]
    fn end_before(&self, at: usize) -> (Option<usize>, usize) {
        let before = self.nearest_anchor(at.wrapping_sub(1), false);
        before.map_or((None, 0), |(at, span)| (Some(at), span.end))
    }

    /// It is mostly so near that a plain loop finds it sooner than a search.
    #[inline(always)]
    fn nearest_anchor(&self, mut at: usize, is_forward: bool) -> Option<(usize, Span)> {
        for _ in 0..32 {
            if at >= self.list.len() {
                return None;
            } else if let Some(span) = self.anchor(at) {
                return Some((at, span));
            }
            at = if is_forward {
                at + 1
            } else {
                at.wrapping_sub(1)
            };
        }
        self.list.get(at)?;
        let found = self.search(Goal::Anchor, at, is_forward)?;
        Some((found, self.anchor(found)?))
    }

    /// The lowest node from `from` on that holds the record `held`.
    fn holder(&self, from: usize, held: usize) -> usize {
        (self.search(Goal::Reaching(held), from, true)).unwrap_or(self.root())
    }

    pub fn child_holding(&self, parent: usize, held: usize) -> usize {
        (self.search(Goal::Reaching(held), parent - 1, false)).unwrap_or(held)
    }
}

/// Prints one node a line.
pub(super) fn print(
    mut nodes: impl Iterator<Item = (usize, impl fmt::Debug)>,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    // Indenting without end would make the text quadratic in the depth.
    const DEEPEST_INDENT: usize = 32;
    nodes.try_for_each(|(depth, node)| match depth {
        ..=DEEPEST_INDENT => writeln!(f, "{:1$}{node:?}", "", 2 * depth),
        _ => writeln!(f, "{:1$}[{depth}] {node:?}", "", 2 * DEEPEST_INDENT),
    })
}

/// What both kinds of node have. The type has the fields `tree` and `id`, and a method `kind`.
macro_rules! navigation {
    ($node:ident, $bound:ident) => {
        impl<K: $bound> $node<'_, K> {
            /// From the start of its first token to the end of its last.
            pub fn span(self) -> Span {
                self.tree.records.span(self.id)
            }

            /// Whether it is a token or skipped text.
            pub fn is_token(self) -> bool {
                self.tree.records.is_token(self.id)
            }

            /// Whether recovery made it up: a token, or a node with only such tokens. It is empty.
            pub fn is_missing(self) -> bool {
                self.tree.records.is_missing(self.id)
            }

            /// `None` for the root.
            pub fn parent(self) -> Option<Self> {
                Some(self.at(Id::of(self.tree.records.parent(self.id)?)))
            }

            /// Its parent, the parent of that, and so on up to the root.
            pub fn ancestors(self) -> impl Iterator<Item = Self> + Clone {
                core::iter::successors(self.parent(), |node| node.parent())
            }

            /// In the order of the input.
            pub fn children(
                self,
            ) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
                let children = (self.tree.records).children(self.id, None::<fn(_) -> _>);
                children.map(move |id| self.at(id))
            }

            /// The child of its parent that comes after it.
            pub fn next_sibling(self) -> Option<Self> {
                Some(self.at(self.tree.records.next_sibling(self.id)?))
            }

            /// The child of its parent that comes before it.
            pub fn prev_sibling(self) -> Option<Self> {
                Some(self.at(self.tree.records.prev_sibling(self.id)?))
            }

            /// This node and all below it, parents before children, each with its depth under this one.
            pub fn walk(self) -> impl Iterator<Item = (usize, Self)> {
                (self.tree.records.walk(self.id)).map(move |(depth, id)| (depth, self.at(id)))
            }

            /// The token or skipped text with the byte at `offset`, if that is in this node's span.
            pub fn token_at(self, offset: usize) -> Option<Self> {
                Some(self.at(self.tree.records.token_at(self.id, offset)?))
            }

            fn at(self, id: Id) -> Self {
                Self { id, ..self }
            }
        }

        impl<K: $bound> PartialEq for $node<'_, K> {
            fn eq(&self, other: &Self) -> bool {
                self.id == other.id && core::ptr::eq(self.tree, other.tree)
            }
        }

        impl<K: $bound> Eq for $node<'_, K> {}

        impl<K: $bound> core::hash::Hash for $node<'_, K> {
            fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
                self.id.hash(state);
            }
        }

        impl<K: $bound + fmt::Debug> fmt::Debug for $node<'_, K> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{:?} {:?}", self.kind(), self.span().range())
            }
        }
    };
}
pub(super) use navigation;
