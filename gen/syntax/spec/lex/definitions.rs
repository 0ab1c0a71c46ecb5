//! The first section: definitions, start conditions, declarations and code.

use super::action::{character, unescape};
use super::reader::{Reader, is_blank, name_length};
use super::{Form, Lexeme, Role};
use crate::code::{Kind, Tokens};
use crate::diagnostic::{Diagnostic, Edit};
use crate::source::Place;
use crate::util::text::{closing_angle, is_among, join};
use crate::vocabulary::{DeclaredToken, Param};

pub const DIRECTIVES: &str =
    "%option %top %array %pointer %start %token %param %lex-param %user-action";
const OF_GRAMMARS: &str = "%contextual %describe %indent %keyword %trivia";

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
                self.report(error.fix_by("add that line", Edit::before(place, "%%\n")));
                return false;
            }
            let form = line.unwrap_or_else(|error| {
                self.give_up_line(error);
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
        let content = self.content();
        if content.starts_with("%{") {
            self.skip_blanks();
            Ok(Form::Code(Role::Items, self.percent_block()))
        } else if is_blank(self.peek()) {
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
            let written = &self.text[name.range()];
            let message = format!("the definition of `{written}` has no pattern");
            return Err(Diagnostic::error(name, message));
        }
        let pattern = self.definition_pattern();
        Ok(Form::Definition { name, pattern })
    }

    fn directive(&mut self) -> Read<Form> {
        let start = self.at;
        self.at += 1;
        self.take_while(|c| c.is_ascii_alphabetic() || c == '-' || c == '_');
        let written = &self.text[start..self.at];
        let place = self.mark(Lexeme::Keyword, start);
        self.skip_trivia();
        Ok(match written.to_ascii_lowercase().as_str() {
            "%option" | "%options" => {
                let mut options = Vec::new();
                if !self.is_at_line_end() {
                    self.list(&mut |it| it.option(&mut options));
                }
                Form::Options(options)
            }
            "%token" => self.token_declarations(),
            "%param" | "%lex-param" => {
                let mut params = Vec::new();
                self.list(&mut |it| it.param(written == "%param", &mut params));
                Form::Params(params)
            }
            "%top" => Form::Code(Role::Top, self.braced_block()?),
            "%user-action" => Form::Code(Role::UserAction(place), self.braced_block()?),
            "%array" | "%pointer" | "%a" | "%c" | "%e" | "%k" | "%n" | "%o" | "%p" | "%r" => {
                self.at = self.line_end(self.at);
                Form::Obsolete(place)
            }
            word if word.starts_with("%s") || word.starts_with("%x") => {
                let (mut names, is_exclusive) = (Vec::new(), word.starts_with("%x"));
                self.list(&mut |it| {
                    names.push(it.condition_name()?);
                    Ok(())
                });
                Form::Conditions {
                    names,
                    is_exclusive,
                }
            }
            _ => return Err(self.unknown_directive(written, place)),
        })
    }

    fn unknown_directive(&self, written: &str, place: Place) -> Diagnostic {
        if written == "%" && self.peek() == '}' {
            Diagnostic::error(place, "this `%}` closes nothing")
        } else if is_among(OF_GRAMMARS, &written.to_ascii_lowercase()) {
            Diagnostic::error(place, format!("`{written}` belongs in the grammar"))
        } else {
            let error = Diagnostic::error(place, format!("unknown directive `{written}`"));
            error.suggest(written, DIRECTIVES.split(' '))
        }
    }

    fn give_up_line(&mut self, error: Diagnostic) {
        self.report(error);
        self.at = self.line_end(self.at);
    }

    /// Reads the items of the rest of the line, at least one, up to the first faulty one.
    fn list(&mut self, item: &mut dyn FnMut(&mut Self) -> Read) {
        loop {
            if let Err(error) = item(self) {
                return self.give_up_line(error);
            }
            self.eat(",");
            self.skip_trivia();
            if self.is_at_line_end() {
                return;
            }
        }
    }

    fn option(&mut self, options: &mut Vec<(Place, Option<Place>)>) -> Read {
        let start = self.at;
        if self.take_while(is_in_option).is_empty() {
            return Err(self.expected("the name of an option"));
        }
        let name = self.mark(Lexeme::Name, start);
        self.skip_blanks();
        if !self.eat("=") {
            options.push((name, None));
            return Ok(());
        }
        self.skip_blanks();
        let (start, is_quoted) = (self.at, self.eat("\""));
        let text = match is_quoted {
            true => self.take_while(|c| c != '"' && c != '\n'),
            false => self.take_while(|c| is_in_option(c) || c == '.'),
        };
        let value = self.place(self.at - text.len()..self.at);
        if is_quoted && !self.eat("\"") {
            let quote = self.character_place(start);
            return Err(Diagnostic::error(quote, "unclosed string"));
        } else if self.at == start {
            return Err(self.expected("a value in double quotes"));
        }
        self.mark(Lexeme::Literal, start);
        options.push((name, Some(value)));
        Ok(())
    }

    /// `%token <Type> NAME 300 "alias" '+' ...`
    fn token_declarations(&mut self) -> Form {
        let (mut tokens, mut numbers, mut rust_type) = (Vec::new(), Vec::new(), None);
        self.list(&mut |it| {
            if it.rest().starts_with('<') {
                rust_type = Some(it.type_tag()?);
                it.skip_trivia();
            }
            if tokens.is_empty() || !it.is_at_line_end() && !it.eat(";") {
                it.token_item(&rust_type, &mut tokens, &mut numbers)?;
            }
            Ok(())
        });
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
        let (name, character) = match (token.kind, &mut tokens[..]) {
            (Kind::Word, _) => (Some(&self.text[place.range()]), None),
            (Kind::Character, _) => match character(token.text) {
                None => return Err(Diagnostic::error(place, "expected a single character")),
                character => (None, character),
            },
            (Kind::String, [.., previous]) if previous.alias.is_none() => {
                previous.alias = Some(unescape(token.text).ok_or(unexpected)?);
                return Ok(());
            }
            (Kind::Number, [_, ..]) => {
                numbers.push(place);
                return Ok(());
            }
            (Kind::Unclosed, _) => return Err(Diagnostic::error(place, "unclosed string")),
            _ => return Err(unexpected),
        };
        tokens.push(DeclaredToken {
            name: name.map(str::to_owned),
            character,
            alias: None,
            rust_type: rust_type.clone(),
            place,
        });
        Ok(())
    }

    fn type_tag(&mut self) -> Read<String> {
        let rest = self.rest();
        match closing_angle(rest, 0, |it| it[0] == b'\n') {
            Some(end) if !rest[1..end].trim().is_empty() => {
                self.eat("<");
                self.take(Lexeme::Code, end - 1);
                self.eat(">");
                Ok(rest[1..end].trim().to_owned())
            }
            _ => Err(self.expected("a Rust type between `<` and `>`")),
        }
    }

    /// `{name: Type}`
    fn param(&mut self, for_parser: bool, params: &mut Vec<Param>) -> Read {
        let place = self.braced_block()?;
        let (name, rust_type) = self.text[place.range()].split_once(':').unwrap_or(("", ""));
        let (name, rust_type) = (name.trim(), rust_type.trim());
        let is_name = !name.is_empty() && name_length(name) == name.len() && !name.contains('-');
        if !is_name || rust_type.is_empty() {
            return Err(Diagnostic::error(place, "expected `name: Type`"));
        }
        params.push(Param {
            name: name.to_owned(),
            rust_type: join(rust_type.split_whitespace(), " "),
            for_parser,
            for_lexer: true,
            place,
        });
        Ok(())
    }
}

fn is_in_option(c: char) -> bool {
    c.is_alphanumeric() || "_-+".contains(c)
}
