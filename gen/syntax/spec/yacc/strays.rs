//! Text that yacc has no token for: the notations of textbooks, and what word processors leave.
//!
//! Each is reported once however often it stands, and is then read as what its fix makes of it, so
//! that no other error follows from it.

use super::scanner::{Kind, Scanner};
use crate::diagnostic::{Diagnostic, Edit, Severity, hints};
use crate::source::Place;
use crate::util::text::{first_char, is_among, without_start};

const HINTS: &str = include_str!("hints.txt");
const QUOTES: [&str; 2] = ["‘’‚\u{91}\u{92}'", "“”„\u{93}\u{94}\""];

impl Scanner<'_> {
    /// Reads an arrow, a comment, a class or an operator of `hints.txt`, if one comes next.
    pub fn notation(&mut self) -> bool {
        let is_precedence = is_among("%left %right %nonassoc %precedence", self.directive);
        let rest = self.place(self.at..self.text.len());
        let find = |site| hints::find(HINTS, site, self.text, rest, Severity::Error);
        let mut hint = match self.has_rules {
            true => find("rules"),
            false => find("declarations"),
        };
        if hint.is_none() && is_precedence {
            hint = find("precedence");
        }
        let Some(hint) = hint else { return false };
        let (written, length) = (&self.text[self.at..][..hint.length], hint.length);
        let (kind, length) = match first_char(&hint.replacement) {
            ':' => (Kind::Mark(':'), length),
            '/' if written.starts_with('(') => (Kind::Skipped, length),
            '/' => (Kind::Comment, self.line_end() - self.at),
            '\'' => (Kind::Character(first_char(written)), length),
            _ => (Kind::String(written.to_owned()), length),
        };
        self.token(kind, length);
        self.report(hint.diagnostic);
        true
    }

    /// The length of a name together with the primes after it, as in `E'`.
    pub fn with_primes(&mut self, length: usize) -> usize {
        let rest = &self.text[self.at + length..];
        let after = without_start(rest, |c| matches!(c, '\'' | '’' | '′' | '″'));
        let (mut next, primes) = (after.chars(), &rest[..rest.len() - after.len()]);
        // `a';'` is a name and a literal.
        let is_primed = !primes.is_empty()
            && " \t\n:;|)-=→".contains(next.next().unwrap_or(' '))
            && (self.has_primes || next.next() != Some('\''));
        if !is_primed {
            return length;
        }
        self.has_primes = true;
        let place = self.place(self.at + length..self.at + length + primes.len());
        let suffix = "_prime".repeat(primes.replace("″", "''").chars().count());
        let error = Diagnostic::error(place, "a name cannot have a prime");
        self.report(error.write(place, &suffix));
        length + primes.len()
    }

    pub fn stray(&mut self) {
        let rest = &self.text[self.at..];
        let stray = first_char(rest);
        let place = self.place(self.at..self.at + stray.len_utf8());
        let number = &format!(" (U+{:04X})", u32::from(stray));
        if let Some(quotes) = QUOTES.iter().find(|it| it.contains(stray)) {
            return self.typographic(quotes, place, number);
        }
        let unexpected = format!("unexpected `{stray}`");
        let (what, mended) = match stray {
            '\u{a0}' | '\u{2007}' | '\u{202f}' => ("no-break space", Some(" ")),
            '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => {
                ("invisible character", Some(""))
            }
            _ if stray.is_whitespace() => ("unusual space", Some(" ")),
            _ if stray.is_control() => ("control character", None),
            '}' => ("`}` closes no brace", None),
            _ if self.notation() => return,
            _ => (unexpected.as_str(), None),
        };
        let mut error = Diagnostic::error(place, what);
        if !stray.is_ascii_graphic() {
            error.message += number;
        }
        if mended == Some(" ") {
            error.message += " in place of a blank";
        }
        let end = self.text.len() - rest.trim_start_matches(stray).len();
        if let Some(text) = mended {
            error = error.write(self.place(self.at..end), text);
        }
        self.report(error);
        self.at = end;
    }

    /// Reads a literal that opens at `place` with one of `quotes`, the last of which is the plain one.
    fn typographic(&mut self, quotes: &str, place: Place, number: &str) {
        let plain = &quotes[quotes.len() - 1..];
        self.literal(quotes);
        let mut edits = vec![Edit::replace(place, plain)];
        if let Some(token) = self.out.tokens.last()
            && token.place >= place
        {
            let closer = self.place(token.inner.end as usize..self.at);
            edits.push(Edit::replace(closer, plain));
        }
        let error = Diagnostic::error(place, format!("typographic quote{number}"));
        self.report(error.fix(format!("write the plain quote {plain}"), edits));
    }
}
