//! The tokens that a repair has read ahead or inserted. They come before those of the source.

use crate::parser::expects::Expects;
use crate::parser::lookahead::{Lookahead, UNREAD};
use crate::parser::{END, Machine, UNDEFINED};
use crate::source::Source;
use crate::{Error, Position, Span};
use alloc::collections::VecDeque;
use core::ops::Range;

/// What the source could tell of a token while that was its last.
#[derive(Debug, Default)]
struct Origin {
    span: Span,
    position: Option<Position>,
    error: Option<Error>,
    is_made_up: bool,
}

#[derive(Debug)]
struct Queued<T> {
    lookahead: Lookahead<T>,
    origin: Origin,
    /// A deleted token waits for its turn, so that a tree gets it in its place.
    is_deleted: bool,
}

impl<T> Queued<T> {
    fn new(lookahead: Lookahead<T>, span: Span, at: Option<Position>, is_made_up: bool) -> Self {
        let mut origin = Origin::default();
        (origin.span, origin.position, origin.is_made_up) = (span, at, is_made_up);
        Self {
            lookahead,
            origin,
            is_deleted: false,
        }
    }
}

/// It stays empty unless the parser repairs.
#[derive(Debug)]
pub(crate) struct Queue<T> {
    tokens: VecDeque<Queued<T>>,
    /// That of the lookahead, if it came from here.
    current: Option<Origin>,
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
        loop {
            match self.pop()? {
                (lookahead, false) => return Some(lookahead),
                (deleted, true) => machine.skip(deleted.kind, self.current.as_ref()?.span),
            }
        }
    }

    /// The next token, and whether a repair has deleted it.
    pub fn pop(&mut self) -> Option<(Lookahead<T>, bool)> {
        self.current = None;
        let token = self.tokens.pop_front()?;
        self.current = Some(token.origin);
        Some((token.lookahead, token.is_deleted))
    }

    /// Puts a token in front of what [`Self::unread`] has put back.
    pub fn put_back(
        &mut self,
        token: Lookahead<T>,
        span: Span,
        at: Option<Position>,
        is_made_up: bool,
    ) {
        (self.tokens).push_front(Queued::new(token, span, at, is_made_up));
    }

    /// Whether the last token read was inserted.
    #[inline(always)]
    pub fn is_made_up(&self) -> bool {
        self.current.as_ref().is_some_and(|it| it.is_made_up)
    }

    /// The span of the last token read.
    #[inline(always)]
    pub fn span<M>(&self, source: &impl Source<M, T>) -> Span {
        (self.current.as_ref()).map_or_else(|| source.span(), |origin| origin.span)
    }

    /// Where the last token read starts, if the source is a stream.
    pub fn position<M>(&self, source: &mut impl Source<M, T>) -> Option<Position> {
        (self.current.as_ref()).map_or_else(|| source.position(), |origin| origin.position)
    }

    /// The error behind the last token read.
    pub fn take_error<M>(&mut self, source: &mut impl Source<M, T>) -> Error {
        let error = self.current.as_mut().and_then(|origin| origin.error.take());
        error.unwrap_or_else(|| source.take_error())
    }

    /// Puts the lookahead back in front, and forgets what is left of an earlier repair.
    pub fn unread<M>(&mut self, lookahead: Lookahead<T>, source: &mut impl Source<M, T>) {
        let (span, position) = (self.span(source), self.position(source));
        for token in &mut self.tokens {
            token.is_deleted = false;
        }
        if lookahead.kind != UNREAD {
            self.put_back(lookahead, span, position, self.is_made_up());
        }
        self.current = Some(Queued::<T>::new(Lookahead::default(), span, position, false).origin);
    }

    /// Gives the source all tokens from the first that depended on the parser, at `indices`.
    pub fn give_back<M, S: Source<M, T>>(&mut self, indices: Range<usize>, source: &mut S) {
        let length = self.tokens.len();
        let can_go = |at: &usize| {
            source.can_unread(length - at)
                && !self.tokens.range(at..).any(|it| it.origin.is_made_up)
        };
        if S::REREADS
            && let Some(first) = (indices.start..indices.end.min(length)).find(can_go)
        {
            self.tokens
                .drain(first..)
                .rev()
                .for_each(|it| source.unread(it.lookahead));
        }
    }

    /// Gives the source the tokens that another stack may read otherwise. True if the lookahead is one.
    pub fn give_back_all<M, S: Source<M, T>>(
        &mut self,
        lookahead: &mut Lookahead<T>,
        source: &mut S,
    ) -> bool {
        if !S::REREADS
            || lookahead.kind == UNREAD
            || self.is_made_up()
            || self.tokens.iter().any(|it| it.origin.is_made_up)
            || !source.can_unread(self.tokens.len() + 1)
        {
            self.give_back(0..usize::MAX, source);
            return false;
        }
        self.tokens
            .drain(..)
            .rev()
            .for_each(|it| source.unread(it.lookahead));
        source.unread(core::mem::take(lookahead));
        self.current = None;
        true
    }

    /// The kind of the token at `index`, read for this parser. `None` if the source is waiting.
    pub fn peek<M: Machine<Token = T>>(
        &mut self,
        index: usize,
        machine: &mut M,
        source: &mut impl Source<M, T>,
        parser: &mut dyn Expects,
    ) -> Option<usize> {
        self.give_back(index..index + 1, source);
        while self.tokens.len() <= index {
            if (self.tokens.back()).is_some_and(|last| last.lookahead.kind == END) {
                return Some(END);
            }
            if source.is_waiting() {
                return None;
            }
            let lookahead = Lookahead::new::<M>(source.read_ahead(machine, parser));
            let error = (lookahead.kind == UNDEFINED).then(|| source.take_error());
            let mut token = Queued::new(lookahead, source.span(), source.position(), false);
            token.origin.error = error;
            self.tokens.push_back(token);
        }
        Some(self.tokens[index].lookahead.kind)
    }

    /// Inserts a token with an empty span at the start of the one that is at `index` now.
    pub fn insert(&mut self, index: usize, lookahead: Lookahead<T>) {
        let next = &self.tokens[index.min(self.tokens.len() - 1)].origin;
        let span = Span::new(next.span.start, next.span.start);
        let is_made_up = lookahead.kind != END;
        let token = Queued::new(lookahead, span, next.position, is_made_up);
        self.tokens.insert(index, token);
    }

    pub fn delete(&mut self, index: usize) {
        self.tokens[index].is_deleted = true;
    }

    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    pub fn kind(&self, index: usize) -> usize {
        self.tokens[index].lookahead.kind
    }
}
