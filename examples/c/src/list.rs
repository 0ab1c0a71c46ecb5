//! A list in the arena that is one word wide.
//!
//! Most of C's lists have no item or one, and a parser only appends. So each item links to the one
//! before it, which needs no spare room and moves nothing.

use bumpalo::Bump;
use std::fmt;

pub struct List<'a, T>(Option<&'a (T, Self)>);

impl<'a, T> List<'a, T> {
    pub(crate) const EMPTY: Self = Self(None);

    pub(crate) fn one(arena: &'a Bump, item: T) -> Self {
        Self::EMPTY.push(arena, item)
    }

    pub(crate) fn push(self, arena: &'a Bump, item: T) -> Self {
        Self(Some(arena.alloc((item, self))))
    }

    /// The last item, and the list of the others.
    pub fn split_last(self) -> Option<&'a (T, Self)> {
        self.0
    }

    /// From the last item to the first, which needs no allocation.
    pub fn backwards(self) -> impl Iterator<Item = &'a T> {
        std::iter::successors(self.0, |(_, before)| before.0).map(|(item, _)| item)
    }

    /// In the order of the text.
    pub fn iter(self) -> impl Iterator<Item = &'a T> {
        Vec::from_iter(self.backwards()).into_iter().rev()
    }
}

impl<T> Clone for List<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for List<'_, T> {}

impl<T> Default for List<'_, T> {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<T: fmt::Debug> fmt::Debug for List<'_, T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.iter()).finish()
    }
}
