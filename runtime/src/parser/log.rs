//! Collects the errors of a parse, gives each its line and column, and tells the user's callback.

use super::control::Control;
use crate::encoding::{CRLF_NOTE, splits_crlf, wide_encoding_note};
use crate::fault::Fault;
use crate::position::{Locator, SharedLocator};
use crate::{Error, ErrorKind, Span};
use alloc::vec::Vec;

/// The errors of one parse.
#[derive(Debug, Default)]
pub(crate) struct Record {
    pub errors: Vec<Error>,
    /// The first `YYERROR`, `YYABORT` or `YYerror`. yacc reports none, but the parse is no success.
    pub unreported: Option<Error>,
    pub max_errors: Option<usize>,
    locator: Locator,
    shared_locator: Option<SharedLocator>,
}

/// Where an engine reports errors.
pub struct Log<'a> {
    pub(crate) record: &'a mut Record,
    pub(crate) callback: &'a mut dyn FnMut(&Error),
    pub(crate) text: Option<&'a [u8]>,
    /// Without the text, the position of the last token read, if that is known.
    pub(crate) here: Option<Locator>,
}

impl Log<'_> {
    pub(crate) fn report(&mut self, error: Error) {
        if !self.is_full() {
            let error = self.locate(self.explain(error));
            (self.callback)(&error);
            self.record.errors.push(error);
        }
    }

    /// Whether the limit on errors is reached, so that the parse must stop.
    pub(crate) fn is_full(&self) -> bool {
        self.record
            .max_errors
            .is_some_and(|limit| self.record.errors.len() >= limit.max(1))
    }

    /// Passes on what actions gave to `yyerror`.
    pub(crate) fn report_requested(&mut self, control: &mut Control) {
        control
            .reports
            .drain(..)
            .for_each(|error| self.report(error));
    }

    /// Records why an action failed.
    pub(crate) fn report_fault(&mut self, fault: Fault, span: Span) {
        let message = match fault {
            Fault::Failed(cause) => {
                return self.report(Error::caused_by(ErrorKind::Action, span, cause));
            }
            Fault::Recover => "syntax error",
            Fault::Abort => "the parse was aborted",
            Fault::Accept => return,
        };
        self.note_unreported(Error::new(ErrorKind::Action, span, message));
    }

    /// Records an error that yacc would not report, so that `parse` fails all the same.
    pub(crate) fn note_unreported(&mut self, error: Error) {
        if self.record.unreported.is_none() {
            self.record.unreported = Some(self.locate(error));
        }
    }

    /// Adds what in the file's form has caused the error. A lexer does that for its own errors.
    fn explain(&self, mut error: Error) -> Error {
        if let (Some(text), ErrorKind::Syntax | ErrorKind::Action) = (self.text, error.kind()) {
            let encoding = wide_encoding_note(text).filter(|_| self.record.errors.is_empty());
            let line_end = splits_crlf(text, error.span().range()).then_some(CRLF_NOTE);
            error.extend_message(encoding.or(line_end).unwrap_or_default());
        }
        error
    }

    fn locate(&mut self, error: Error) -> Error {
        let start = error.span().start;
        match (self.text, self.here) {
            _ if error.position().is_some() => error,
            (Some(text), _) => error.at(self.record.locator.position(text, start)),
            (None, Some(here)) => error.near(here),
            (None, None) => {
                error.sharing(self.record.shared_locator.get_or_insert_default().clone())
            }
        }
    }
}
