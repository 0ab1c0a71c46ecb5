//! The tokens of an `.ag` file, read one at a time.
//!
//! The parser can go back, and can take a part of a token, since `V<0>=1` holds no `>=`.

use super::value::Value;
use crate::textbook::fold;
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::{FileId, Place};

/// The operators that are long or have look-alikes, each before those that it starts with.
const MARKS: &str =
    "::= <<= >>= :: := -> ** == != <> <= >= << >> && || ++ -- += -= *= /= %= &= |= ^= < > - * | →";

pub type Parsed<T> = Result<T, Box<Diagnostic>>;

pub fn refuse<T>(place: Place, message: impl Into<String>) -> Parsed<T> {
    Err(Diagnostic::error(place, message).into())
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Name,
    Number,
    Quoted,
    Mark,
    /// A comment or a string that does not end.
    Unclosed,
    End,
}

#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    source: &'a str,
    /// The next token.
    pub kind: Kind,
    pub text: &'a str,
    pub place: Place,
    /// That of the token before.
    pub last: Place,
}

impl<'a> Scanner<'a> {
    pub fn new(file: FileId, source: &'a str) -> Self {
        let place = Place::new(file, 0..0);
        let mut scanner = Self {
            source,
            kind: Kind::End,
            text: "",
            place,
            last: place,
        };
        scanner.advance();
        scanner
    }

    /// Goes to the next token, and gives the text of the one that it leaves.
    pub fn advance(&mut self) -> &'a str {
        let mut rest = self.source[self.place.end as usize..].trim_start();
        while let Some(after) = after_comment(rest) {
            rest = after.trim_start();
        }
        let (kind, length) = token(rest);
        let start = match kind {
            Kind::End => self.source.trim_end().len(),
            _ => self.source.len() - rest.len(),
        };
        (self.kind, self.last) = (kind, self.place);
        self.place = Place::new(self.place.file, start..start + length);
        let mark = mark(rest).filter(|_| kind == Kind::Mark);
        std::mem::replace(&mut self.text, mark.unwrap_or(&rest[..length]))
    }

    pub fn last_text(&self) -> &'a str {
        &self.source[self.last.range()]
    }

    /// Takes the next token if it is one of `texts`.
    pub fn eat(&mut self, texts: &[&str]) -> bool {
        let is_next = texts.contains(&self.text);
        if is_next {
            self.advance();
        }
        is_next
    }

    /// Takes a `>`, which may be the start of a longer token.
    pub fn eat_closing_angle(&mut self) -> bool {
        let is_next = self.text.starts_with('>');
        if is_next {
            let sign = self.source[self.place.range()].chars().next();
            self.place.end = self.place.start + sign.map_or(1, char::len_utf8) as u32;
            self.advance();
        }
        is_next
    }

    pub fn expect(&mut self, texts: &[&str]) -> Parsed<()> {
        match self.eat(texts) {
            true => Ok(()),
            false => self.unexpected(&format!("`{}`", texts[0])),
        }
    }

    pub fn unexpected<T>(&self, wanted: &str) -> Parsed<T> {
        let message = match self.kind {
            Kind::Unclosed => format!("this `{}` is never closed", self.text),
            Kind::End => format!("expected {wanted}, but the file ends"),
            _ => format!("expected {wanted}, found `{}`", self.text),
        };
        refuse(self.place, message)
    }

    /// Takes a number.
    pub fn number(&mut self) -> Parsed<Value> {
        let text = self.advance();
        let value = match text.contains(['.', 'e', 'E']) && !text.starts_with("0x") {
            true => Value::parse_float(text),
            false => Value::parse_int(text),
        };
        value.map_or_else(|| refuse(self.last, "this number is too large"), Ok)
    }

    /// Takes a quoted token, and gives what it stands for.
    pub fn quoted(&mut self) -> Parsed<String> {
        let (mut written, mut text) = (self.advance().chars(), String::new());
        written.next();
        written.next_back();
        while let Some(character) = written.next() {
            text.push(
                match (character == '\\').then(|| written.next()).flatten() {
                    None if character == '\0' => {
                        return refuse(self.last, "this holds a NUL character");
                    }
                    None => character,
                    Some('n') => '\n',
                    Some('t') => '\t',
                    Some('r') => '\r',
                    Some(it @ ('\\' | '\'' | '"')) => it,
                    Some(it) => return refuse(self.last, format!("`\\{it}` is no escape")),
                },
            );
        }
        Ok(text)
    }
}

fn after_comment(text: &str) -> Option<&str> {
    let closing = match text.get(..2)? {
        "//" => return Some(text.split_once('\n').map_or("", |it| it.1)),
        "/*" => "*/",
        "(*" => "*)",
        _ => return None,
    };
    Some(text[2..].split_once(closing)?.1)
}

/// The kind and the length of the token that `text` starts with.
fn token(text: &str) -> (Kind, usize) {
    let run = |from: usize, is_in: fn(char) -> bool| {
        text.len() - text[from..].trim_start_matches(is_in).len()
    };
    let digits = |from: usize| run(from, |it| it.is_ascii_digit());
    match text.chars().next() {
        None => (Kind::End, 0),
        Some('0') if text.starts_with("0x") && run(2, |it| it.is_ascii_hexdigit()) > 2 => {
            (Kind::Number, run(2, |it| it.is_ascii_hexdigit()))
        }
        Some(first @ ('0'..='9' | '.')) if first != '.' || digits(1) > 1 => {
            // A fraction and an exponent need a digit, which `1.` and `2E:` lack.
            let mut end = digits(0);
            for marks in [&["."][..], &["e", "E", "e-", "E-", "e+", "E+"]] {
                let mut found = marks.iter().filter(|&it| text[end..].starts_with(it));
                if let Some(mark) = found.next_back().map(|it| end + it.len()) {
                    end = if digits(mark) > mark {
                        digits(mark)
                    } else {
                        end
                    };
                }
            }
            (Kind::Number, end)
        }
        Some(first) if first.is_alphabetic() || first == '_' => {
            let end = run(0, |it| it.is_alphanumeric() || it == '_');
            // The primes of `E'`, unless the first opens a token, as in `E'+'T`.
            let primed = run(end, |it| it == '\'' || it == '′');
            let is_quote = primed == end + 1
                && !text[primed..].starts_with(|it: char| it.is_whitespace())
                && text[primed..].chars().nth(1) == Some('\'');
            (Kind::Name, if is_quote { end } else { primed })
        }
        Some(quote @ ('\'' | '"' | '‘' | '’' | '“')) => match token_in_quotes(text) {
            Some(length) => (Kind::Quoted, length),
            None => (Kind::Unclosed, quote.len_utf8()),
        },
        Some(_) if text.starts_with("/*") || text.starts_with("(*") => (Kind::Unclosed, 2),
        Some(_) => {
            let signs = (text.chars()).take(mark(text).map_or(1, |it| it.chars().count()));
            (Kind::Mark, signs.map(char::len_utf8).sum())
        }
    }
}

/// The one of [`MARKS`] that `text` starts with, in the look-alikes of a slide or not.
fn mark(text: &str) -> Option<&'static str> {
    let start = String::from_iter(text.chars().take(3).map(fold));
    MARKS.split(' ').find(|it| start.starts_with(it))
}

/// The length of the quoted text that `text` starts with. Slides often have curly quotes.
fn token_in_quotes(text: &str) -> Option<usize> {
    let mut characters = text.char_indices();
    let closing = match characters.next()?.1 {
        '‘' | '’' => '’',
        '“' => '”',
        quote @ ('\'' | '"') => quote,
        _ => return None,
    };
    loop {
        match characters.next()? {
            (_, '\n') => return None,
            (_, '\\') => drop(characters.next()),
            (at, it) if it == closing => return Some(at + it.len_utf8()),
            _ => {}
        }
    }
}
