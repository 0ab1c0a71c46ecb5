//! The names of tokens and start conditions in the user's code.
//!
//! In Rust they are found by the rules of the manual's section on a lexer's names: the user's own
//! variables and items hide them, and so does a path. In C they are macros or global constants, so
//! every word that is no field counts. Strings and comments never do.

use super::names::Spelling::{Code, Doubtful, Quoted};
use super::names::{Entity, Names, Spelling, symbol};
use super::reading::Reading;
use oxyacc_lexer::actions::{Piece, Scope};
use oxyacc_lexer::model::Target;
use oxyacc_lexer::{ConditionId, Tokens};
use oxyacc_syntax::code::bindings::Bindings;
use oxyacc_syntax::code::tree::Syntax;
use oxyacc_syntax::code::{Dialect, code_tokens};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::yacc::syntax::TokenKind::{Braced, Epilogue, Predicate, Prologue};
use oxyacc_syntax::vocabulary::SymbolId;
use std::borrow::Cow;

struct Finder<'a> {
    reading: &'a Reading,
    tokens: &'a Tokens<'a>,
    scope: &'a Scope<'a>,
    /// Whether some code has `Token::*` or `Token::{`, so that a bare name there may be a token.
    imports_tokens: bool,
    names: &'a mut Names,
}

/// Where a piece of code stands, which tells what it can name without a path.
#[derive(Clone, Copy)]
enum Site<'a> {
    LexerAction(&'a Piece<'a>),
    GrammarAction,
    Items,
}

pub fn add(reading: &Reading, names: &mut Names) {
    let Some(bnf) = &reading.bnf else { return };
    let (lexer, tokens) = (&reading.lexer, &Tokens::new(Cow::Borrowed(&bnf.vocabulary)));
    let (scope, files) = (
        &Scope::new(lexer, &bnf.items, tokens),
        &reading.sources.files,
    );
    let imports = |text: &str| text.contains("Token::*") || text.contains("Token::{");
    let imports_tokens = files.iter().any(|it| imports(&it.text));
    let mut finder = Finder {
        reading,
        tokens,
        scope,
        imports_tokens,
        names,
    };
    // These are what the actions return.
    for &(place, target) in &lexer.uses {
        let Target::Token(id) = target else { continue };
        let (text, entity) = (reading.sources.text(place), finder.entity(id));
        if text.ends_with(['\'', '"']) {
            finder.add(place, entity.zip(Some(Quoted)));
        } else if tokens.named(text) == Some(id) {
            finder.add(place, entity.zip(Some(Code)));
        }
    }
    let pieces = scope.actions.iter().chain(&scope.hooks);
    for (code, piece) in lexer.actions.iter().chain(lexer.hooks()).zip(pieces) {
        finder.read(code.place, Site::LexerAction(piece));
    }
    for code in &lexer.items {
        finder.read(code.place, Site::Items);
    }
    for token in reading.tokens() {
        match token.kind {
            _ if bnf.items.iter().any(|it| it.place == token.inner) => {
                finder.read(token.inner, Site::Items)
            }
            Braced | Predicate | Prologue | Epilogue => {
                finder.read(token.inner, Site::GrammarAction)
            }
            _ => {}
        }
    }
}

impl Finder<'_> {
    fn entity(&self, token: SymbolId) -> Option<Entity> {
        self.reading.bnf.as_ref()?.definitions[token].map(symbol)
    }

    fn token(&self, name: &str) -> Option<Entity> {
        self.entity(self.tokens.named(name)?)
    }

    fn condition(&self, name: &str) -> Option<Entity> {
        let mut all = self.reading.lexer.conditions.iter();
        let index = all.position(|it| it.name == name)?;
        Some(Entity::Condition(ConditionId::new(index)))
    }

    fn add(&mut self, place: Place, meaning: Option<(Entity, Spelling)>) {
        match meaning {
            Some((entity @ Entity::Condition(_), how)) => self.names.add(place, entity, how),
            Some((token, how)) => (self.names).add(self.reading.without_prefix(place), token, how),
            None => {}
        }
    }

    fn read(&mut self, place: Place, site: Site<'_>) {
        if self.reading.is_foreign {
            return self.read_c(place);
        }
        let code = Syntax::new(self.reading.sources.text(place));
        let (bindings, start) = (Bindings::new(&code), place.start as usize);
        for (at, word) in code.tokens.iter().enumerate() {
            if code.is_word(at) && !bindings.has(word.text, at) {
                let place = Place::new(place.file, start + word.start..start + word.end());
                self.add(place, self.meaning(&code, at, site));
            }
        }
    }

    fn meaning(&self, code: &Syntax<'_>, at: usize, site: Site<'_>) -> Option<(Entity, Spelling)> {
        let (name, back) = (code.text(at), |count| code.text(at.wrapping_sub(count)));
        let (token, condition) = (self.token(name), self.condition(name));
        token.or(condition)?;
        if code.spells(at.wrapping_sub(2), "::") && matches!(back(3), "Token" | "SyntaxKind") {
            let is_ours = back(4) != ":" || back(5) != ":" || matches!(back(6), "self" | "super");
            return Some((token?, if is_ours { Code } else { Doubtful }));
        }
        let is_value = back(1) == "$" || back(1) == "[" && back(2) == "$";
        let is_field_or_macro = code.text(at + 1) == ":" || code.macro_end(at).is_some();
        if !code.is_free_name(at) || is_value || is_field_or_macro {
            return None;
        }
        let caller = code.parent(at).map_or("", |open| code.previous(open));
        let is_switch = back(1) == "BEGIN" || matches!(caller, "BEGIN" | "yy_push_state");
        let is_compared = [back(3), code.text(at + 3), caller].contains(&"YY_START");
        let is_type = back(1) == "as"
            || (back(2), back(1)) == ("-", ">")
            || back(1) == ":" && matches!(back(3), "let" | "mut" | "|")
            || back(1) == "<" && matches!(code.text(at + 1), ">" | ",")
            || code.text(at + 1) == "<" && name.contains(char::is_lowercase);
        let declares = |it: &Syntax<'_>| it.item_names().iter().any(|&at| it.text(at) == name);
        let sure = match site {
            Site::LexerAction(piece) if self.scope.is_variable(piece, at) => None,
            Site::LexerAction(_) if condition.is_some() && (is_switch || is_compared) => condition,
            Site::LexerAction(_) if caller == "yyexpects" => token,
            Site::LexerAction(piece) if is_type || self.scope.is_item(piece, name) => None,
            Site::LexerAction(_) if matches!(name, "Some" | "None" | "Ok" | "Err") => None,
            Site::LexerAction(_) if name.starts_with(char::is_uppercase) => token.or(condition),
            Site::GrammarAction if is_switch => condition,
            Site::Items if !name.contains(char::is_lowercase) => {
                condition.filter(|_| !self.scope.items.iter().any(declares))
            }
            _ => None,
        };
        let doubtful = token.filter(|_| self.imports_tokens).zip(Some(Doubtful));
        sure.zip(Some(Code)).or(doubtful)
    }

    fn read_c(&mut self, place: Place) {
        let words = code_tokens(self.reading.sources.text(place), Dialect::CFamily);
        let (is_lexer, start) = (self.reading.is_lexer(place.file), place.start as usize);
        for (at, word) in words.iter().enumerate() {
            let back = |count| words.get(at.wrapping_sub(count)).map_or("", |it| it.text);
            let (prefix, mut name) = (&self.reading.model.settings.token_prefix, word.text);
            let entity = match (back(2), back(1), name.strip_prefix("make_")) {
                // C++ has `parser::make_NUM` and `parser::token::NUM`.
                (":", ":", Some(made)) => {
                    name = made;
                    self.token(&format!("{prefix}{made}"))
                }
                (":", ":", _) if !back(3).to_lowercase().contains("token") => None,
                (_, "." | "$" | "@", _) | ("-", ">", _) | ("$", "[", _) => None,
                _ if is_lexer => self.token(name).or(self.condition(name)),
                _ => self.token(name),
            };
            let end = start + word.end();
            let place = Place::new(place.file, end - name.len()..end);
            self.add(place, entity.zip(Some(Code)));
        }
    }
}
