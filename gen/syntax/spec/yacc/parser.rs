//! Groups the tokens of one file into items.
//!
//! This is recursive descent with any lookahead, since a rule needs no `;` and only its `:` tells
//! where the next one starts. After an error, the tokens up to the next rule or directive join the
//! broken item, and reading goes on.

use super::literal::spell_character;
use super::scanner::{Kind, MAX_ERRORS, Scanned, Token};
use super::syntax::{Block, Form, Item, ItemKind, Spec, Symbol, Word};
use crate::diagnostic::{Category, Diagnostic, Diagnostics, Edit, Severity};
use crate::source::{Code, Place};
use crate::util::iter::Gather;

const MAX_PARAMETERS: usize = 32;

/// A method that gives `None` after consuming a token has reported the fault.
pub struct Parser<'a> {
    text: &'a str,
    scanned: &'a Scanned,
    /// Without trivia.
    tokens: Vec<&'a Token>,
    end: &'a Token,
    at: usize,
    allows_rules: bool,
    pub spec: &'a mut Spec,
    diagnostics: &'a mut Diagnostics,
    errors: usize,
}

/// The items of the next file of `spec`. `end` is where its last visible character ends.
pub fn items(
    text: &str,
    end: Place,
    scanned: &Scanned,
    spec: &mut Spec,
    diagnostics: &mut Diagnostics,
) -> Vec<Item> {
    let mut parser = Parser {
        text,
        scanned,
        tokens: scanned.tokens.iter().filter_vec(|it| !it.kind.is_trivia()),
        end: &Token {
            kind: Kind::End,
            place: end,
            inner: end,
        },
        at: 0,
        // An included file needs no `%%`.
        allows_rules: !spec.files.is_empty(),
        spec,
        diagnostics,
        errors: 0,
    };

    let mut items = Vec::new();
    while parser.at < parser.tokens.len() {
        let (start, first) = (parser.at, parser.peek().place);
        let kind = parser.item().unwrap_or_else(|| {
            parser.at = parser.at.max(start + 1);
            parser.skip_to_next_item();
            ItemKind::Error
        });
        let place = first.through(parser.last_place());
        items.push(Item { kind, place });
    }
    items
}

impl<'a> Parser<'a> {
    fn item(&mut self) -> Option<ItemKind> {
        match self.peek().kind {
            Kind::Divider | Kind::Mark(';') => {
                self.allows_rules |= self.next().kind == Kind::Divider;
                Some(ItemKind::Separator)
            }
            Kind::Prologue | Kind::Epilogue => Some(ItemKind::Code(self.block())),
            _ if self.at_rules() => {
                if !std::mem::replace(&mut self.allows_rules, true) {
                    self.report_missing_divider();
                }
                self.rules().map(ItemKind::Rules)
            }
            Kind::Directive => self.directive(),
            Kind::Name if self.allows_rules => {
                let name = self.next().inner;
                self.expected(&format!("`:` after `{}`", self.text(name)))
            }
            _ if self.allows_rules => self.expected("a rule"),
            _ => self.expected("a directive or `%%`"),
        }
    }

    fn report_missing_divider(&mut self) {
        let place = self.peek().place;
        let mut error = Diagnostic::error(place, "a rule before `%%`")
            .note("a line with `%%` parts the declarations from the rules");
        if !self.tokens.iter().any(|it| it.kind == Kind::Divider) {
            error = error.fix_by("add that line", Edit::before(place, "%%\n"));
        }
        self.report(error);
    }

    pub fn skip_to_next_item(&mut self) {
        loop {
            match self.peek().kind {
                Kind::End | Kind::Divider | Kind::Prologue => return,
                Kind::Directive if !self.allows_rules || !self.at_rule_directive() => return,
                _ if self.at_rules() => return,
                Kind::Name if !self.allows_rules => self.spec.has_gaps = true,
                _ => {}
            }
            self.at += 1;
        }
    }

    pub fn peek(&self) -> &'a Token {
        self.ahead(0)
    }

    pub fn ahead(&self, distance: usize) -> &'a Token {
        let (tokens, at) = (self.tokens.as_slice(), self.at + distance);
        if at < tokens.len() {
            tokens[at]
        } else {
            self.end
        }
    }

    pub fn next(&mut self) -> &'a Token {
        let token = self.peek();
        self.at += 1;
        token
    }

    /// The place of the token before the cursor.
    pub fn last_place(&self) -> Place {
        self.tokens[self.at.clamp(1, self.tokens.len()) - 1].place
    }

    /// What has been read since `first` was next, or the empty place after the token before it.
    pub fn extent_from(&self, first: Place) -> Place {
        let last = self.last_place();
        let start = first.start.min(last.end);
        Place { start, ..last }
    }

    pub fn text(&self, place: Place) -> &'a str {
        &self.text[place.range()]
    }

    pub fn is_mark(&self, distance: usize, mark: char) -> bool {
        matches!(self.ahead(distance).kind, Kind::Mark(found) if found == mark)
    }

    pub fn eat(&mut self, mark: char) -> bool {
        let is_there = self.is_mark(0, mark);
        // Not `+= usize::from(is_there)`: when it optimizes, rustc 1.95 can lose the addition of a
        // comparison with a constant that is also branched on.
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
        let is_error = diagnostic.severity == Severity::Error;
        if self.errors < MAX_ERRORS || !is_error {
            self.errors += usize::from(diagnostic.gather(&mut self.diagnostics.list) && is_error);
        } else {
            self.at = self.tokens.len();
            self.spec.has_gaps = true;
        }
    }

    pub fn error(&mut self, place: Place, message: &str) {
        self.report(Diagnostic::error(place, message));
    }

    pub fn warn(&mut self, category: Category, place: Place, message: &str) {
        self.report(Diagnostic::warning(category, place, message));
    }

    pub fn expected<T>(&mut self, what: &str) -> Option<T> {
        self.report_expected(what);
        None
    }

    pub fn report_expected(&mut self, what: &str) {
        let token = self.peek();
        let (quote, found) = match token.kind {
            // The fault that cut the text short has been reported.
            Kind::End if self.scanned.has_gaps => return,
            Kind::End => ("", "the end of the file"),
            Kind::Braced | Kind::Predicate | Kind::Prologue | Kind::Epilogue => ("", "code"),
            _ => ("`", self.text(token.place)),
        };
        let message = format!("expected {what}, found {quote}{found}{quote}");
        self.error(token.place, &message);
        self.spec.has_gaps |= what.starts_with("`:`");
    }

    pub fn skip_stray_commas(&mut self) {
        while self.eat(',') {
            let message = "stray `,` is read as a blank";
            let warning = Diagnostic::warning(Category::Other, self.last_place(), message);
            let note = "symbols follow each other with no mark; as a token it is ','";
            self.report(warning.note(note).write(self.last_place(), " "));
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
            is_predicate: self.peek().kind == Kind::Predicate,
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

    /// Whether an operator comes next, where only a token in quotes can.
    pub fn at_unquoted(&self) -> bool {
        matches!(self.peek().kind, Kind::Mark('+' | '*' | '?' | '='))
    }

    pub fn symbol(&mut self) -> Option<Symbol> {
        let token = self.peek();
        let written = self.text(token.inner);
        let form = match &token.kind {
            Kind::Name => Form::Name,
            &Kind::Character(it) => Form::Character(it),
            Kind::String(text) => Form::String(text.clone()),
            &Kind::Mark(mark) if self.at_unquoted() => {
                self.report_unquoted(mark, token.place);
                Form::Character(mark)
            }
            _ => return self.expected("a symbol"),
        };
        let spelling = match form {
            Form::Name => written.to_owned(),
            Form::Character(it) => spell_character(it, written.starts_with('\\')),
            Form::String(_) => format!("\"{written}\""),
        };
        let place = self.next().place;
        Some(Symbol {
            spelling,
            form,
            place,
        })
    }

    fn report_unquoted(&mut self, mark: char, place: Place) {
        let literal = spell_character(mark, false);
        let message = format!("unexpected `{mark}`; as a token it is {literal}");
        let mut error = Diagnostic::error(place, message).write(place, &literal);
        if mark == '=' && self.allows_rules {
            error = error.note("a symbol is named as in `expr[left]`");
        }
        self.report(error);
    }

    /// A symbol, and the names in `(X, Y)` if they follow it.
    pub fn symbol_with_parameters(&mut self) -> Option<(Symbol, Vec<Word>)> {
        let has_parameters = self.opens_arguments(0);
        let (symbol, mut parameters) = (self.symbol()?, Vec::new());
        if has_parameters {
            self.next();
            while parameters.is_empty() || self.eat(',') {
                parameters.push(self.name()?);
            }
            if !self.eat(')') {
                return self.expected("`,` or `)`");
            }
        }
        if let Some(excess) = parameters.get(MAX_PARAMETERS) {
            let name = &symbol.spelling;
            let message = format!("`{name}` has more than {MAX_PARAMETERS} parameters");
            self.error(excess.place, &message);
            self.spec.has_gaps = true;
            return None;
        }
        Some((symbol, parameters))
    }
}
