//! What lex reads differently from the libraries of regular expressions.
//!
//! A pattern always means what it means in flex. Where its author almost surely meant something
//! else, `hints.txt` has a message with lex's spelling. It looks at the text around the cursor, so
//! it misses a habit that is split between a definition and its use.

use super::pattern_parser::PatternParser;
use super::resolver::Resolver;
use oxyacc_syntax::diagnostic::hints::{self, Hint};
use oxyacc_syntax::diagnostic::{Category, Severity};
use std::ops::Range;

const TABLE: &str = include_str!("hints.txt");

/// Each question reads the table, so no more places than this are looked at.
const MAX_QUESTIONS: usize = 3000;

impl Resolver<'_> {
    /// Looks at the `rest` of a rule whose action is `|`.
    pub fn check_bar(&mut self, rest: Range<usize>) {
        let severity = Severity::Warning(Category::Other);
        if self.text[rest.clone()].trim() != "|"
            && let Some(hint) = hints::find(TABLE, "bar", self.text, self.place(rest), severity)
        {
            self.report(hint.diagnostic);
        }
    }
}

impl PatternParser<'_, '_> {
    pub fn hint(&self, site: &str, start: usize, severity: Severity) -> Option<Hint> {
        let rest = self.resolver.place(start..self.frame().end);
        hints::find(TABLE, site, self.resolver.text, rest, severity)
    }

    /// Warns of what starts at `start`, unless that lies in the text of the last warning.
    pub fn check(&mut self, site: &str, start: usize) {
        let place = Some(self.resolver.place(start..start));
        if self.warned.contains(&start)
            || self.resolver.reported.len() > MAX_QUESTIONS
            || !self.resolver.reported.insert((place, site.to_owned()))
        {
            return;
        }
        if let Some(hint) = self.hint(site, start, Severity::Warning(Category::Other)) {
            self.warned = start..start + hint.length;
            self.resolver.report(hint.diagnostic);
        }
    }

    /// An atom comes next.
    pub fn check_atom(&mut self) {
        // Typographic quotes start with the byte 0xe2.
        if let [b'\\', b'b' | b'1'..=b'9', ..]
        | [b'^' | b'$' | 0xe2, ..]
        | [b'"', b'[', ..]
        | [b'\'', .., b'\'']
        | [b'.', _, b'?', ..]
        | [b'(' | b'[', _, _, _, _, _, _, b'?', ..] = self.rest().as_bytes()
        {
            self.check("atom", self.at());
        }
    }
}
