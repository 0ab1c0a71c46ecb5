//! The builder of trees that code of format 1 names.

use super::{END, ERROR};
use crate::tree::{plain::plain, tape::Tape};
use crate::{Span, Tree};

/// The [`Tape`] as code of format 1 knows it.
pub struct TreeBuilder<K: 'static> {
    kinds: &'static [Option<K>],
    tape: Tape,
}

impl<K: Copy + PartialEq> TreeBuilder<K> {
    /// A builder with no nodes.
    pub fn new(kinds: &'static [Option<K>]) -> Self {
        let tape = Tape::default();
        Self { kinds, tape }
    }

    /// [`Tape::shift`]. Such code knows a token that a repair inserted only by its empty span.
    #[inline]
    pub fn shift(&mut self, symbol: usize, span: Span) {
        if span.is_empty() && !matches!(symbol, END | ERROR) {
            self.tape.make_up_in_place();
        }
        self.tape.shift(symbol, span);
    }

    /// [`Tape::skip`].
    pub fn skip(&mut self, symbol: usize, span: Span) {
        self.tape.skip(symbol, span);
    }

    /// [`Tape::discard`].
    pub fn discard(&mut self, length: usize) {
        self.tape.discard(length);
    }

    /// [`Tape::reduce`].
    #[inline]
    pub fn reduce(&mut self, symbol: usize, length: usize) {
        self.tape.reduce(self.kinds[symbol].map(|_| symbol), length);
    }

    /// [`Tape::accept`].
    pub fn accept(&mut self, end: usize) {
        self.tape.accept(end);
    }

    /// [`plain`].
    pub fn finish(&mut self, start: usize) -> Tree<K> {
        plain(&mut self.tape, self.kinds, start)
    }
}
