//! Finds where the user's code ends.

use super::action::sign_of_c;
use super::reader::{self, NO_BREAK_SPACES, Reader, TYPOGRAPHIC_QUOTES, is_blank};
use crate::code::{Dialect, Kind, Token, Tokens};
use crate::diagnostic::Diagnostic;
use crate::source::Code;
use std::ops::Range;

impl<'a> Reader<'a> {
    fn code_tokens(&self) -> Tokens<'a> {
        Tokens::new(self.text, self.at, self.dialect)
    }

    fn starts_section(&self, token: Token<'_>) -> bool {
        token.text == "%"
            && self.text[token.start..].starts_with("%%")
            && self.text[..token.start].ends_with('\n')
    }

    fn check_punctuation(&mut self, token: Token<'_>) {
        if token.kind == Kind::Punctuation && token.text.len() > 1 {
            let place = self.character_place(token.start);
            if token.text.starts_with(NO_BREAK_SPACES) {
                self.report(reader::no_break_space(place));
            } else if token.text.starts_with(TYPOGRAPHIC_QUOTES) {
                self.report(reader::typographic_quote(place));
            }
        }
    }

    /// Reads `%{ ... %}` and gives what is between the two.
    pub fn percent_block(&mut self) -> Range<usize> {
        let opening = self.at..self.at + 2;
        self.at = opening.end;
        let mut fault = opening.clone();
        for token in self.code_tokens() {
            if token.text == "%" && self.text[token.start..].starts_with("%}") {
                self.at = token.start + 2;
                self.eat(";");
                return opening.end..token.start;
            }
            // Text under `#if 0` may hold a lone quote.
            let is_excused = self.dialect == Dialect::CFamily && token.text == "\"";
            if token.kind == Kind::Unclosed && !is_excused {
                fault = token.start..token.end();
                break;
            }
            if self.starts_section(token) {
                break;
            }
        }
        self.unclosed(fault);
        let ends = ["\n%}", "\n%%"].map(|end| self.rest().find(end));
        self.at = match ends {
            [Some(close), section] if section.is_none_or(|it| close < it) => self.at + close + 3,
            [_, Some(section)] => self.at + section,
            _ => self.text.len(),
        };
        self.at..self.at
    }

    /// Reads `{ ... }` and gives what is between the two.
    pub fn braced_block(&mut self) -> Range<usize> {
        let start = self.at;
        match self.balanced(true) {
            true => start + 1..self.at - 1,
            false => start..start,
        }
    }

    /// Reads an action, which ends with the first line that leaves no brace open.
    pub fn action(&mut self) -> Code {
        let start = self.at;
        let range = if self.rest().starts_with("%{") {
            let inside = self.percent_block();
            self.skip_trivia();
            inside
        } else if self.balanced(false) {
            start..self.at
        } else {
            start..start
        };
        self.code(range)
    }

    /// Moves past the code, or if it is faulty to where reading can best go on.
    fn balanced(&mut self, ends_with_brace: bool) -> bool {
        let start = self.at;
        let mut open: Vec<usize> = Vec::new();
        let mut tokens = self.code_tokens();
        // A string that runs on into what looks like the next rule has likely lost its quote.
        let mut runaway = None;
        let fault = loop {
            let rest = self.rest().trim_start_matches(is_blank);
            if open.is_empty() && (rest.is_empty() || rest.starts_with('\n')) {
                return true;
            }
            let token = match tokens.next() {
                Some(token) if !self.starts_section(token) => token,
                _ => break open[0]..open[0] + 1,
            };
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
        while self.rest().starts_with('\n') && self.rest()[1..].starts_with([' ', '\t', '}', '\n'])
        {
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
    pub fn indented_code(&mut self) -> Range<usize> {
        // A comment that starts a line is lex's, and does not nest.
        self.skip_trivia();
        let start = self.at;
        if self.is_at_line_end() {
            return start..start;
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
            if self.gives_up() {
                break;
            }
        }
        start..self.at
    }

    pub fn has_code(&self, range: Range<usize>) -> bool {
        Tokens::new(&self.text[..range.end], range.start, self.dialect)
            .any(|token| token.kind != Kind::Comment)
    }

    /// Adds items of the module, and takes a `#define YY_USER_ACTION` out from among them.
    pub fn add_items(&mut self, range: Range<usize>) {
        let mut parts = vec![range.clone()];
        if let Some((whole, body)) = self.user_action_macro(range.clone()) {
            let mut code = self.code(body);
            code.text = code.text.replace("\\\n", " \n");
            self.spec.user_action = Some(code);
            parts = vec![range.start..whole.start, whole.end..range.end];
        }
        for part in parts {
            if self.has_code(part.clone()) {
                self.spec.items.push(self.code(part));
            }
        }
    }

    /// The whole definition, and its body.
    fn user_action_macro(&self, range: Range<usize>) -> Option<(Range<usize>, Range<usize>)> {
        const NAME: &str = "YY_USER_ACTION";
        if !self.text[range.clone()].contains(NAME) {
            return None;
        }
        let tokens: Vec<Token<'_>> =
            Tokens::new(&self.text[..range.end], range.start, self.dialect).collect();
        let head = (tokens.windows(3))
            .find(|it| [it[0].text, it[1].text, it[2].text] == ["#", "define", NAME])?;
        let mut end = self.line_end(head[2].end());
        while end < range.end && self.text[..end].ends_with('\\') {
            end = self.line_end(end + 1);
        }
        let end = end.min(range.end);
        Some((head[0].start..end, head[2].end()..end))
    }

    pub fn look_for_c(&mut self) {
        let spec = &self.spec;
        let mut all_code = (spec.actions.iter())
            .chain(&spec.entry_code)
            .chain(&spec.items)
            .chain(&spec.user_action);
        let found = all_code.find_map(|code| {
            let sign = sign_of_c(&code.text, self.dialect)?;
            let start = code.place.start as usize;
            Some(self.place(start + sign.start..start + sign.end))
        });
        self.spec.sign_of_c = found;
    }
}

fn reaches_next_rule(string: &str) -> bool {
    let mut later_lines = string.lines().skip(1);
    string.starts_with('"') && later_lines.any(|line| line.starts_with(|c| !is_blank(c)))
}
