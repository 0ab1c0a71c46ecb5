//! Names the generator that a grammar was written for, in place of an error for each of its lines.
//!
//! Only a file with errors is judged, so no working grammar is affected. In `dialects.txt`, a
//! paragraph holds a name, its signs, and notes after `= `. A sign is conditions joined by `&&`:
//! `+text` and `-text` say that the file has or lacks a text, and any other is a pattern, as in
//! [`hints`], that must match at a token, so never within code or a comment. After `^ `, that token
//! must be the first of its line.

use super::scanner::{Kind, Token};
use crate::diagnostic::{Diagnostic, hints};
use crate::source::Place;
use crate::util::iter::PushAll;
use crate::util::text::{first_char, without_end};

/// A dialect shows itself early, and these limits bound the search.
const MAX_TOKENS: usize = 2000;
const MAX_SHOWN_TOKENS: usize = 200;

pub fn recognize(text: &str, tokens: &[Token]) -> Option<Diagnostic> {
    let tokens = &tokens[..tokens.len().min(MAX_TOKENS)];
    for dialect in include_str!("dialects.txt").split("\n\n") {
        let (name, lines) = dialect.split_once('\n')?;
        let (signs, notes) = lines.split_at(lines.find("\n= ").unwrap_or(lines.len()));
        for sign in signs.lines() {
            let Some(at) = find(sign, text, tokens) else {
                continue;
            };
            let message = format!("this grammar looks written for {name}, not for yacc");
            let mut error =
                Diagnostic::error(tokens[at].place, message.replace("for BNF", "in BNF"));
            if name == "grmtools" {
                error.notes.push_all(from_grmtools(text, &tokens[at..]));
            }
            for note in notes.lines() {
                if let Some(note) = note.strip_prefix("= ") {
                    error = error.note(note);
                }
            }
            return Some(error);
        }
    }
    None
}

/// If all conditions of a sign hold, the token at which its first pattern matches.
fn find(sign: &str, text: &str, tokens: &[Token]) -> Option<usize> {
    let mut first = None;
    for condition in sign.split(" && ") {
        let opener = first_char(condition);
        if matches!(opener, '+' | '-') && !condition.contains(' ') {
            if text.contains(&condition[1..]) != (opener == '+') {
                return None;
            }
            continue;
        }
        let pattern = condition.trim_start_matches("^ ");
        // Most signs fail by this, which is much faster.
        for piece in pattern.split(' ') {
            if !matches!(first_char(piece), '⟨' | '¬' | '⏎') && !text.contains(piece) {
                return None;
            }
        }
        first = first.or(Some(tokens.iter().position(|token| {
            let (before, rest) = text.split_at(token.place.start as usize);
            !matches!(token.kind, Kind::Blank | Kind::Comment | Kind::Epilogue)
                && (opener != '^'
                    || before.is_empty()
                    || without_end(before, |c| c == ' ' || c == '\t').ends_with('\n'))
                && hints::matches(pattern, rest)
        })?));
    }
    first
}

/// The rule `Name -> Type: ...;` at the start of `tokens`, as it is written in yacc.
fn from_grmtools(text: &str, tokens: &[Token]) -> Option<String> {
    let Place { start, end, .. } = tokens[0].place;
    let name = &text[start as usize..end as usize];
    let after = text[end as usize..].trim_start().strip_prefix("->")?;
    let length = after.replace("::", "..").find(':')?;
    let (rust_type, mut at) = (after[..length].trim(), text.len() - after.len() + length);
    let mut shown = format!("here the rule is written\n%type <{rust_type}> {name}\n%%\n{name}");
    for token in &tokens[..tokens.len().min(MAX_SHOWN_TOKENS)] {
        let Some(written) = text.get(at..token.place.end as usize) else {
            continue;
        };
        at += written.len();
        shown += &match token.kind {
            Kind::String(_) if written.starts_with('\'') => written.replace("'", "\""),
            _ => written.replace("$span", "@$"),
        };
        if token.kind == Kind::Mark(';') {
            break;
        }
    }
    Some(shown)
}
