//! Collects the diagnostics of the front end's passes.
//!
//! It is shared, not borrowed mutably, so that a pass can report while it reads its own tables.

use oxyacc_syntax::diagnostic::{Category, Diagnostic, Severity, nearest};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::iter::Gather;
use std::cell::RefCell;

/// A suggestion costs a look at all names, so only this many faults get one.
const MAX_SUGGESTIONS: usize = 30;

#[derive(Default)]
pub struct Reporter {
    pub list: RefCell<Vec<Diagnostic>>,
    /// Whether there is code to keep: it is wanted, and nothing shows it to be C or the like.
    pub has_rust_code: bool,
}

impl Reporter {
    pub fn push(&self, diagnostic: Diagnostic) {
        self.list.borrow_mut().push(diagnostic);
    }

    pub fn count(&self) -> usize {
        self.list.borrow().len()
    }

    pub fn has_errors(&self) -> bool {
        (self.list.borrow().iter()).any(|it| it.severity == Severity::Error)
    }

    pub fn error(&self, place: Place, message: impl Into<String>) {
        self.push(Diagnostic::error(place, message));
    }

    pub fn error_with_note(&self, place: Place, message: impl Into<String>, note: &str) {
        self.push(Diagnostic::error(place, message).note(note));
    }

    /// Reports an error that has a second place, with its `label`.
    pub fn clash(&self, place: Place, message: impl Into<String>, other: Place, label: &str) {
        self.push(Diagnostic::error(place, message).label(other, label));
    }

    pub fn warn(&self, place: Place, message: impl Into<String>) {
        self.push(Diagnostic::warning(Category::Other, place, message));
    }

    /// Reports a fault that only stands in the way of generating the user's code.
    pub fn refuse_code(&self, error: Diagnostic) {
        if self.has_rust_code {
            let severity = Severity::GenerationError;
            self.push(error.with_severity(severity));
        }
    }

    pub fn may_suggest(&self) -> bool {
        self.count() < MAX_SUGGESTIONS
    }

    /// The `names` to suggest from, or none once no more is suggested.
    pub fn candidates<'a>(&self, names: &'a [String]) -> Vec<&'a str> {
        let names = if self.may_suggest() { names } else { &[] };
        names.iter().map_vec(String::as_str)
    }

    /// The one of `known` that `word` is a near miss for.
    pub fn nearest<'a>(&self, word: &str, known: &[&'a str]) -> Option<&'a str> {
        match self.may_suggest() {
            true => nearest(word, known.iter().copied()),
            false => None,
        }
    }

    /// Adds "did you mean" if one of `known` is a near miss for `word`, which the first label shows.
    pub fn suggest(&self, diagnostic: Diagnostic, word: &str, known: &[&str]) -> Diagnostic {
        let place = diagnostic.labels[0].0;
        diagnostic.suggest_at(&[place], self.nearest(word, known))
    }
}
