//! The first section: definitions, start conditions, declarations and code.

use super::action::{character, unescape};
use super::reader::{Reader, is_blank, name_length};
use super::{Form, Lexeme, Role};
use crate::code::{Kind, Tokens};
use crate::diagnostic::{Diagnostic, Edit};
use crate::source::Place;
use crate::util::iter::Gather;
use crate::vocabulary::{DeclaredToken, Param};

pub const DIRECTIVES: &str =
    "%option %top %array %pointer %start %token %param %lex-param %user-action";

type Read<T = ()> = Result<T, Diagnostic>;

impl Reader<'_> {
    /// Returns whether a rules section follows.
    pub fn definitions_section(&mut self) -> bool {
        while self.at < self.text.len() && !self.gives_up() {
            if self.section_mark() {
                self.finish(Form::RulesMark);
                return true;
            }
            let (start, line) = (self.at, self.line());
            if line.is_err() && self.at == start && !self.text.contains("%%") {
                // Each later rule would be an error too.
                let place = self.place(start..self.line_end(start));
                let error = Diagnostic::error(place, "the lexer has no `%%` line before its rules");
                self.report(error.fix("add that line", vec![Edit::before(place, "%%\n")]));
                return false;
            }
            let form = line.unwrap_or_else(|error| {
                self.report(error);
                self.at = self.line_end(self.at);
                Form::Nothing
            });
            self.skip_trivia();
            if !self.is_at_line_end() {
                self.report(self.expected("the end of the line"));
            }
            self.skip_line();
            self.finish(form);
        }
        if !self.gives_up() && !self.has_unclosed_code {
            let end = self.text.trim_end().len();
            let error = Diagnostic::error(self.place(end..end), "the lexer has no `%%` line");
            self.report(error.note("definitions come before `%%`, and rules after it"));
        }
        false
    }

    fn line(&mut self) -> Read<Form> {
        let content = self.rest().trim_start_matches(is_blank);
        if content.starts_with("%{") {
            self.skip_blanks();
            Ok(Form::Code(Role::Items, self.percent_block()))
        } else if self.rest().starts_with(is_blank) {
            Ok(Form::Code(Role::Items, self.indented_code()))
        } else if content.starts_with("#line") {
            self.at = self.line_end(self.at);
            Ok(Form::Nothing)
        } else if content.starts_with('%') {
            self.directive()
        } else {
            self.definition()
        }
    }

    fn definition(&mut self) -> Read<Form> {
        self.skip_trivia();
        if self.is_at_line_end() {
            return Ok(Form::Nothing);
        }
        let Some(name) = self.name() else {
            let error = self.expected("a definition, a `%` directive or `%%`");
            return Err(error.note("code goes between `%{` and `%}`, and rules after `%%`"));
        };
        self.skip_blanks();
        if self.is_at_line_end() {
            let message = format!(
                "the definition of `{}` has no pattern",
                &self.text[name.range()]
            );
            return Err(Diagnostic::error(name, message));
        }
        let pattern = self.definition_pattern();
        Ok(Form::Definition { name, pattern })
    }

    fn directive(&mut self) -> Read<Form> {
        let start = self.at;
        self.at += 1;
        self.take_while(|c| c.is_ascii_alphabetic() || c == '-' || c == '_');
        let (written, place) = (
            &self.text[start..self.at],
            self.mark(Lexeme::Keyword, start),
        );
        self.skip_trivia();
        Ok(match written.to_ascii_lowercase().as_str() {
            "%option" | "%options" => Form::Options(self.list(Self::option, true)),
            "%token" => self.token_declarations(),
            "%param" | "%lex-param" => {
                Form::Params(self.list(|it| it.param(written == "%param"), false))
            }
            "%top" => Form::Code(Role::Top, self.braced_block()?),
            "%user-action" => Form::Code(Role::UserAction(place), self.braced_block()?),
            "%array" | "%pointer" | "%a" | "%c" | "%e" | "%k" | "%n" | "%o" | "%p" | "%r" => {
                self.at = self.line_end(self.at);
                Form::Obsolete(place)
            }
            word if word.starts_with("%s") || word.starts_with("%x") => {
                let name = |it: &mut Self| {
                    it.name()
                        .ok_or_else(|| it.expected("the name of a start condition"))
                };
                let is_exclusive = word.starts_with("%x");
                Form::Conditions {
                    names: self.list(name, false),
                    is_exclusive,
                }
            }
            "%" if self.rest().starts_with('}') => {
                return Err(Diagnostic::error(place, "this `%}` closes nothing"));
            }
            "%contextual" | "%describe" | "%indent" | "%keyword" | "%trivia" => {
                let message = format!("`{written}` belongs in the grammar");
                return Err(Diagnostic::error(place, message));
            }
            _ => {
                let error = Diagnostic::error(place, format!("unknown directive `{written}`"));
                return Err(error.suggest(written, DIRECTIVES.split(' ')));
            }
        })
    }

    /// The items of the rest of the line, up to the first faulty one.
    fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Read<T>,
        may_be_empty: bool,
    ) -> Vec<T> {
        let mut items = Vec::new();
        while !self.is_at_line_end() || items.is_empty() && !may_be_empty {
            match item(self) {
                Ok(item) => items.push(item),
                Err(error) => {
                    self.report(error);
                    self.at = self.line_end(self.at);
                    break;
                }
            }
            self.eat(",");
            self.skip_trivia();
        }
        items
    }

    fn option(&mut self) -> Read<(Place, Option<Place>)> {
        let is_word = |c: char| c.is_alphanumeric() || "_-+".contains(c);
        let start = self.at;
        if self.take_while(is_word).is_empty() {
            return Err(self.expected("the name of an option"));
        }
        let name = self.mark(Lexeme::Name, start);
        self.skip_blanks();
        if !self.eat("=") {
            return Ok((name, None));
        }
        self.skip_blanks();
        let (start, is_quoted) = (self.at, self.eat("\""));
        let text = self.take_while(|c| match is_quoted {
            true => c != '"' && c != '\n',
            false => is_word(c) || c == '.',
        });
        let value = self.place(self.at - text.len()..self.at);
        if is_quoted && !self.eat("\"") {
            return Err(Diagnostic::error(
                self.character_place(start),
                "unclosed string",
            ));
        } else if self.at == start {
            return Err(self.expected("a value in double quotes"));
        }
        self.mark(Lexeme::Literal, start);
        Ok((name, Some(value)))
    }

    /// `%token <Type> NAME 300 "alias" '+' ...`
    fn token_declarations(&mut self) -> Form {
        let (mut tokens, mut numbers, mut rust_type) = (Vec::new(), Vec::new(), None);
        let item = |it: &mut Self| {
            if it.rest().starts_with('<') {
                rust_type = Some(it.type_tag()?);
                it.skip_trivia();
            }
            if tokens.is_empty() || !it.is_at_line_end() && !it.eat(";") {
                it.token_item(&rust_type, &mut tokens, &mut numbers)?;
            }
            Ok(())
        };
        self.list(item, false);
        Form::Tokens { tokens, numbers }
    }

    fn token_item(
        &mut self,
        rust_type: &Option<String>,
        tokens: &mut Vec<DeclaredToken>,
        numbers: &mut Vec<Place>,
    ) -> Read {
        let line = &self.text[..self.line_end(self.at)];
        let unexpected = self.expected("the name of a token");
        let Some(token) = Tokens::new(line, self.at, self.spec.dialect).next() else {
            return Err(unexpected);
        };
        self.at = token.end();
        let place = match token.kind {
            // As in a grammar, a name may hold dots and dashes.
            Kind::Word => {
                self.take_while(|c| c.is_alphanumeric() || "_.-".contains(c));
                self.mark(Lexeme::Name, token.start)
            }
            _ => self.mark(Lexeme::Literal, token.start),
        };
        let mut declared = DeclaredToken {
            rust_type: rust_type.clone(),
            place,
            ..DeclaredToken::default()
        };
        match (token.kind, tokens.last_mut()) {
            (Kind::Word, _) => declared.name = Some(self.text[place.range()].to_owned()),
            (Kind::Character, _) => {
                let error = || Diagnostic::error(place, "expected a single character");
                declared.character = Some(character(token.text).ok_or_else(error)?);
            }
            (Kind::String, Some(previous)) if previous.alias.is_none() => {
                previous.alias = Some(unescape(token.text).ok_or(unexpected)?);
                return Ok(());
            }
            (Kind::Number, Some(_)) => {
                numbers.push(place);
                return Ok(());
            }
            (Kind::Unclosed, _) => return Err(Diagnostic::error(place, "unclosed string")),
            _ => return Err(unexpected),
        }
        tokens.push(declared);
        Ok(())
    }

    fn type_tag(&mut self) -> Read<String> {
        let line = &self.text[self.at..self.line_end(self.at)];
        let mut depth = 0;
        for (offset, c) in line.char_indices() {
            match c {
                '<' => depth += 1,
                '>' if line[..offset].ends_with('-') => {}
                '>' if depth > 1 => depth -= 1,
                '>' if line[1..offset].trim().is_empty() => break,
                '>' => {
                    self.eat("<");
                    self.take(Lexeme::Code, offset - 1);
                    self.eat(">");
                    return Ok(line[1..offset].trim().to_owned());
                }
                _ => {}
            }
        }
        Err(self.expected("a Rust type between `<` and `>`"))
    }

    /// `{name: Type}`
    fn param(&mut self, for_parser: bool) -> Read<Param> {
        let place = self.braced_block()?;
        let (name, rust_type) = self.text[place.range()].split_once(':').unwrap_or_default();
        let (name, rust_type) = (name.trim(), rust_type.trim());
        let is_name = !name.is_empty() && name_length(name) == name.len() && !name.contains('-');
        if !is_name || rust_type.is_empty() {
            return Err(Diagnostic::error(place, "expected `name: Type`"));
        }
        Ok(Param {
            name: name.to_owned(),
            rust_type: rust_type.split_whitespace().collect_vec().join(" "),
            for_parser,
            for_lexer: true,
            place,
        })
    }
}
