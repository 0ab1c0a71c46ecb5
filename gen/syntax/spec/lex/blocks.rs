//! Finds where the user's code ends.
//!
//! Braces are counted on tokens, so those in strings and comments do not count. After code that is
//! never closed, reading goes on at the next line that looks like a rule.

use super::Lexeme;
use super::reader::{self, NO_BREAK_SPACES, Reader, TYPOGRAPHIC_QUOTES, is_blank};
use crate::code::{Dialect, Kind, Token, Tokens};
use crate::diagnostic::Diagnostic;
use crate::source::Place;
use crate::util::text::first_char;

impl<'a> Reader<'a> {
    fn code_tokens(&self) -> Tokens<'a> {
        Tokens::new(self.text, self.at, self.spec.dialect)
    }

    fn starts_section(&self, token: Token<'_>) -> bool {
        token.text == "%"
            && self.text[token.start..].starts_with("%%")
            && self.text[..token.start].ends_with('\n')
    }

    fn check_punctuation(&mut self, token: Token<'_>) {
        if token.kind == Kind::Punctuation && token.text.len() > 1 {
            let place = self.character_place(token.start);
            if NO_BREAK_SPACES.contains(&first_char(token.text)) {
                self.report(reader::no_break_space(place));
            } else if TYPOGRAPHIC_QUOTES.contains(first_char(token.text)) {
                self.report(reader::typographic_quote(place, token.text));
            }
        }
    }

    /// Reads `%{ ... %}` and gives what is between the two.
    pub fn percent_block(&mut self) -> Place {
        let mut fault = self.at..self.at + 2;
        self.eat("%{");
        for token in self.code_tokens() {
            if token.text == "%" && self.text[token.start..].starts_with("%}") {
                let code = self.take(Lexeme::Code, token.start - self.at);
                self.eat("%}");
                self.eat(";");
                return code;
            }
            // Text under `#if 0` may hold a lone quote.
            let is_excused = self.spec.dialect == Dialect::CFamily && token.text == "\"";
            if token.kind == Kind::Unclosed && !is_excused {
                fault = token.start..token.end();
                break;
            }
            if self.starts_section(token) {
                break;
            }
        }
        self.unclosed(fault);
        self.at = match (self.rest().find("\n%}"), self.rest().find("\n%%")) {
            (Some(close), section) if close < section.unwrap_or(usize::MAX) => self.at + close + 3,
            (_, Some(section)) => self.at + section,
            _ => self.text.len(),
        };
        self.place(self.at..self.at)
    }

    /// Reads `{ ... }` and gives what is between the two.
    pub fn braced_block(&mut self) -> Result<Place, Diagnostic> {
        let start = self.at;
        if !self.rest().starts_with('{') {
            return Err(self.expected("`{`"));
        } else if !self.balanced(true) {
            return Ok(self.place(start..start));
        }
        let end = std::mem::replace(&mut self.at, start) - 1;
        self.eat("{");
        let code = self.take(Lexeme::Code, end - self.at);
        self.eat("}");
        Ok(code)
    }

    /// Reads an action, which ends with the first line that leaves no brace open.
    pub fn action(&mut self) -> Place {
        let start = self.at;
        if self.rest().starts_with("%{") {
            let inside = self.percent_block();
            self.skip_trivia();
            inside
        } else if self.balanced(false) {
            self.mark(Lexeme::Code, start)
        } else {
            self.place(start..start)
        }
    }

    /// Moves past the code, or if it is faulty to where reading can best go on.
    fn balanced(&mut self, ends_with_brace: bool) -> bool {
        let start = self.at;
        let mut open: Vec<usize> = Vec::new();
        let mut tokens = self.code_tokens();
        // A string that runs on into what looks like the next rule has likely lost its quote.
        let mut runaway = None;
        let fault = loop {
            let rest = self.content();
            if open.is_empty() && (rest.is_empty() || rest.starts_with('\n')) {
                return true;
            }
            let token = match tokens.next() {
                Some(token) if !self.starts_section(token) => token,
                _ => break open[0]..open[0] + 1,
            };
            // To lex a line ends an action, even where C would join it to the next.
            if open.is_empty() && token.text.starts_with("//") {
                self.at = self.line_end(token.start);
                return true;
            }
            self.at = token.end();
            self.check_punctuation(token);
            if token.kind == Kind::String && runaway.is_none() && reaches_next_rule(token.text) {
                runaway = Some(token.start..token.start + 1);
            }
            match token.text {
                "{" => open.push(token.start),
                "}" if open.pop().is_none() => self.stray_brace(token.start),
                "}" if ends_with_brace && open.is_empty() => return true,
                _ if token.kind == Kind::Unclosed => break token.start..token.end(),
                _ => {}
            }
        };
        self.unclosed(runaway.unwrap_or(fault));
        self.at = self.line_end(start);
        while let [b'\n', b' ' | b'\t' | b'}' | b'\n', ..] = self.rest().as_bytes() {
            self.at = self.line_end(self.at + 1);
        }
        false
    }

    fn stray_brace(&mut self, at: usize) {
        let place = self.character_place(at);
        let error = Diagnostic::error(place, "this `}` closes nothing");
        self.report(error.note("the `}` of a start-condition scope goes on a line of its own"));
    }

    /// Reads a run of indented lines, and what their comments and strings take in.
    pub fn indented_code(&mut self) -> Place {
        // A comment that starts a line is lex's, and does not nest.
        self.skip_trivia();
        let start = self.at;
        if self.is_at_line_end() {
            return self.place(start..start);
        }
        for token in self.code_tokens() {
            let is_unindented = self.text[..token.start].ends_with('\n');
            let rest = &self.text[token.start..];
            if is_unindented || rest.starts_with("%{") || rest.starts_with("%%") {
                break;
            }
            if token.kind == Kind::Unclosed {
                self.unclosed(token.start..token.end());
            }
            self.at = token.end();
            let text = token.text;
            if text.starts_with("//") && text.contains('\n') && !text.contains("\n ") {
                self.at = self.line_end(token.start);
                break;
            }
            if self.gives_up() {
                break;
            }
        }
        self.mark(Lexeme::Code, start)
    }
}

fn reaches_next_rule(string: &str) -> bool {
    let mut lines = string.lines();
    lines.next();
    string.starts_with('"') && lines.any(|line| !line.is_empty() && !is_blank(first_char(line)))
}
