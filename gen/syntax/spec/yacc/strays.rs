//! Text that yacc has no token for: the notations of textbooks, and what word processors leave.
//!
//! Each is reported once however often it stands, and is then read as what its fix makes of it, so
//! that no other error follows from it.

use super::scanner::{Kind, Scanner};
use crate::diagnostic::{Diagnostic, Edit, Severity, hints};

const SINGLE_QUOTES: [char; 6] = ['‘', '’', '‚', '\u{91}', '\u{92}', '\''];
const DOUBLE_QUOTES: [char; 6] = ['“', '”', '„', '\u{93}', '\u{94}', '"'];
const PRIMES: [char; 4] = ['\'', '’', '′', '″'];

impl Scanner<'_> {
    /// Reads an arrow, a comment, a class or an operator of `hints.txt`, if one comes next.
    pub fn notation(&mut self) -> bool {
        let is_precedence = matches!(
            self.directive,
            "%left" | "%right" | "%nonassoc" | "%precedence"
        );
        let rest = self.place(self.at..self.text.len());
        let find = |site| {
            hints::find(
                include_str!("hints.txt"),
                site,
                self.text,
                rest,
                Severity::Error,
            )
        };
        let hint = find(if self.has_rules {
            "rules"
        } else {
            "declarations"
        });
        let Some(hint) = hint.or_else(|| find("precedence").filter(|_| is_precedence)) else {
            return false;
        };
        let written = &self.text[self.at..][..hint.length];
        match hint.replacement.chars().next() {
            Some(':') => self.token(Kind::Mark(':'), hint.length),
            Some('/') if written.starts_with('(') => self.token(Kind::Skipped, hint.length),
            Some('/') => self.token(Kind::Comment, self.line_end() - self.at),
            Some('\'') => self.token(
                Kind::Character(written.chars().next().unwrap_or_default()),
                hint.length,
            ),
            _ => self.token(Kind::String(written.to_owned()), hint.length),
        }
        self.report(hint.diagnostic);
        true
    }

    /// The length of a name together with the primes after it, as in `E'`.
    pub fn with_primes(&mut self, length: usize) -> usize {
        let rest = &self.text[self.at + length..];
        let after = rest.trim_start_matches(PRIMES);
        let (mut next, primes) = (after.chars(), &rest[..rest.len() - after.len()]);
        // `a';'` is a name and a literal.
        let is_primed = !primes.is_empty()
            && next.next().is_none_or(|it| " \t\n:;|)-=→".contains(it))
            && (self.has_primes || next.next() != Some('\''));
        if !is_primed {
            return length;
        }
        self.has_primes = true;
        let place = self.place(self.at + length..self.at + length + primes.len());
        let suffix = "_prime".repeat(primes.replace('″', "''").chars().count());
        let error = Diagnostic::error(place, "a name cannot have a prime");
        self.report(error.write(place, &suffix));
        length + primes.len()
    }

    pub fn stray(&mut self) {
        let rest = &self.text[self.at..];
        let stray = rest.chars().next().unwrap_or_default();
        let place = self.place(self.at..self.at + stray.len_utf8());
        let number = format!("U+{:04X}", u32::from(stray));
        for quotes in [SINGLE_QUOTES, DOUBLE_QUOTES] {
            if quotes.contains(&stray) {
                self.literal(quotes[5], &quotes);
                let mut edits = vec![Edit::replace(place, quotes[5])];
                if let Some(token) = self.out.tokens.last().filter(|it| it.place >= place) {
                    let closer = self.place(token.inner.end as usize..self.at);
                    edits.push(Edit::replace(closer, quotes[5]));
                }
                let error = Diagnostic::error(place, format!("typographic quote ({number})"));
                return self
                    .report(error.fix(format!("write the plain quote {}", quotes[5]), edits));
            }
        }
        let (message, mended) = match stray {
            '\u{a0}' | '\u{2007}' | '\u{202f}' => {
                let message = format!("no-break space ({number}) in place of a blank");
                (message, Some(" "))
            }
            '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => {
                (format!("invisible character ({number})"), Some(""))
            }
            _ if stray.is_whitespace() => {
                let message = format!("unusual space ({number}) in place of a blank");
                (message, Some(" "))
            }
            _ if stray.is_control() => (format!("control character ({number})"), None),
            '}' => ("`}` closes no brace".to_owned(), None),
            _ if self.notation() => return,
            _ if stray.is_ascii() => (format!("unexpected `{stray}`"), None),
            _ => (format!("unexpected `{stray}` ({number})"), None),
        };
        let run = self.at..self.text.len() - rest.trim_start_matches(stray).len();
        let error = Diagnostic::error(place, message);
        self.report(match mended {
            Some(text) => error.write(self.place(run.clone()), text),
            None => error,
        });
        self.at = run.end;
    }
}
