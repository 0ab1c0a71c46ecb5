//! The sections of one file, and the cursor that directives and rules are read with.

use super::literal::spell_character;
use super::scanner::{Kind, MAX_ERRORS, Scanned, Token};
use super::syntax::{Block, Form, Item, Spec, Symbol, Word};
use crate::diagnostic::{Category, Diagnostic, Diagnostics, Severity};
use crate::source::{Code, Place};

pub enum Read {
    Item(Item),
    Include(Word),
}

/// A method that gives `None` after consuming a token has reported the fault.
pub struct Parser<'a> {
    text: &'a str,
    scanned: &'a Scanned,
    at: usize,
    pub spec: &'a mut Spec,
    diagnostics: &'a mut Diagnostics,
    errors: usize,
    pub read: Vec<Read>,
}

impl<'a> Parser<'a> {
    pub fn new(
        text: &'a str,
        scanned: &'a Scanned,
        spec: &'a mut Spec,
        diagnostics: &'a mut Diagnostics,
    ) -> Self {
        Self {
            text,
            scanned,
            at: 0,
            spec,
            diagnostics,
            errors: 0,
            read: Vec::new(),
        }
    }

    /// An included file needs no `%%`.
    pub fn file(mut self, is_main: bool) -> Vec<Read> {
        let mut allows_rules = !is_main;
        loop {
            let start = self.at;
            let outcome = match self.peek().kind {
                Kind::End => return self.read,
                Kind::Divider | Kind::Mark(';') => {
                    allows_rules |= self.next().kind == Kind::Divider;
                    Some(())
                }
                Kind::Prologue | Kind::Epilogue => {
                    let block = self.block();
                    self.add(Item::Code(block))
                }
                _ if self.at_rules() => {
                    if !std::mem::replace(&mut allows_rules, true) {
                        let error = Diagnostic::error(self.peek().place, "a rule before `%%`");
                        let note = "a line with `%%` parts the declarations from the rules";
                        self.report(error.note(note));
                    }
                    self.rules()
                }
                Kind::Directive => self.directive(),
                Kind::Name if allows_rules => {
                    let name = self.word();
                    self.expected(&format!("`:` after `{}`", name.text))
                }
                _ if allows_rules => self.expected("a rule"),
                _ => self.expected("a directive or `%%`"),
            };
            if outcome.is_none() {
                self.at = self.at.max(start + 1);
                self.skip_to_next_item(allows_rules);
            }
        }
    }

    fn skip_to_next_item(&mut self, is_among_rules: bool) {
        loop {
            match self.peek().kind {
                Kind::End | Kind::Divider | Kind::Prologue => return,
                Kind::Directive if !is_among_rules || !self.at_rule_directive() => return,
                _ if self.at_rules() => return,
                Kind::Name if !is_among_rules => self.spec.has_gaps = true,
                _ => {}
            }
            self.at += 1;
        }
    }

    pub fn add(&mut self, item: Item) -> Option<()> {
        self.read.push(Read::Item(item));
        Some(())
    }

    pub fn peek(&self) -> &'a Token {
        self.ahead(0)
    }

    pub fn ahead(&self, distance: usize) -> &'a Token {
        let tokens = &self.scanned.tokens;
        &tokens[(self.at + distance).min(tokens.len() - 1)]
    }

    pub fn next(&mut self) -> &'a Token {
        let token = self.peek();
        self.at += 1;
        token
    }

    /// The place of the token before the cursor.
    pub fn last_place(&self) -> Place {
        let tokens = &self.scanned.tokens;
        tokens[self.at.clamp(1, tokens.len()) - 1].place
    }

    pub fn text(&self, place: Place) -> &'a str {
        &self.text[place.range()]
    }

    pub fn is_mark(&self, distance: usize, mark: char) -> bool {
        matches!(self.ahead(distance).kind, Kind::Mark(found) if found == mark)
    }

    pub fn eat(&mut self, mark: char) -> bool {
        let is_there = self.is_mark(0, mark);
        if is_there {
            self.at += 1;
        }
        is_there
    }

    /// Whether a `(` touches the token before it, as in `list(x)`.
    pub fn opens_arguments(&self, distance: usize) -> bool {
        self.is_mark(distance + 1, '(')
            && self.ahead(distance).place.end == self.ahead(distance + 1).place.start
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.errors += usize::from(diagnostic.severity == Severity::Error);
        if self.errors <= MAX_ERRORS {
            self.diagnostics.push(diagnostic);
        } else {
            self.at = self.scanned.tokens.len();
            self.spec.has_gaps = true;
        }
    }

    pub fn error(&mut self, place: Place, message: impl Into<String>) {
        self.report(Diagnostic::error(place, message));
    }

    pub fn warn(&mut self, category: Category, place: Place, message: impl Into<String>) {
        let warning = Diagnostic::warning(category, place, message);
        self.report(warning);
    }

    pub fn expected<T>(&mut self, what: &str) -> Option<T> {
        let token = self.peek();
        let found = match token.kind {
            // The fault that cut the text short has been reported.
            Kind::End if self.scanned.has_gaps => return None,
            Kind::End => "the end of the file".to_owned(),
            Kind::Braced | Kind::Predicate | Kind::Prologue | Kind::Epilogue => "code".to_owned(),
            _ => format!("`{}`", self.text(token.place)),
        };
        self.error(token.place, format!("expected {what}, found {found}"));
        self.spec.has_gaps |= what.starts_with("`:`");
        None
    }

    pub fn skip_stray_commas(&mut self) {
        while self.eat(',') {
            let message = "stray `,` is read as a blank";
            self.warn(Category::Other, self.last_place(), message);
        }
    }

    /// Takes the next token, without its delimiters.
    pub fn word(&mut self) -> Word {
        let place = self.next().inner;
        let text = self.text(place).to_owned();
        Word { text, place }
    }

    pub fn code(&mut self) -> Code {
        let Word { text, place } = self.word();
        Code { text, place }
    }

    pub fn block(&mut self) -> Block {
        Block {
            code: self.code(),
            dialect: self.scanned.dialect,
        }
    }

    pub fn braced(&mut self) -> Option<Block> {
        match self.peek().kind {
            Kind::Braced => Some(self.block()),
            _ => self.expected("`{`"),
        }
    }

    pub fn name(&mut self) -> Option<Word> {
        match self.peek().kind {
            Kind::Name => Some(self.word()),
            _ => self.expected("a name"),
        }
    }

    pub fn number(&mut self) -> Option<(u32, Place)> {
        match self.peek().kind {
            Kind::Number(value) => Some((value, self.next().place)),
            _ => self.expected("a number"),
        }
    }

    pub fn string(&mut self) -> Option<Word> {
        match &self.peek().kind {
            Kind::String(text) => Some(Word {
                text: text.clone(),
                place: self.next().place,
            }),
            _ => self.expected("a string"),
        }
    }

    pub fn at_symbol(&self) -> bool {
        match self.peek().kind {
            Kind::Name => !self.at_rules(),
            Kind::Character(_) | Kind::String(_) => true,
            _ => false,
        }
    }

    pub fn symbol(&mut self) -> Option<Symbol> {
        let token = self.peek();
        let written = self.text(token.inner);
        let (spelling, form) = match &token.kind {
            Kind::Name => (written.to_owned(), Form::Name),
            &Kind::Character(it) => (
                spell_character(it, written.starts_with('\\')),
                Form::Character(it),
            ),
            Kind::String(text) => (format!("\"{written}\""), Form::String(text.clone())),
            _ => return self.expected("a symbol"),
        };
        let place = self.next().place;
        Some(Symbol {
            spelling,
            form,
            place,
        })
    }

    /// A symbol, and the names in `(X, Y)` if they follow it.
    pub fn symbol_with_parameters(&mut self) -> Option<(Symbol, Vec<Word>)> {
        let has_parameters = self.opens_arguments(0);
        let (symbol, mut parameters) = (self.symbol()?, Vec::new());
        if has_parameters {
            self.next();
            parameters.push(self.name()?);
            while self.eat(',') {
                parameters.push(self.name()?);
            }
            if !self.eat(')') {
                return self.expected("`,` or `)`");
            }
        }
        Some((symbol, parameters))
    }
}
