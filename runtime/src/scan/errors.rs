//! A scanner's errors: their positions, and what in the file's form has caused them.

use super::automaton::Dfa;
use super::input::Input;
use super::scanner::Parts;
use crate::encoding::{CRLF_NOTE, splits_crlf, wide_encoding_note};
use crate::fault::Cause;
use crate::position::Locator;
use crate::{Error, ErrorKind, Span};

/// How far past the start of an error a `\r\n` is looked for as its cause.
const CRLF_REACH: usize = 256;

impl<'input, I: Input<'input>> Parts<'_, I> {
    /// Queues an error at the match. It is the scanner's next result.
    #[cold]
    #[inline(never)]
    pub fn report(&mut self, kind: ErrorKind, cause: Cause) {
        self.report_with::<1>(kind, cause, None);
    }

    /// Queues an error at `span`. If a stream has dropped that text, the position is the match's.
    #[cold]
    #[inline(never)]
    pub fn report_at(&mut self, span: Span, cause: Cause) {
        let error = self.locate(Error::caused_by(ErrorKind::Lexical, span, cause));
        self.queue(error, false);
    }

    /// Gives an error its position, or that of the match if its text is gone.
    pub fn locate(&mut self, error: Error) -> Error {
        let start = self.cursor.start;
        let offset = self.input.span(start..start).start;
        let position = self.input.position(start, &mut self.cold.locator);
        match start.saturating_add(error.span().start).checked_sub(offset) {
            Some(at) => error.at(Locator::at(start, position).position(self.input.bytes(), at)),
            None => error.near(Locator::at(offset, position)),
        }
    }

    pub(super) fn report_with<const W: usize>(
        &mut self,
        kind: ErrorKind,
        cause: Cause,
        dfa: Option<&Dfa<'_, W>>,
    ) {
        let is_lexical = kind == ErrorKind::Lexical;
        if !(is_lexical && self.has_matched_mark()) {
            let is_due_to_crlf = is_lexical && self.is_due_to_crlf(dfa);
            let error = self.error_at_match(kind, cause);
            self.queue(error, is_due_to_crlf);
        }
    }

    pub(super) fn error_at_match(&mut self, kind: ErrorKind, cause: Cause) -> Error {
        let span = self.input.span(self.cursor.range());
        let position = self
            .input
            .position(self.cursor.start, &mut self.cold.locator);
        Error::caused_by(kind, span, cause).at(position)
    }

    fn is_due_to_crlf<const W: usize>(&mut self, dfa: Option<&Dfa<'_, W>>) -> bool {
        let is_near_end = self.input.bytes().len() - self.cursor.start <= CRLF_REACH;
        if self.input.bytes().ends_with(b"\r") && is_near_end {
            self.fetch();
        }
        let (bytes, cursor) = (self.input.bytes(), self.cursor);
        let near = &bytes[cursor.start..bytes.len().min(cursor.start + CRLF_REACH)];
        splits_crlf(bytes, cursor.range())
            || dfa.is_some_and(|dfa| dfa.is_stopped_by_crlf(dfa.start(cursor.entry() | 1), near))
    }

    /// Makes an error one of the next results, and adds what in the file's form has caused it.
    pub(super) fn queue(&mut self, mut error: Error, is_due_to_crlf: bool) {
        match wide_encoding_note(self.input.first_bytes()) {
            Some(note) if !self.cold.has_named_encoding => {
                error.extend_message(note);
                self.cold.has_named_encoding = true;
            }
            _ if is_due_to_crlf => error.extend_message(CRLF_NOTE),
            _ => {}
        }
        self.cold.waiting.push_back(error);
        self.input.set_open(false);
    }
}
