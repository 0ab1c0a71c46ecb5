//! Where a parser's tokens come from.

use crate::fault::Cause;
use crate::parser::expects::{Asked, Expects};
use crate::parser::{Machine, control::Control, lookahead::Lookahead};
use crate::{Error, ErrorKind, Position, Span};

/// What one call of a scanner gives. The span and the error stay behind, as they are seldom wanted.
#[derive(Debug)]
pub enum Scanned<T> {
    /// A token.
    Token(T),
    /// The end of input.
    End,
    /// A lexical error.
    Error,
}

/// Feeds tokens to the parser whose values and parameters are `M`.
pub trait Source<M, T> {
    /// Whether the engines are to call [`Self::next_asking`].
    const ASKS: bool = false;

    /// Whether [`Self::can_unread`] could ever hold.
    const REREADS: bool = false;

    /// Whether they are to call [`Self::try_next`] first.
    const PUTS_OFF: bool = false;

    /// The next token. A generated scanner finds the shared parameters in `machine`.
    fn next(&mut self, machine: &mut M) -> Scanned<T>;

    /// [`Self::next`] for a lexer that has questions for the parser.
    #[inline(always)]
    fn next_asking(&mut self, machine: &mut M, _: &mut dyn Expects) -> Scanned<T> {
        self.next(machine)
    }

    /// One scan, which stops before a match that no simple question settles, and tells [`Asked`] so.
    fn try_next(&mut self, machine: &mut M, _: &mut Asked<'_, T>) -> Scanned<T> {
        self.next(machine)
    }

    /// [`Self::next_asking`] for a parser that may yet give back the tokens before this one.
    fn read_ahead(&mut self, machine: &mut M, parser: &mut dyn Expects) -> Scanned<T> {
        self.next_asking(machine, parser)
    }

    /// [`Self::REREADS`], for a source that knows it only at run time.
    #[inline(always)]
    fn rereads(&self) -> bool {
        Self::REREADS
    }

    /// Whether the last `count` results can be given back, and the first of them depended on the parser.
    fn can_unread(&self, _count: usize) -> bool {
        false
    }

    /// Takes back the last result, and will scan its text again. With `UNREAD`, the parser keeps it.
    fn unread(&mut self, _: Lookahead<T>) {}

    /// [`Self::next`] as a call, for where direct code can do without a copy of the lexer.
    #[inline(never)]
    fn call_next(&mut self, machine: &mut M) -> Scanned<T> {
        self.next(machine)
    }

    /// Skips blanks and gives the next byte, if this is a scanner that allows shortcuts.
    #[inline(always)]
    fn peek(&mut self) -> Option<u8> {
        None
    }

    /// Takes the byte of [`Self::peek`] as a token.
    #[inline(always)]
    fn take_byte(&mut self) {}

    /// The span of the last result.
    fn span(&self) -> Span;

    /// Where the last result starts, if the source is a stream, whose text the parser cannot see.
    #[inline(always)]
    fn position(&mut self) -> Option<Position> {
        None
    }

    /// The error behind the last result, which was [`Scanned::Error`].
    fn take_error(&mut self) -> Error;

    /// The next error that the source has got past by itself, if it starts no later than this offset.
    #[inline(always)]
    fn take_report(&mut self, _offset: usize) -> Option<Error> {
        None
    }

    /// Says whether the source may *pause*: give a [`Scanned::Error`] that only asks for its reports to
    /// be taken. Only an inner loop can bear that. True if the last result was a pause.
    #[inline(always)]
    fn allow_pauses(&mut self, _: bool) -> bool {
        false
    }

    /// A lexer changes its start condition as the grammar's actions have asked, and locates their errors.
    fn switch(&mut self, control: &mut Control) {
        control.switches.clear();
    }

    /// The parser has met a syntax error.
    #[inline(always)]
    fn note_error(&mut self) {}

    /// Whether [`Self::is_waiting`] could ever hold.
    #[inline(always)]
    fn can_wait(&self) -> bool {
        false
    }

    /// Whether the parser must stop for now, since the next token has not been pushed yet.
    #[inline(always)]
    fn is_waiting(&self) -> bool {
        false
    }
}

/// What an iterator may yield to a parser whose tokens are `T`: a token, a token with its span (a
/// [`Span`] or a `Range<usize>`), or a `Result` of either, whose error is a lexical error.
pub trait IntoToken<T> {
    /// The token or the error, and its span if it has one.
    fn into_token(self) -> (Result<T, Cause>, Option<Span>);
}

impl<T> IntoToken<T> for T {
    #[inline]
    fn into_token(self) -> (Result<T, Cause>, Option<Span>) {
        (Ok(self), None)
    }
}

impl<T, S: Into<Span>> IntoToken<T> for (T, S) {
    #[inline]
    fn into_token(self) -> (Result<T, Cause>, Option<Span>) {
        (Ok(self.0), Some(self.1.into()))
    }
}

impl<T, E: Into<Cause>> IntoToken<T> for Result<T, E> {
    #[inline]
    fn into_token(self) -> (Result<T, Cause>, Option<Span>) {
        (self.map_err(E::into), None)
    }
}

impl<T, S: Into<Span>, E: Into<Cause>> IntoToken<T> for Result<(T, S), E> {
    #[inline]
    fn into_token(self) -> (Result<T, Cause>, Option<Span>) {
        self.map_or_else(|error| (Err(error.into()), None), IntoToken::into_token)
    }
}

impl<T, S: Into<Span>, E: Into<Cause>> IntoToken<T> for (Result<T, E>, S) {
    #[inline]
    fn into_token(self) -> (Result<T, Cause>, Option<Span>) {
        (self.0.map_err(E::into), Some(self.1.into()))
    }
}

/// A [`Source`] over any iterator. Tokens without spans are numbered: the nth spans `n..n + 1`.
#[derive(Debug)]
pub struct TokenIterator<I> {
    items: core::iter::Fuse<I>,
    span: Span,
    error: Option<Error>,
    /// Whether more tokens may come after these.
    is_open: bool,
}

impl<I: Iterator> TokenIterator<I> {
    /// The whole input.
    pub fn new(items: I) -> Self {
        Self::continuing(items, Span::default(), false)
    }

    pub(crate) fn continuing(items: I, previous: Span, is_open: bool) -> Self {
        Self {
            items: items.fuse(),
            span: previous,
            error: None,
            is_open,
        }
    }

    #[cold]
    fn fail(&mut self, cause: Cause) {
        let error = match cause.downcast::<Error>() {
            Ok(error) => *error,
            Err(cause) => Error::caused_by(ErrorKind::Lexical, self.span, cause),
        };
        self.span = error.span();
        self.error = Some(error);
    }
}

impl<M: Machine<Token = T>, T, I: Iterator<Item: IntoToken<T>>> Source<M, T> for TokenIterator<I> {
    #[inline]
    fn next(&mut self, machine: &mut M) -> Scanned<T> {
        loop {
            let end = self.span.end;
            let Some((token, span)) = self.items.next().map(IntoToken::into_token) else {
                self.span.start = end;
                return Scanned::End;
            };
            self.span = span.unwrap_or(Span::new(end, end.saturating_add(1)));
            let scanned = token.map(Scanned::Token).unwrap_or_else(|cause| {
                self.fail(cause);
                Scanned::Error
            });
            if !machine.takes_trivia(&scanned, self.span) {
                return scanned;
            }
        }
    }

    #[inline(always)]
    fn call_next(&mut self, machine: &mut M) -> Scanned<T> {
        self.next(machine)
    }

    #[inline]
    fn span(&self) -> Span {
        self.span
    }

    fn take_error(&mut self) -> Error {
        self.error
            .take()
            .unwrap_or_else(|| Error::new(ErrorKind::Lexical, self.span, "invalid token"))
    }

    #[inline]
    fn can_wait(&self) -> bool {
        self.is_open
    }

    #[inline]
    fn is_waiting(&self) -> bool {
        self.is_open && self.items.size_hint().1 == Some(0)
    }
}
