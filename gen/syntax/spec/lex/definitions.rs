//! The first section: definitions, start conditions, declarations and code.

use super::Condition;
use super::action::unescape;
use super::reader::{Definition, Reader, is_blank};
use crate::code::{Kind, Tokens};
use crate::diagnostic::Diagnostic;
use crate::source::Place;
use crate::vocabulary::{DeclaredToken, Param};

const DIRECTIVES: [&str; 9] = [
    "%option",
    "%top",
    "%array",
    "%pointer",
    "%start",
    "%token",
    "%param",
    "%lex-param",
    "%user-action",
];

type Line = Result<(), Diagnostic>;

impl Reader<'_> {
    /// Returns whether a rules section follows.
    pub fn definitions_section(&mut self) -> bool {
        let mut top_count = 0;
        while self.at < self.text.len() && !self.gives_up() {
            let content = self.rest().trim_start_matches(is_blank);
            let line = if content.starts_with("%%") {
                self.skip_line();
                return true;
            } else if content.starts_with("%{") {
                self.skip_blanks();
                let inside = self.percent_block();
                self.add_items(inside);
                Ok(())
            } else if self.rest().starts_with(is_blank) {
                let code = self.indented_code();
                self.add_items(code);
                Ok(())
            } else if content.starts_with("#line") {
                self.at = self.line_end(self.at);
                Ok(())
            } else if content.starts_with('%') {
                self.directive(&mut top_count)
            } else {
                self.definition()
            };
            if let Err(error) = line.and_then(|()| self.end_of_line()) {
                self.report(error);
            }
            self.skip_line();
        }
        if !self.gives_up() && !self.has_unclosed_code {
            let end = self.text.trim_end().len();
            let error = Diagnostic::error(self.place(end..end), "the lexer has no `%%` line");
            self.report(error.note("definitions come before `%%`, and rules after it"));
        }
        false
    }

    fn end_of_line(&mut self) -> Line {
        self.skip_trivia();
        match self.is_at_line_end() {
            true => Ok(()),
            false => Err(self.expected("the end of the line")),
        }
    }

    fn definition(&mut self) -> Line {
        self.skip_trivia();
        if self.is_at_line_end() {
            return Ok(());
        }
        let Some((name, name_place)) = self.name() else {
            let error = self.expected("a definition, a `%` directive or `%%`");
            return Err(error.note("code goes between `%{` and `%}`, and rules after `%%`"));
        };
        self.skip_blanks();
        let start = self.at;
        self.at = self.line_end(start);
        let body = start..start + self.text[start..self.at].trim_end_matches(is_blank).len();
        if body.is_empty() {
            let message = format!("the definition of `{name}` has no pattern");
            return Err(Diagnostic::error(name_place, message));
        }
        if let Some(first) = self.definitions.get(name) {
            let error = Diagnostic::error(name_place, format!("`{name}` is defined twice"));
            return Err(error.label(first.name_place, "first defined here"));
        }
        (self.definitions).insert(name, Definition { name_place, body });
        Ok(())
    }

    fn directive(&mut self, top_count: &mut usize) -> Line {
        let start = self.at;
        self.at += 1;
        self.take_while(|c| c.is_ascii_alphabetic() || c == '-' || c == '_');
        let (written, place) = (&self.text[start..self.at], self.place(start..self.at));
        self.skip_trivia();
        match written.to_ascii_lowercase().as_str() {
            "%option" | "%options" => self.options(),
            "%token" => return self.token_declarations(),
            "%param" | "%lex-param" => return self.params(written == "%param"),
            "%top" => {
                let inside = self.required_block()?;
                let count = self.spec.items.len();
                self.add_items(inside);
                let added = self.spec.items.len() - count;
                self.spec.items[*top_count..].rotate_right(added);
                *top_count += added;
            }
            "%user-action" => {
                let inside = self.required_block()?;
                let code = self.code(inside);
                if let Some(first) = self.spec.user_action.replace(code) {
                    let error = Diagnostic::error(place, "the lexer has a user action already");
                    return Err(error.label(first.place, "here"));
                }
            }
            "%array" | "%pointer" | "%a" | "%c" | "%e" | "%k" | "%n" | "%o" | "%p" | "%r" => {
                self.meaningless.push(place);
                self.at = self.line_end(self.at);
            }
            word if word.starts_with("%s") => return self.conditions(false),
            word if word.starts_with("%x") => return self.conditions(true),
            "%" if self.rest().starts_with('}') => {
                return Err(Diagnostic::error(place, "this `%}` closes nothing"));
            }
            _ => {
                let error = Diagnostic::error(place, format!("unknown directive `{written}`"));
                return Err(error.suggest(written, DIRECTIVES));
            }
        }
        Ok(())
    }

    fn required_block(&mut self) -> Result<std::ops::Range<usize>, Diagnostic> {
        match self.rest().starts_with('{') {
            true => Ok(self.braced_block()),
            false => Err(self.expected("`{`")),
        }
    }

    fn conditions(&mut self, is_exclusive: bool) -> Line {
        loop {
            let (name, place) = self
                .name()
                .ok_or_else(|| self.expected("the name of a start condition"))?;
            if let Some(&id) = self.condition_ids.get(name) {
                self.redeclared_condition(id, is_exclusive, place);
            } else {
                (self.condition_ids).insert(name, self.spec.conditions.len() as u32);
                self.inclusive_count += usize::from(!is_exclusive);
                self.spec.conditions.push(Condition {
                    name: name.to_owned(),
                    is_exclusive,
                    place,
                });
            }
            self.eat(",");
            self.skip_trivia();
            if self.is_at_line_end() {
                return Ok(());
            }
        }
    }

    fn redeclared_condition(&mut self, id: u32, is_exclusive: bool, place: Place) {
        let first = &self.spec.conditions[id as usize];
        let message = format!("start condition `{}` is declared twice", first.name);
        let diagnostic = match first.is_exclusive == is_exclusive {
            true => Diagnostic::warning(crate::diagnostic::Category::Other, place, message),
            false => Diagnostic::error(place, message),
        };
        self.report(match id {
            0 => diagnostic.note("`INITIAL` is built in"),
            _ => diagnostic.label(first.place, "first declared here"),
        });
    }

    /// `%token <Type> NAME 300 "alias" '+' ...`
    fn token_declarations(&mut self) -> Line {
        let mut rust_type = None;
        let first = self.spec.declared_tokens.len();
        while !self.is_at_line_end() && !self.eat(";") {
            if self.rest().starts_with('<') {
                rust_type = Some(self.type_tag()?);
            } else {
                self.token_item(&rust_type, first)?;
            }
            self.eat(",");
            self.skip_trivia();
        }
        match self.spec.declared_tokens.len() > first {
            true => Ok(()),
            false => Err(self.expected("the name of a token")),
        }
    }

    fn token_item(&mut self, rust_type: &Option<String>, first: usize) -> Line {
        let line = &self.text[..self.line_end(self.at)];
        let unexpected = self.expected("the name of a token");
        let Some(token) = Tokens::new(line, self.at, self.dialect).next() else {
            return Err(unexpected);
        };
        let mut declared = DeclaredToken {
            rust_type: rust_type.clone(),
            place: self.place(token.start..token.end()),
            ..DeclaredToken::default()
        };
        self.at = token.end();
        let previous = self.spec.declared_tokens[first..].last_mut();
        match (token.kind, previous) {
            (Kind::Word, _) => declared.name = Some(token.text.to_owned()),
            (Kind::Character, _) => {
                let character = super::action::character(token.text);
                let error = || Diagnostic::error(declared.place, "expected a single character");
                declared.character = Some(character.ok_or_else(error)?);
            }
            (Kind::String, Some(previous)) if previous.alias.is_none() => {
                previous.alias = Some(unescape(token.text).ok_or(unexpected)?);
                return Ok(());
            }
            // Nothing reads a token's number where there is no grammar.
            (Kind::Number, Some(_)) => {
                self.meaningless.push(declared.place);
                return Ok(());
            }
            (Kind::Unclosed, _) => {
                return Err(Diagnostic::error(declared.place, "unclosed string"));
            }
            _ => return Err(unexpected),
        }
        self.spec.declared_tokens.push(declared);
        Ok(())
    }

    fn type_tag(&mut self) -> Result<String, Diagnostic> {
        let line = &self.text[self.at..self.line_end(self.at)];
        let mut depth = 0;
        for (offset, c) in line.char_indices() {
            match c {
                '<' => depth += 1,
                '>' if line[..offset].ends_with('-') => {}
                '>' if depth > 1 => depth -= 1,
                '>' if line[1..offset].trim().is_empty() => break,
                '>' => {
                    self.at += offset + 1;
                    return Ok(line[1..offset].trim().to_owned());
                }
                _ => {}
            }
        }
        Err(self.expected("a Rust type between `<` and `>`"))
    }

    /// `%param {name: Type} ...`
    fn params(&mut self, for_parser: bool) -> Line {
        loop {
            let inside = self.required_block()?;
            let place = self.place(inside.clone());
            let parts = self.text[inside].split_once(':');
            let parts = parts.map(|(name, rust_type)| (name.trim(), rust_type.trim()));
            let Some((name, rust_type)) = parts.filter(|(name, rust_type)| {
                let is_name = super::reader::name_length(name) == name.len() && !name.contains('-');
                is_name && !name.is_empty() && !rust_type.is_empty()
            }) else {
                return Err(Diagnostic::error(place, "expected `name: Type`"));
            };
            self.spec.params.push(Param {
                name: name.to_owned(),
                rust_type: rust_type.split_whitespace().collect::<Vec<_>>().join(" "),
                for_parser,
                for_lexer: true,
                place,
            });
            self.skip_trivia();
            if self.is_at_line_end() {
                return Ok(());
            }
        }
    }
}
