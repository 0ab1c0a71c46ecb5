//! The token that an engine has read and not yet shifted.

use super::control::Control;
use super::{END, Machine, UNDEFINED};
use crate::Span;
use crate::source::Scanned;

/// The kind of a lookahead that has not been read.
pub const UNREAD: usize = usize::MAX;

/// The token that the parser has read and not yet shifted.
#[derive(Debug)]
pub struct Lookahead<T> {
    /// Its symbol number.
    pub kind: usize,
    /// The token itself, at least if it has a value.
    pub token: Option<T>,
}

impl<T> Default for Lookahead<T> {
    #[inline(always)]
    fn default() -> Self {
        Self {
            kind: UNREAD,
            token: None,
        }
    }
}

impl<T> Lookahead<T> {
    /// What a source gave, as a lookahead.
    #[inline(always)]
    pub fn new<M: Machine<Token = T>>(scanned: Scanned<T>) -> Self {
        let (kind, token) = match scanned {
            Scanned::Token(token) => (M::kind(&token), Some(token)),
            Scanned::End => (END, None),
            Scanned::Error => (UNDEFINED, None),
        };
        Self { kind, token }
    }

    /// The symbol number.
    #[inline(always)]
    pub fn kind(&self) -> usize {
        self.kind
    }

    /// Direct code knows the kind by where it is, and notes it only when it stops.
    #[inline(always)]
    pub fn with_kind(self, kind: usize) -> Self {
        Self { kind, ..self }
    }

    /// Keeps a token that has a value, during the reductions before its shift.
    #[inline(always)]
    pub fn set_token(&mut self, token: T) {
        self.token = Some(token);
    }

    /// Gives up the token, to be shifted.
    #[inline(always)]
    pub fn take_token(&mut self) -> Option<T> {
        self.token.take()
    }

    /// Forgets the lookahead. Unless it was the end of input or unread, it counts as dropped.
    pub(crate) fn skip(&mut self, span: Span, machine: &mut impl Machine, control: &mut Control) {
        let Self { kind, .. } = core::mem::take(self);
        if kind != END && kind != UNREAD {
            machine.skip(kind, span);
            control.skips += 1;
        }
    }
}
