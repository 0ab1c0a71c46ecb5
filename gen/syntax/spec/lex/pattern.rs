//! Finds where a pattern ends, and the references in it.
//!
//! That takes only quotes, brackets, escapes and the groups in which blanks do not count.

use super::Lexeme;
use super::reader::{NO_BREAK_SPACES, Reader, is_blank, is_comment, name_length};
use crate::source::Place;
use crate::util::text::{run_length, without_end};

impl Reader<'_> {
    /// Reads a pattern up to a blank or to `end`. Tells whether it was whole: otherwise reading
    /// stops before the faulty part, and the model will say what is wrong with that.
    pub fn pattern(&mut self, end: usize, mut skips_blanks: bool) -> bool {
        let (mut start, mut outer) = (self.at, Vec::new());
        let is_whole = loop {
            let rest = &self.text[self.at..end];
            let closed = |closer: &str| Some(rest[2..].find(closer)? + 2 + closer.len());
            let length = match rest.chars().next() {
                None => break true,
                Some(c) if is_blank(c) || c == '\n' => match skips_blanks {
                    true if !rest.starts_with("\n%%") => Some(1),
                    _ => break true,
                },
                Some('/') if skips_blanks && rest.starts_with("/*") => closed("*/"),
                Some('(') if rest.starts_with("(?#") => closed(")"),
                Some('(') => {
                    outer.push(skips_blanks);
                    skips_blanks = x_flag(rest).unwrap_or(skips_blanks);
                    Some(1)
                }
                Some(')') => {
                    skips_blanks = outer.pop().unwrap_or(skips_blanks);
                    Some(1)
                }
                Some('"') => quoted_length(rest),
                Some('[') => class_length(rest),
                Some('{') => match (name_length(&rest[1..]), &rest.as_bytes()[1..]) {
                    (0, [b'0'..=b'9', ..] | [b'-' | b'+', b'}', ..]) => Some(1),
                    (length @ 1.., after) if matches!(after[length..], [b'}', ..]) => {
                        self.mark(Lexeme::Pattern, start);
                        self.take(Lexeme::Reference, length + 2);
                        start = self.at;
                        Some(0)
                    }
                    _ => None,
                },
                Some(c) if NO_BREAK_SPACES.contains(&c) => None,
                Some(_) if has_braces(rest) => {
                    let at = run_length(rest, |c| c != '}' && c != '\n');
                    rest[at..].starts_with('}').then_some(at + 1)
                }
                Some(_) => unit_length(rest),
            };
            let Some(length) = length else { break false };
            self.at += length;
        };
        self.mark(Lexeme::Pattern, start);
        is_whole
    }

    /// Reads the rest of a definition's line, and gives its pattern.
    pub fn definition_pattern(&mut self) -> Place {
        let (start, end) = (self.at, self.line_end(self.at));
        let is_whole = self.pattern(end, false);
        let rest = self.line_content();
        // Blanks are no fault in a definition that is used only within `(?x:...)`.
        if !(is_whole && (rest.is_empty() || is_comment(rest)) || self.pattern(end, true)) {
            self.take(Lexeme::Pattern, end - self.at);
        }
        let pattern = self.place(start..self.at);
        self.take_while(is_blank);
        self.take(Lexeme::Comment, end - self.at);
        pattern
    }
}

/// What the `(?ix-s:` at the start of `text` says of blanks.
fn x_flag(text: &str) -> Option<bool> {
    let flags = text.strip_prefix("(?")?;
    let length = run_length(flags, |c| "isxISX-".contains(c));
    let through_x = without_end(&flags[..length], |c| c != 'x' && c != 'X');
    (length < flags.len() && !through_x.is_empty()).then_some(!through_x.contains('-'))
}

/// Whether `text` starts with `\p{Name}` or `\u{e9}`.
fn has_braces(text: &str) -> bool {
    matches!(text.as_bytes(), [b'\\', b'p' | b'P' | b'u', b'{', ..])
}

/// The length of one character, with the `\` before it. `None` at the end of the line.
fn unit_length(text: &str) -> Option<usize> {
    let escape = usize::from(text.starts_with('\\'));
    let character = text[escape..].chars().next()?;
    (character != '\n').then_some(escape + character.len_utf8())
}

fn quoted_length(text: &str) -> Option<usize> {
    let mut at = 1;
    while !text[at..].starts_with('"') {
        at += unit_length(&text[at..])?;
    }
    Some(at + 1)
}

fn class_length(text: &str) -> Option<usize> {
    // A `]` in the first place is a member.
    let first = 1 + usize::from(text[1..].starts_with('^'));
    let mut at = first;
    while at == first || !text[at..].starts_with(']') {
        if let Some(name) = text[at..].strip_prefix("[:")
            && let length @ 1.. = run_length(name, |c| c.is_ascii_alphabetic() || c == '^')
            && name[length..].starts_with(":]")
        {
            at += length + 4;
        } else {
            at += unit_length(&text[at..])?;
        }
    }
    Some(at + 1)
}
