//! The layout of a lexer.
//!
//! In lex a line is an entry, and an indented line may be code. So each entry keeps its lines, code
//! keeps its indentation, and no comment moves to or from the first column outside a scope, because
//! flex takes a comment among the rules only if it is indented.

use super::page::{INDENT, Page, Piece};
use oxyacc_syntax::spec::lex::{Form, Lexeme, Role, Spec};

/// Deeper scopes are indented no further, so that the output stays linear in the input.
const MAX_DEPTH: usize = 16;

type Word<'a> = (Lexeme, Piece<'a>);

struct Writer<'a> {
    text: &'a str,
    page: Page,
    is_in_rules: bool,
    depth: usize,
}

pub fn lay_out(spec: &Spec, text: &str) -> String {
    let (mut words, mut end) = (Vec::new(), 0);
    for &(lexeme, place) in spec.lexemes.iter().filter(|it| it.0 != Lexeme::Blank) {
        words.push((lexeme, Piece::new(text, end, place.range())));
        end = place.range().end;
    }
    let mut writer = Writer {
        text,
        page: Page::default(),
        is_in_rules: false,
        depth: 0,
    };
    let mut rest = &words[..];
    for entry in &spec.entries {
        let own;
        (own, rest) = split_at_offset(rest, entry.place.end);
        let comments = own.iter().take_while(|it| it.0 == Lexeme::Comment);
        let (comments, body) = own.split_at(comments.count());
        for (_, comment) in comments {
            writer.comment(*comment);
        }
        if !body.is_empty() {
            writer.entry(&entry.form, body);
        }
    }
    writer.page.finish()
}

fn split_at_offset<'a, 'b>(words: &'b [Word<'a>], offset: u32) -> (&'b [Word<'a>], &'b [Word<'a>]) {
    words.split_at(words.partition_point(|it| it.1.before.len() < offset as usize))
}

impl<'a> Writer<'a> {
    fn indent(&self) -> usize {
        INDENT * self.depth.min(MAX_DEPTH)
    }

    /// The words as one piece, with all that is between them.
    fn whole(&self, words: &[Word<'a>]) -> Option<Piece<'a>> {
        let (first, last) = (words.first()?.1, words.last()?.1);
        let text = &self.text[first.before.len()..last.before.len() + last.text.len()];
        Some(Piece { text, ..first })
    }

    fn comment(&mut self, comment: Piece<'_>) {
        if !comment.starts_line() {
            self.page.append(comment);
        } else if !self.is_in_rules {
            self.page.indented_line(comment.indentation(), comment);
        } else {
            let least = INDENT * usize::from(!comment.indentation().is_empty());
            self.page.line(self.indent().max(least), comment);
        }
    }

    fn entry(&mut self, form: &Form, words: &[Word<'a>]) {
        let first = words[0].1;
        let whole = self.whole(words).unwrap_or(first);
        match form {
            Form::Code(Role::Items, _) if self.is_in_rules => {
                let text = &self.text[first.before.len()..self.text.len() - 1];
                self.page.indented_line("", Piece { text, ..first });
            }
            Form::Code(..) | Form::Nothing if first.starts_line() => {
                self.page.indented_line(first.indentation(), whole);
            }
            Form::Code(..) | Form::Nothing => {
                self.page.write(first.gap);
                self.page.write(whole.text);
            }
            // To flex a comment after the pattern is part of it, and so are the blanks between.
            Form::Definition { .. } => {
                self.page.line(0, first);
                self.aligned(&words[1..]);
            }
            Form::Rule { pattern, .. } => {
                let (head, action) = split_at_offset(words, pattern.end);
                self.head(head);
                self.aligned(action);
            }
            Form::ScopeStart(_) => {
                self.head(words);
                self.depth += 1;
            }
            Form::ScopeEnd => {
                self.depth = self.depth.saturating_sub(1);
                self.head(words);
            }
            _ => self.directive(words),
        }
    }

    fn aligned(&mut self, words: &[Word<'a>]) {
        if let Some(piece) = self.whole(words) {
            self.page.align(piece, false);
        }
    }

    /// Writes start conditions, and the pattern or the brace after them.
    fn head(&mut self, words: &[Word<'a>]) {
        let Some(whole) = self.whole(words) else {
            return;
        };
        // In the first column this pattern would end the section.
        let indent = self
            .indent()
            .max(INDENT * usize::from(whole.text.starts_with("%%")));
        let text = match words.iter().any(|it| it.0 == Lexeme::Comment) {
            true => whole.text,
            false => &words.iter().map(|it| it.1.text).collect::<String>(),
        };
        self.page
            .indented_line(&" ".repeat(indent), Piece { text, ..whole });
    }

    fn directive(&mut self, words: &[Word<'a>]) {
        self.is_in_rules = words[0].1.text == "%%";
        self.page.line(0, words[0].1);
        for (&(before, last), &(lexeme, piece)) in words.iter().zip(&words[1..]) {
            let is_spaced = match before {
                Lexeme::Keyword if lexeme != Lexeme::Skipped => true,
                _ => !piece.gap.is_empty() && last.text != "=" && piece.text != "=",
            };
            match is_spaced {
                true => self.page.append(piece),
                false => self.page.write(piece.text),
            }
        }
    }
}
