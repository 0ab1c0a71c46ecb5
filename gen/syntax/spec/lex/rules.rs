//! The second section: rules and start-condition scopes.

use super::reader::{Reader, is_blank, name_length};
use super::{Form, Lexeme, Role, Selection};
use crate::diagnostic::Diagnostic;
use crate::source::Place;
use crate::util::text::{last_char, without_start};

impl Reader<'_> {
    /// Returns whether a third section follows.
    pub fn rules_section(&mut self) -> bool {
        self.entry_code();
        // The `{` of each open scope.
        let mut scopes: Vec<Place> = Vec::new();
        loop {
            self.skip_trivia_and_lines();
            let form = if self.at == self.text.len() || self.gives_up() || self.is_at_mark() {
                break;
            } else if self.rest().starts_with("%{") {
                let opening = self.place(self.at..self.at + 2);
                Form::Code(Role::BetweenRules(opening), self.percent_block())
            } else if !scopes.is_empty() && self.eat("}") {
                scopes.pop();
                Form::ScopeEnd
            } else {
                self.rule_or_scope(&mut scopes)
            };
            self.finish(form);
        }
        if let [.., brace] = *scopes
            && !self.has_unclosed_code
        {
            let message = "unclosed `{`: this start-condition scope is never closed";
            self.report(Diagnostic::error(brace, message));
        }
        !self.gives_up() && self.section_mark()
    }

    /// An indented `%%` is a pattern if an action follows it.
    fn is_at_mark(&self) -> bool {
        let after = || &self.text[self.at + 2..self.line_end(self.at)];
        self.rest().starts_with("%%")
            && (self.text[..self.at].ends_with('\n') || after().trim().is_empty())
    }

    fn entry_code(&mut self) {
        while !self.gives_up() {
            let content = self.content();
            let code = if content.starts_with("%{") {
                self.skip_blanks();
                self.percent_block()
            } else if is_blank(self.peek()) && !content.starts_with("%%") {
                self.indented_code()
            } else if let [b'\n', ..] | [b'/', b'*' | b'/', ..] = content.as_bytes() {
                self.skip_trivia();
                self.at += usize::from(self.rest().starts_with('\n'));
                continue;
            } else {
                return;
            };
            self.skip_line();
            self.finish(Form::Code(Role::Entry, code));
        }
    }

    fn rule_or_scope(&mut self, scopes: &mut Vec<Place>) -> Form {
        if !self.rest().starts_with('<') || self.is_at_end_of_file_pattern() {
            return self.rule(None);
        }
        let conditions = match self.selection() {
            Ok(conditions) => conditions,
            Err(error) => {
                let hint =
                    "a leading `<` opens a list of start conditions; write `\"<\"` to match one";
                self.report(error.note(hint));
                self.skip_rule();
                return Form::Nothing;
            }
        };
        self.skip_trivia_and_lines();
        if !opens_block(self.rest()) {
            return self.rule(Some(conditions));
        }
        scopes.push(self.take(Lexeme::Punctuation, 1));
        Form::ScopeStart(conditions)
    }

    fn is_at_end_of_file_pattern(&self) -> bool {
        matches!(self.rest().get(..7), Some(word) if word.eq_ignore_ascii_case("<<EOF>>"))
    }

    pub fn condition_name(&mut self) -> Result<Place, Diagnostic> {
        (self.name()).ok_or_else(|| self.expected("the name of a start condition"))
    }

    fn selection(&mut self) -> Result<Selection, Diagnostic> {
        if self.eat("<*>") {
            return Ok(Selection::All);
        }
        self.eat("<");
        let mut names = Vec::new();
        loop {
            let name = self.condition_name()?;
            names.push(name);
            self.skip_trivia_and_lines();
            if self.eat(">") {
                return Ok(Selection::Named(names));
            }
            if !self.eat(",") {
                self.at = name.end as usize;
                return Err(self.expected("`,` or `>`"));
            }
            self.skip_trivia_and_lines();
        }
    }

    fn rule(&mut self, conditions: Option<Selection>) -> Form {
        let (start, is_at_end) = (self.at, self.is_at_end_of_file_pattern());
        let is_whole = is_at_end || self.pattern(self.text.len(), false);
        if is_at_end {
            self.take(Lexeme::Keyword, "<<EOF>>".len());
        } else if !is_whole {
            // The model reports this one.
            self.error_count += 1;
            let fault = self.at;
            self.skip_rule();
            self.mark(Lexeme::Pattern, fault);
        }
        let pattern = self.place(start..self.at);
        let action = match is_whole {
            true => self.action_or_bar(),
            false => Some(self.place(self.at..self.at)),
        };
        Form::Rule {
            conditions,
            pattern,
            is_at_end,
            action,
        }
    }

    fn action_or_bar(&mut self) -> Option<Place> {
        self.skip_blanks();
        let start = self.at;
        self.skip_trivia();
        if self.eat("|") {
            self.skip_trivia();
            self.at = self.line_end(self.at);
            return None;
        }
        // AT&T's lex lets an action start on the next line, and no pattern can start so.
        let next_line = self.rest().strip_prefix('\n').unwrap_or("");
        if opens_block(without_start(next_line, is_blank)) {
            self.skip_trivia_and_lines();
        } else if !self.rest().starts_with("%{") {
            self.at = start;
        }
        Some(self.action())
    }

    /// Moves past a faulty rule, guessing that its action starts at a `{` after a blank.
    fn skip_rule(&mut self) {
        let end = self.line_end(self.at);
        let line = &self.text[self.at..end];
        let (found, had_unclosed_code) = (self.errors.len(), self.has_unclosed_code);
        for (at, c) in line.char_indices() {
            if c == '{' && (at == 0 || matches!(last_char(&line[..at]), ' ' | '\t' | '>')) {
                self.at += at;
                self.action();
                break;
            }
        }
        // Faults in an action that may be none would mislead.
        self.errors.truncate(found);
        self.has_unclosed_code = had_unclosed_code;
        self.at = self.at.max(end);
    }
}

/// Whether `text` starts with a `{` that is not that of a `{name}`.
fn opens_block(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('{') else {
        return false;
    };
    let length = name_length(rest);
    length == 0 || !rest[length..].starts_with('}')
}
