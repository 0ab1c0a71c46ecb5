use crate::parser::{END, Machine, UNDEFINED};
use crate::source::{Scanned, Source};
use crate::{Error, Span};
use alloc::collections::VecDeque;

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
        match scanned {
            Scanned::Token(token) => Self {
                kind: M::kind(&token),
                token: Some(token),
            },
            Scanned::End => Self {
                kind: END,
                token: None,
            },
            Scanned::Error => Self {
                kind: UNDEFINED,
                token: None,
            },
        }
    }
}

/// A token that a repair has read ahead, or inserted.
#[derive(Debug)]
pub(crate) struct Queued<T> {
    pub lookahead: Lookahead<T>,
    pub span: Span,
    pub error: Option<Error>,
    /// A deleted token waits for its turn, so that a tree gets it in its place.
    pub is_deleted: bool,
}

/// The tokens that come before those of the source. Only a parser that repairs has any.
#[derive(Debug)]
pub(crate) struct Queue<T> {
    pub tokens: VecDeque<Queued<T>>,
    /// The span and the error of the lookahead, if that came from here.
    current: Option<(Span, Option<Error>)>,
}

impl<T> Queue<T> {
    pub fn new() -> Self {
        Self {
            tokens: VecDeque::new(),
            current: None,
        }
    }

    /// Whether the next token has to come from [`Self::next`].
    #[inline(always)]
    pub fn is_in_use(&self) -> bool {
        self.current.is_some()
    }

    /// The next token, or `None` once it is the source's turn again.
    #[cold]
    pub fn next<M: Machine>(&mut self, machine: &mut M) -> Option<Lookahead<T>> {
        self.current = None;
        loop {
            let Queued {
                lookahead,
                span,
                error,
                is_deleted,
            } = self.tokens.pop_front()?;
            if !is_deleted {
                self.current = Some((span, error));
                return Some(lookahead);
            }
            machine.skip(lookahead.kind, span);
        }
    }

    /// The span of the last token read.
    #[inline(always)]
    pub fn span<M>(&self, source: &impl Source<M, T>) -> Span {
        self.current
            .as_ref()
            .map_or_else(|| source.span(), |(span, _)| *span)
    }

    /// The error behind the last token read.
    pub fn take_error<M>(&mut self, source: &mut impl Source<M, T>) -> Error {
        self.current
            .as_mut()
            .and_then(|(_, error)| error.take())
            .unwrap_or_else(|| source.take_error())
    }

    /// Puts the lookahead back in front, and forgets what is left of an earlier repair.
    pub fn unread(&mut self, lookahead: Lookahead<T>, span: Span) {
        self.tokens
            .iter_mut()
            .for_each(|token| token.is_deleted = false);
        if lookahead.kind != UNREAD {
            self.tokens.push_front(Queued {
                lookahead,
                span,
                error: None,
                is_deleted: false,
            });
        }
        self.current = Some((span, None));
    }

    /// The kind of the token at `index`, read on demand. `None` if the source is waiting.
    pub fn peek<M: Machine<Token = T>>(
        &mut self,
        index: usize,
        machine: &mut M,
        source: &mut impl Source<M, T>,
    ) -> Option<usize> {
        while self.tokens.len() <= index {
            if self
                .tokens
                .back()
                .is_some_and(|last| last.lookahead.kind == END)
            {
                return Some(END);
            }
            if source.is_waiting() {
                return None;
            }
            let lookahead = Lookahead::new::<M>(source.next(machine));
            let error = (lookahead.kind == UNDEFINED).then(|| source.take_error());
            self.tokens.push_back(Queued {
                lookahead,
                span: source.span(),
                error,
                is_deleted: false,
            });
        }
        Some(self.tokens[index].lookahead.kind)
    }
}
