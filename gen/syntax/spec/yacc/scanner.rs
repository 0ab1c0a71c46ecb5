//! Splits a grammar into tokens that add up to its whole text.
//!
//! A piece of the user's code is one token. Its end is found by counting braces outside strings
//! and comments, which Rust and C delimit differently, so a file may be scanned both ways.

use super::literal::unescape;
use crate::code::{self, Dialect};
use crate::diagnostic::{Category, Diagnostic, Severity};
use crate::source::{File, FileId, Place};
use crate::util::text::{closing_angle, first_char, last_char, line_end, run_length};
use std::ops::Range;

/// Past this many errors a file is taken to be no grammar.
pub const MAX_ERRORS: usize = 100;
/// Each unclosed delimiter costs a look at the rest of the file.
const MAX_UNCLOSED: usize = 5;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Number(u32),
    Character(char),
    String(String),
    Tag,
    Braced,
    /// `%?{ }`.
    Predicate,
    /// `%{ %}`.
    Prologue,
    Epilogue,
    Directive,
    /// `%%`.
    Divider,
    Mark(char),
    Blank,
    /// Also a `#line`.
    Comment,
    /// Text that was passed over after an error.
    Skipped,
    /// What the parser sees after the last token. No file holds it.
    End,
}

impl Kind {
    /// Whether the parser passes over it.
    pub fn is_trivia(&self) -> bool {
        matches!(self, Self::Blank | Self::Comment | Self::Skipped)
    }
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub place: Place,
    /// Without its delimiters.
    pub inner: Place,
}

#[derive(Default)]
pub struct Scanned {
    pub tokens: Vec<Token>,
    pub dialect: Dialect,
    pub diagnostics: Vec<Diagnostic>,
    pub errors: usize,
    pub has_gaps: bool,
}

/// Reads code as the dialect that it seems to be, and as the other if that has fewer faults. Code
/// that can be Rust is read as Rust.
pub fn scan(id: FileId, file: &File) -> Scanned {
    let guess = Dialect::guess(&file.text);
    let first = Scanner::run(id, file, guess, false);
    let is_foreign = |it: &Token| {
        matches!(it.kind, Kind::Braced | Kind::Prologue | Kind::Epilogue)
            && code::foreign_sign(&file.text[it.inner.range()]).is_some()
    };
    if first.errors == 0 && (guess == Dialect::Rust || first.tokens.iter().any(is_foreign)) {
        return first;
    }
    let (rust, c_family) = match guess {
        Dialect::Rust => (first, Scanner::run(id, file, Dialect::CFamily, false)),
        Dialect::CFamily => (Scanner::run(id, file, Dialect::Rust, false), first),
    };
    // On a tie: a string that ends with its line shows best where a quote is missing.
    if rust.errors == 0 || rust.errors < c_family.errors {
        rust
    } else {
        c_family
    }
}

#[derive(Default)]
pub struct Scanner<'a> {
    id: FileId,
    legacy_bytes: &'a [u32],
    pub text: &'a str,
    pub at: usize,
    /// The end of the last token.
    kept: usize,
    dividers: usize,
    unclosed: usize,
    /// Whether a `:` has been seen.
    pub has_rules: bool,
    /// Whether some name has a prime, so that a quote after any name is taken for one.
    pub has_primes: bool,
    /// The last one.
    pub directive: &'a str,
    pub out: Scanned,
}

impl<'a> Scanner<'a> {
    fn run(id: FileId, file: &'a File, dialect: Dialect, has_primes: bool) -> Scanned {
        let (text, mut scanner) = (file.text.as_str(), Self::default());
        (scanner.id, scanner.text, scanner.legacy_bytes) = (id, text, &file.legacy_bytes);
        (scanner.out.dialect, scanner.has_primes) = (dialect, has_primes);
        while scanner.at < text.len() {
            scanner.step();
            if scanner.out.errors >= MAX_ERRORS || scanner.unclosed >= MAX_UNCLOSED {
                scanner.give_up();
            }
        }
        if scanner.has_primes && !has_primes {
            return Self::run(id, file, dialect, true);
        }
        scanner.keep_skipped();
        scanner.out
    }

    fn step(&mut self) {
        let rest = &self.text[self.at..];
        match rest.as_bytes() {
            [b' ' | b'\t'..=b'\r', ..] => self.token(Kind::Blank, blank_length(rest.as_bytes())),
            [b'/', b'/', ..] | [b'#', b'l', b'i', b'n', b'e', b' ', ..] => {
                self.token(Kind::Comment, line_end(rest, 0))
            }

            [b'/', b'*', ..] => match rest[2..].find("*/") {
                Some(length) => self.token(Kind::Comment, length + 4),
                None => {
                    self.unclosed(self.at..self.at + 2, "comment", "*/");
                    self.give_up();
                }
            },
            [b'%', b'%', ..] => self.divider(),
            [b'%', b'{', ..] => self.prologue(),
            [b'%', b'?', ..] if rest[2..].trim_start().starts_with('{') => {
                self.braced(Kind::Predicate, rest.len() - rest[2..].trim_start().len());
            }
            [b'%', b'a'..=b'z' | b'A'..=b'Z', ..] => {
                self.directive = &rest[..1 + name_length(&rest[1..])];
                self.token(Kind::Directive, self.directive.len());
            }
            [b'{', ..] => self.braced(Kind::Braced, 0),
            [b':', b':' | b'=', ..]
            | [b'=', ..]
            | [b'(', b'*', ..]
            | [b'<', b' ' | b'-' | b'<' | b'=', ..]
            | [b'[', _, b'-', ..]
                if self.notation() => {}
            [b'<', ..] => self.tag(),
            [b'\'', ..] => self.literal("'"),
            [b'"', ..] => self.literal("\""),
            [b'0'..=b'9', ..] => self.number(),
            &[mark, ..] if b":;|=,()[]?*+".contains(&mark) => {
                self.token(Kind::Mark(mark.into()), 1)
            }
            _ => match name_length(rest) {
                length if length == 0 || rest.starts_with('-') => self.stray(),
                length => {
                    self.warn_of_legacy_bytes(self.at..self.at + length);
                    let length = self.with_primes(length);
                    self.token(Kind::Name, length);
                }
            },
        }
    }

    pub fn place(&self, range: Range<usize>) -> Place {
        Place::new(self.id, range)
    }

    pub fn line_end(&self) -> usize {
        line_end(self.text, self.at)
    }

    pub fn token(&mut self, kind: Kind, length: usize) {
        self.delimited(kind, self.at..self.at + length, self.at + length);
    }

    fn delimited(&mut self, kind: Kind, inner: Range<usize>, end: usize) {
        self.keep_skipped();
        self.has_rules |= matches!(kind, Kind::Mark(':'));
        let (place, inner) = (self.place(self.at..end), self.place(inner));
        self.out.tokens.push(Token { kind, place, inner });
        (self.at, self.kept) = (end, end);
    }

    fn keep_skipped(&mut self) {
        if self.kept < self.at {
            let (kind, place) = (Kind::Skipped, self.place(self.kept..self.at));
            let inner = place;
            self.out.tokens.push(Token { kind, place, inner });
        }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        let is_error = diagnostic.severity == Severity::Error;
        self.out.errors += usize::from(diagnostic.gather(&mut self.out.diagnostics) && is_error);
    }

    fn unclosed(&mut self, opening: Range<usize>, what: &str, closer: &str) {
        let error = Diagnostic::new(Severity::Error, format!("unclosed {what}"));
        let label = format!("opened here, and no `{closer}` closes it");
        self.report(error.label(self.place(opening), label));
        self.unclosed += 1;
    }

    fn give_up(&mut self) {
        self.at = self.text.len();
        self.out.has_gaps = true;
    }

    fn divider(&mut self) {
        self.token(Kind::Divider, 2);
        self.dividers += 1;
        if self.dividers == 2 && self.at < self.text.len() {
            self.token(Kind::Epilogue, self.text.len() - self.at);
        }
    }

    fn number(&mut self) {
        let word = &self.text[self.at..][..name_length(&self.text[self.at..])];
        let (digits, radix) = match word.as_bytes() {
            [b'0', b'x' | b'X', ..] => (&word[2..], 16),
            _ => (word, 10),
        };
        match i32::from_str_radix(digits, radix) {
            Ok(value @ 0..) => self.token(Kind::Number(value as u32), word.len()),
            _ => {
                let place = self.place(self.at..self.at + word.len());
                let message = format!("`{word}` is neither a name nor a number below 2^31");
                self.report(Diagnostic::error(place, message));
                self.at += word.len();
            }
        }
    }

    fn tag(&mut self) {
        if let Some(end) = closing_angle(self.text, self.at, |it| matches!(it, [b'\n', b'%', ..])) {
            return self.delimited(Kind::Tag, self.at + 1..end, end + 1);
        }
        self.unclosed(self.at..self.at + 1, "type", ">");
        let line = &self.text[self.at..self.line_end()];
        let length = match line.rfind('>') {
            Some(at) => at + 1,
            None => run_length(line, |c| c != ' ' && c != '\t'),
        };
        self.token(Kind::Tag, length);
    }

    /// `closers` are the quotes that end the literal, and the last of them is the plain one.
    pub fn literal(&mut self, closers: &str) {
        let quote = &closers[closers.len() - 1..];
        let start = self.at + first_char(&self.text[self.at..]).len_utf8();
        let mut characters = self.text[start..].char_indices();
        let (end, closer) = loop {
            match characters.next() {
                Some((_, '\\')) => drop(characters.next()),
                Some((at, it)) if closers.contains(it) => break (start + at, it),
                None | Some((_, '\n')) => {
                    let what = if quote == "\"" { "string" } else { "literal" };
                    self.unclosed(self.at..start, what, quote);
                    self.out.has_gaps = true;
                    self.at = self.line_end();
                    return;
                }
                _ => {}
            }
        };
        self.warn_of_legacy_bytes(start..end);
        let after = end + closer.len_utf8();
        let kind = self.literal_kind(quote, start..end, after);
        self.delimited(kind, start..end, after);
    }

    fn literal_kind(&mut self, quote: &str, inner: Range<usize>, end: usize) -> Kind {
        let written = &self.text[inner.clone()];
        let value = unescape(written).unwrap_or_else(|bad| {
            let place = self.place(inner.start + bad.start..inner.start + bad.end);
            let error = Diagnostic::error(place, format!("invalid escape `{}`", &written[bad]));
            self.report(error.note("escapes are C's and `\\u{...}`, and none may be zero"));
            "?".to_owned()
        });
        if quote == "'" {
            let character = first_char(&value);
            if character.len_utf8() == value.len() {
                return Kind::Character(character);
            }
            self.report_no_character(written, end);
        }
        Kind::String(value)
    }

    fn report_no_character(&mut self, written: &str, end: usize) {
        let place = self.place(self.at..end);
        let is_alone = matches!(last_char(self.text[..self.at].trim_end()), ':' | '|')
            && matches!(first_char(self.text[end..].trim_start()), '|' | ';');
        let fault = match written {
            "" => "empty character literal",
            _ => "more than one character in a character literal",
        };
        let error = Diagnostic::error(place, fault);
        self.report(match written {
            "" if is_alone => error.write(place, "%empty"),
            _ if written.is_empty() || written.contains('"') => error,
            _ => error.write(place, &format!("\"{written}\"")),
        });
    }

    fn warn_of_legacy_bytes(&mut self, range: Range<usize>) {
        let offsets = self.legacy_bytes;
        let next = offsets.get(offsets.partition_point(|&at| (at as usize) < range.start));
        if matches!(next, Some(&at) if (at as usize) < range.end) {
            let message = "this text is not UTF-8, and is read as Latin-1";
            let warning = Diagnostic::warning(Category::Other, self.place(range), message);
            self.report(warning.note("save the spec as UTF-8"));
        }
    }

    /// Finds the first token from `start` that `ends` the code, and reports unclosed strings.
    fn code_end(&mut self, start: usize, ends: &mut dyn FnMut(&[u8]) -> bool) -> Option<usize> {
        for token in code::Tokens::new(self.text, start, self.out.dialect) {
            let range = token.start..token.end();
            match token.kind {
                code::Kind::Punctuation if ends(&self.text.as_bytes()[token.start..]) => {
                    return Some(token.start);
                }
                code::Kind::Unclosed if token.text == "/*" => {
                    self.unclosed(range, "comment", "*/");
                    self.unclosed = MAX_UNCLOSED;
                }
                code::Kind::Unclosed => self.unclosed(range, "string", "\""),
                code::Kind::String | code::Kind::Character => self.warn_of_legacy_bytes(range),
                _ => {}
            }
            if self.unclosed >= MAX_UNCLOSED {
                return Some(token.start);
            }
        }
        None
    }

    fn braced(&mut self, kind: Kind, brace: usize) {
        let (start, mut depth) = (self.at + brace + 1, 1);
        // Most actions have no literal, comment or brace in them, and need not be split into tokens.
        let (bytes, mut at) = (self.text.as_bytes(), start);
        while at < bytes.len() && !matches!(bytes[at], b'{' | b'}' | b'"' | b'\'' | b'`' | b'/') {
            at += 1;
        }
        if matches!(bytes[at..], [b'}', ..]) {
            return self.delimited(kind, start..at, at + 1);
        }
        let end = self.code_end(start, &mut |rest| {
            depth += i32::from(rest[0] == b'{') - i32::from(rest[0] == b'}');
            depth == 0
        });
        match end {
            Some(end) => self.delimited(kind, start..end, end + 1),
            None => {
                self.unclosed(start - 1..start, "brace", "}");
                self.skip_unclosed(kind, start, starts_grammar_line);
            }
        }
    }

    fn prologue(&mut self) {
        let start = self.at + 2;
        let end = self.code_end(start, &mut |rest| {
            matches!(rest, [b'%', b'}', ..] | [b'%', b'{', b'\n', ..])
        });
        match end {
            Some(end) if self.text[end..].starts_with("%}") => {
                self.delimited(Kind::Prologue, start..end, end + 2)
            }
            // What is unclosed is a string or a comment.
            _ if self.unclosed >= MAX_UNCLOSED => {}
            _ => {
                self.unclosed(self.at..start, "`%{`", "%}");
                self.skip_unclosed(Kind::Prologue, start, |line| line.starts_with('%'));
            }
        }
    }

    /// Gives code that never closes an empty token, and goes on at a line that looks like grammar.
    fn skip_unclosed(&mut self, kind: Kind, start: usize, resumes: fn(&str) -> bool) {
        self.delimited(kind, start..start, start);
        self.at = self.line_end();
        while self.at < self.text.len() {
            let end = self.text.len().min(self.line_end() + 1);
            if resumes(&self.text[self.at..end]) {
                break;
            }
            self.at = end;
        }
    }
}

fn blank_length(bytes: &[u8]) -> usize {
    let mut at = 0;
    while at < bytes.len() && matches!(bytes[at], b' ' | b'\t'..=b'\r') {
        at += 1;
    }
    at
}

pub fn name_length(text: &str) -> usize {
    let (bytes, mut at) = (text.as_bytes(), 0);
    while at < bytes.len() {
        match bytes[at] {
            b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'.' => at += 1,
            b'-' if !matches!(bytes[at + 1..], [b'>', ..]) => at += 1,
            0..=0x7f => break,
            _ => match text[at..].chars().next() {
                // Combining accents belong to the letter before them.
                Some(it) if it.is_alphanumeric() || matches!(it, '\u{300}'..='\u{36f}') => {
                    at += it.len_utf8();
                }
                _ => break,
            },
        }
    }
    at
}

fn starts_grammar_line(line: &str) -> bool {
    let after_name = line[name_length(line)..].trim_start();
    let starts_rule =
        name_length(line) > 0 && (after_name.is_empty() || after_name.starts_with(':'));
    let content = line.trim_start();
    starts_rule || line.starts_with('%') || content.starts_with("| ") || content.starts_with(';')
}
