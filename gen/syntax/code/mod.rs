//! Splits the user's code into tokens. It may be Rust, C, C++, Java or Go.

use crate::util::iter::Gather;
use crate::util::text::{first_char, line_end, run_length, without_start};

pub mod bindings;
mod edits;
pub mod exits;
mod foreign;
#[cfg(test)]
mod tests;
pub mod tree;
pub mod types;
mod variables;

pub use foreign::{foreign_language, foreign_sign};

// A search that fails has read all the rest, so these limits are what keeps reading linear.
const MAX_UNCLOSED: usize = 16;
const MAX_COMMENT_DEPTH: usize = 16;
const MAX_CHARACTER_BYTES: usize = 32;

/// The languages differ in ways that no look at a token settles: in Rust, comments nest and
/// strings span lines, while in C a backslash joins any line to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    Rust,
    CFamily,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An identifier or a keyword, raw (`r#type`) or not.
    Word,
    Number,
    Lifetime,
    Character,
    String,
    Comment,
    /// Any other single character.
    Punctuation,
    /// The opening of a string or comment that never closes. Reading goes on after the first few.
    Unclosed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    /// 1 for an opening bracket, -1 for a closing one, and otherwise 0.
    pub fn nesting(&self) -> i32 {
        match self.text.as_bytes() {
            [b'(' | b'[' | b'{'] => 1,
            [b')' | b']' | b'}'] => -1,
            _ => 0,
        }
    }
}

/// The tokens of `text`, blanks left out.
#[derive(Clone)]
pub struct Tokens<'a> {
    text: &'a str,
    at: usize,
    dialect: Dialect,
    unclosed: usize,
}

/// The tokens of code, without its comments.
pub fn code_tokens(text: &str, dialect: Dialect) -> Vec<Token<'_>> {
    Tokens::new(text, 0, dialect).filter_vec(|token| token.kind != Kind::Comment)
}

pub fn rust_tokens(text: &str) -> Vec<Token<'_>> {
    code_tokens(text, Dialect::Rust)
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, start: usize, dialect: Dialect) -> Self {
        Self {
            text,
            at: start,
            dialect,
            unclosed: 0,
        }
    }

    /// The next token that is no comment.
    fn next_in_code(&mut self) -> Option<Token<'a>> {
        self.find(|token| token.kind != Kind::Comment)
    }

    /// The kind and the length of the token that `rest` starts with.
    fn measure(&self, rest: &str) -> (Kind, usize) {
        let is_rust = matches!(self.dialect, Dialect::Rust);
        match rest.as_bytes() {
            [b'/', ..] if !is_rust => c_comment(rest),
            [b'/', b'/', ..] => (Kind::Comment, line_end(rest, 0)),
            [b'/', b'*', ..] => closed(Kind::Comment, self.block_comment(rest), 2),
            [b'"', ..] if is_rust => closed(Kind::String, rust_string(rest), 1),
            [b'"', b'"', b'"', b'\n', ..] => closed(Kind::String, end_of(rest, 3, "\"\"\""), 3),
            [b'"', ..] => closed(Kind::String, quoted(rest.as_bytes()), 1),
            [b'`', ..] => match end_of(rest, 1, "`") {
                Some(length) => (Kind::String, length),
                None => (Kind::Punctuation, 1),
            },
            [b'\'', ..] => apostrophe(rest),
            [b'0'..=b'9', ..] => (Kind::Number, number(rest)),
            _ => match word_length(rest) {
                0 => (Kind::Punctuation, first_char(rest).len_utf8()),
                length => word_or_raw_string(rest, length),
            },
        }
    }

    fn block_comment(&self, rest: &str) -> Option<usize> {
        let (bytes, mut at, mut depth) = (rest.as_bytes(), 2, 1);
        while depth <= MAX_COMMENT_DEPTH && at + 1 < bytes.len() {
            match (bytes[at], bytes[at + 1]) {
                (b'*', b'/') if depth == 1 => return Some(at + 2),
                (b'*', b'/') => (depth, at) = (depth - 1, at + 2),
                (b'/', b'*') => (depth, at) = (depth + 1, at + 2),
                _ => at += 1,
            }
        }
        end_of(rest, 2, "*/")
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let bytes = self.text.as_bytes();
        while self.at < bytes.len() && matches!(bytes[self.at], b' ' | b'\t'..=b'\r') {
            self.at += 1;
        }
        if self.at >= bytes.len() || self.unclosed == MAX_UNCLOSED {
            return None;
        }
        let (start, rest) = (self.at, &self.text[self.at..]);
        let (kind, length) = self.measure(rest);
        self.at += length;
        self.unclosed += usize::from(kind == Kind::Unclosed);
        Some(Token {
            kind,
            text: &rest[..length],
            start,
        })
    }
}

/// A token of this `length` if it closes, and otherwise its opening.
fn closed(kind: Kind, length: Option<usize>, opening: usize) -> (Kind, usize) {
    length.map_or((Kind::Unclosed, opening), |length| (kind, length))
}

/// The token at a `/` in C, where a backslash at the end of a line joins it to the next.
fn c_comment(text: &str) -> (Kind, usize) {
    let (bytes, mut at, mut opener, mut last) = (text.as_bytes(), 1, None, 0);
    while at < bytes.len() {
        let byte = bytes[at];
        at += 1;
        if byte == b'\\'
            && let Some(next) =
                without_start(&text[at..], |c| matches!(c, ' ' | '\t')).strip_prefix('\n')
            && !next.starts_with('%')
        {
            at = text.len() - next.len();
            continue;
        }
        match (opener, last, byte) {
            (None, _, b'/' | b'*') => opener = Some(byte),
            (None, ..) => break,
            (Some(b'/'), _, b'\n') => return (Kind::Comment, at - 1),
            (Some(b'*'), b'*', b'/') => return (Kind::Comment, at),
            _ => last = byte,
        }
    }
    match opener {
        Some(b'/') => (Kind::Comment, at),
        Some(_) => (Kind::Unclosed, 2),
        None => (Kind::Punctuation, 1),
    }
}

fn end_of(text: &str, from: usize, closer: &str) -> Option<usize> {
    Some(from + text[from..].find(closer)? + closer.len())
}

fn word_length(text: &str) -> usize {
    let (bytes, mut at) = (text.as_bytes(), 0);
    while at < bytes.len() && matches!(bytes[at], b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_') {
        at += 1;
    }
    if at == bytes.len() || bytes[at] < 0x80 {
        return at;
    }
    run_length(text, |c| c.is_alphanumeric() || c == '_')
}

/// Takes in C++'s digit separators (`1'000`).
fn number(text: &str) -> usize {
    let mut length = word_length(text);
    while matches!(text.as_bytes()[length..], [b'\'', digit, ..] if digit.is_ascii_hexdigit()) {
        length += 1 + word_length(&text[length + 1..]);
    }
    length
}

/// It may span lines, and in generated code it may be a table of megabytes.
fn rust_string(text: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        at += text[at..].find('"')? + 1;
        let mut escapes = 0;
        while text.as_bytes()[at - 2 - escapes] == b'\\' {
            escapes += 1;
        }
        if escapes % 2 == 0 {
            return Some(at);
        }
    }
}

/// The length of a literal that its first byte opens and closes, in one line.
fn quoted(bytes: &[u8]) -> Option<usize> {
    let mut at = 1;
    while at < bytes.len() {
        match bytes[at] {
            b'\\' => at += 2,
            b'\n' => return None,
            byte if byte == bytes[0] => return Some(at + 1),
            _ => at += 1,
        }
    }
    None
}

/// Tells `'a'`, `'\n'` and C's `'ab'` from the lifetime `'a`.
fn apostrophe(text: &str) -> (Kind, usize) {
    match word_length(&text[1..]) {
        0 => match quoted(&text.as_bytes()[..text.len().min(MAX_CHARACTER_BYTES)]) {
            Some(length) => (Kind::Character, length),
            None => (Kind::Punctuation, 1),
        },
        length if text[1 + length..].starts_with('\'') => (Kind::Character, length + 2),
        length => (Kind::Lifetime, length + 1),
    }
}

fn word_or_raw_string(text: &str, length: usize) -> (Kind, usize) {
    let (word, after) = text.split_at(length);
    if !matches!(after.as_bytes(), [b'"' | b'#', ..]) {
        return (Kind::Word, length);
    }
    let hashes = run_length(after, |c| c == '#');
    let (opening, closer) = match word {
        "r" | "br" | "cr" if after[hashes..].starts_with('"') => {
            (hashes + 1, format!("\"{}", &after[..hashes]))
        }
        "r" if hashes == 1 => return (Kind::Word, 2 + word_length(&after[1..])),
        "R" | "LR" | "uR" | "UR" | "u8R" if hashes == 0 => {
            let start = &after.as_bytes()[..after.len().min(18)];
            match start.iter().position(|&byte| byte == b'(') {
                Some(parenthesis) => (parenthesis + 1, format!("){}\"", &after[1..parenthesis])),
                None => return (Kind::Word, length),
            }
        }
        _ => return (Kind::Word, length),
    };
    let opening = length + opening;
    closed(Kind::String, end_of(text, opening, &closer), opening)
}
