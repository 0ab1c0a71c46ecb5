//! The state of reading, and steps that all sections share.
//!
//! A step marks the lexeme that it has read. Whatever lies between two marks becomes blanks and
//! skipped text, so no error can make a byte go missing.

use super::{Entry, Form, Lexeme, Role, Spec};
use crate::code::Dialect;
use crate::diagnostic::{Diagnostic, Edit};
use crate::source::{FileId, Place};
use crate::util::text::{first_char, line_end, run_length, without_end, without_start};
use std::ops::Range;

/// Past this many errors the file is hardly a lexer, and each more may cost a scan of the rest.
pub const MAX_ERRORS: usize = 100;
pub const NO_BREAK_SPACES: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];
pub const TYPOGRAPHIC_QUOTES: &str = "‘’“”„";

#[derive(Default)]
pub struct Reader<'a> {
    pub text: &'a str,
    pub at: usize,
    pub spec: Spec,
    /// Those of the entry that is being read.
    pub errors: Vec<Diagnostic>,
    pub error_count: usize,
    pub has_unclosed_code: bool,
}

impl<'a> Reader<'a> {
    pub fn read(file: FileId, text: &'a str, dialect: Dialect) -> Self {
        let mut reader = Self::default();
        (reader.text, reader.spec.file, reader.spec.dialect) = (text, file, dialect);
        let form = match reader.definitions_section() && reader.rules_section() {
            true => Form::Code(Role::Items, reader.take(Lexeme::Code, reader.rest().len())),
            false => Form::Nothing,
        };
        reader.at = text.len();
        reader.finish(form);
        reader
    }

    /// Makes a lexeme of the text since `start`, in place of any that were marked there before.
    pub fn mark(&mut self, lexeme: Lexeme, start: usize) -> Place {
        let lexemes = &mut self.spec.lexemes;
        let covered = loop {
            match **lexemes {
                [.., (_, last)] if last.end as usize > start => lexemes.pop(),
                [.., (_, last)] => break last.end as usize,
                [] => break 0,
            };
        };
        let is_space = |c| is_blank(c) || c == '\n';
        let skipped = without_start(&self.text[covered..start], is_space);
        let first = start - skipped.len();
        let last = first + without_end(skipped, is_space).len();
        let mut push = |lexeme, range: Range<usize>| {
            if range.start < range.end {
                lexemes.push((lexeme, Place::new(self.spec.file, range)));
            }
        };
        push(Lexeme::Blank, covered..first);
        push(Lexeme::Skipped, first..last);
        push(Lexeme::Blank, last..start);
        push(lexeme, start..self.at);
        self.place(start..self.at)
    }

    pub fn take(&mut self, lexeme: Lexeme, length: usize) -> Place {
        self.at += length;
        self.mark(lexeme, self.at - length)
    }

    /// Makes an entry of the text since the last one.
    pub fn finish(&mut self, form: Form) {
        self.take(Lexeme::Blank, 0);
        let start = self.spec.entries.last().map_or(0, |last| last.place.end);
        let place = self.place(start as usize..self.at);
        let errors = std::mem::take(&mut self.errors);
        self.spec.entries.push(Entry {
            form,
            place,
            errors,
        });
    }

    pub fn report(&mut self, error: Diagnostic) {
        self.error_count += 1;
        error.gather(&mut self.errors);
    }

    /// Reads a `%%` line, if one comes next.
    pub fn section_mark(&mut self) -> bool {
        let is_there = self.content().starts_with("%%");
        if is_there {
            self.skip_blanks();
            self.take(Lexeme::Keyword, 2);
            self.skip_line();
        }
        is_there
    }

    pub fn gives_up(&self) -> bool {
        self.error_count >= MAX_ERRORS
    }

    pub fn place(&self, range: Range<usize>) -> Place {
        Place::new(self.spec.file, range)
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The rest, without the blanks that it starts with.
    pub fn content(&self) -> &'a str {
        without_start(self.rest(), is_blank)
    }

    /// The next character, or `\0` at the end.
    pub fn peek(&self) -> char {
        first_char(self.rest())
    }

    /// The rest of the line, without blanks around it.
    pub fn line_content(&self) -> &'a str {
        let content = self.content();
        without_end(&content[..line_end(content, 0)], is_blank)
    }

    pub fn eat(&mut self, prefix: &str) -> bool {
        let is_there = self.rest().starts_with(prefix);
        if is_there {
            self.take(Lexeme::Punctuation, prefix.len());
        }
        is_there
    }

    pub fn take_while(&mut self, keeps: fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = run_length(rest, keeps);
        self.at += length;
        &rest[..length]
    }

    pub fn name(&mut self) -> Option<Place> {
        let length = name_length(self.rest());
        (length > 0).then(|| self.take(Lexeme::Name, length))
    }

    pub fn line_end(&self, from: usize) -> usize {
        line_end(self.text, from)
    }

    pub fn is_at_line_end(&self) -> bool {
        matches!(self.rest().as_bytes(), [] | [b'\n', ..])
    }

    /// Skips the rest of the line, which lex ignores whether it is a comment or not.
    pub fn skip_line(&mut self) {
        let rest = self.line_content();
        if is_comment(rest) {
            self.take_while(is_blank);
            self.take(Lexeme::Comment, rest.len());
        }
        self.at = (self.line_end(self.at) + 1).min(self.text.len());
    }

    pub fn skip_blanks(&mut self) {
        loop {
            self.take_while(is_blank);
            if !NO_BREAK_SPACES.contains(&self.peek()) {
                return;
            }
            self.report(no_break_space(self.character_place(self.at)));
            self.take_while(|c| NO_BREAK_SPACES.contains(&c));
        }
    }

    /// Skips blanks and comments, but no line end outside a comment.
    pub fn skip_trivia(&mut self) {
        loop {
            self.skip_blanks();
            if self.rest().starts_with("//") {
                self.take(Lexeme::Comment, self.line_end(self.at) - self.at);
            } else if !self.rest().starts_with("/*") {
                return;
            } else if let Some(length) = self.rest()[2..].find("*/") {
                self.take(Lexeme::Comment, length + 4);
            } else {
                self.unclosed(self.at..self.at + 2);
                self.at = self.text.len();
            }
        }
    }

    pub fn skip_trivia_and_lines(&mut self) {
        self.skip_trivia();
        while self.rest().starts_with('\n') {
            self.at += 1;
            self.skip_trivia();
        }
    }

    pub fn character_place(&self, at: usize) -> Place {
        let end = at + first_char(&self.text[at..]).len_utf8();
        self.place(at..end.min(self.text.len()))
    }

    /// An error at the next character.
    pub fn expected(&self, what: &str) -> Diagnostic {
        let place = self.character_place(self.at);
        if TYPOGRAPHIC_QUOTES.contains(self.peek()) {
            return typographic_quote(place, self.rest());
        }
        Diagnostic::error(place, format!("expected {what}"))
    }

    pub fn unclosed(&mut self, opening: Range<usize>) {
        let (quote, what) = match &self.text[opening.clone()] {
            "/*" => ("", "comment"),
            bracket if bracket.ends_with('{') => ("`", bracket),
            _ => ("", "string"),
        };
        self.has_unclosed_code = true;
        let message = format!("unclosed {quote}{what}{quote}: it opens here and is never closed");
        self.report(Diagnostic::error(self.place(opening), message));
    }
}

pub fn is_blank(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\r' | '\x0b' | '\x0c')
}

/// The length of the name of a definition, a start condition or an option at the start of `text`.
pub fn name_length(text: &str) -> usize {
    let first = first_char(text);
    if !first.is_alphabetic() && first != '_' {
        return 0;
    }
    run_length(text, |c| c.is_alphanumeric() || c == '_' || c == '-')
}

/// Whether the rest of a line is a comment.
pub fn is_comment(text: &str) -> bool {
    text.starts_with("//") || text.starts_with("/*") && text.ends_with("*/")
}

pub fn no_break_space(place: Place) -> Diagnostic {
    Diagnostic::error(place, "this is a no-break space, not an ordinary blank")
        .note("to match one, write `\\u{a0}`")
        .write(place, " ")
}

/// `text` starts with the quote.
pub fn typographic_quote(place: Place, text: &str) -> Diagnostic {
    let is_single = matches!(first_char(text), '‘' | '’');
    let (plain, mut edits) = (if is_single { "'" } else { "\"" }, Vec::new());
    for (at, c) in text[..line_end(text, 0)].char_indices() {
        if edits.len() < 2 && TYPOGRAPHIC_QUOTES.contains(c) {
            let start = place.start as usize + at;
            let quote = Place::new(place.file, start..start + c.len_utf8());
            edits.push(Edit::replace(quote, plain));
        }
    }
    Diagnostic::error(place, "this is a typographic quote").fix("write plain quotes", edits)
}
