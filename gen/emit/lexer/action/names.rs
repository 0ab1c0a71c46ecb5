//! The names of tokens and start conditions.
//!
//! They are rewritten one by one, not imported, so that a token may be called `Some` or `String`
//! and a start condition may share a token's name.

use super::Rewriter;
use crate::Context;
use crate::token::identifier;
use oxyacc_lexer::Lexer;
use oxyacc_syntax::code::Kind;
use oxyacc_syntax::code::tree::Syntax;
use oxyacc_syntax::spec::lex::action::character;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::vocabulary::SymbolId;

/// Outside a `return`, these keep Rust's meaning.
const PRELUDE: &str = "Box Clone Copy Default Drop Eq Err Fn From Into Iterator None Ok Option Ord \
    Result Self Send Some String Sync Token Vec";

pub struct Names<'a> {
    tokens: Map<&'a str, SymbolId>,
    variants: Map<&'a str, SymbolId>,
    conditions: Map<&'a str, usize>,
}

impl<'a> Names<'a> {
    pub fn new(context: &'a Context<'_>, lexer: &'a Lexer) -> Self {
        let tokens = context
            .vocabulary
            .tokens
            .iter()
            .zip(SymbolId::all(context.vocabulary.tokens.len()));
        let mut tokens: Map<&str, SymbolId> = tokens
            .filter_map(|(token, id)| Some((token.name.as_deref()?, id)))
            .collect();
        tokens.retain(|_, id| *id == SymbolId::END || context.token.variants[*id].is_some());
        let conditions = lexer.conditions.iter().map(|it| it.name.as_str());
        Self {
            tokens,
            variants: context.token.iter().map(|(id, name)| (name, id)).collect(),
            conditions: conditions.zip(0..).collect(),
        }
    }

    pub(super) fn token(&self, word: &str) -> Option<SymbolId> {
        self.tokens.get(word.trim_start_matches("r#")).copied()
    }

    /// The token that `NAME` or `Token::NAME` names here, and the end of that.
    pub(super) fn token_at(&self, syntax: &Syntax<'_>, at: usize) -> Option<(SymbolId, usize)> {
        if syntax.text(at) == "Token" && syntax.spells(at + 1, "::") {
            let name = syntax.text(at + 3);
            return Some((
                self.variants.get(name).copied().or(self.token(name))?,
                at + 4,
            ));
        }
        Some((
            self.token(syntax.text(at))
                .filter(|_| syntax.is_free_name(at))?,
            at + 1,
        ))
    }

    /// Constants for the start conditions that the user's items name.
    pub fn condition_constants(&self, lexer: &Lexer, is_declared: impl Fn(&str) -> bool) -> String {
        let items: Vec<Syntax<'_>> = lexer
            .items
            .iter()
            .map(|code| Syntax::new(&code.text))
            .collect();
        let mut constants = String::new();
        for (number, condition) in lexer.conditions.iter().enumerate() {
            let name = condition.name.as_str();
            let is_named = items
                .iter()
                .any(|code| code.mentions(name).next().is_some());
            if is_named && is_capitals(name) && !is_declared(name) && identifier(name) == name {
                constants += &format!("#[allow(dead_code)]\nconst {name}: usize = {number};\n");
            }
        }
        constants
    }
}

/// The token of the character literal here, and the end of that.
pub(super) fn character_token(
    syntax: &Syntax<'_>,
    at: usize,
    context: &Context<'_>,
) -> Option<(SymbolId, usize)> {
    let literal = Some(syntax.tokens[at]).filter(|token| token.kind == Kind::Character)?;
    let character = Some(character(literal.text)?);
    let mut tokens = context.token.iter().map(|(id, _)| id);
    Some((
        tokens.find(|&id| context.vocabulary.tokens[id].character == character)?,
        at + 1,
    ))
}

fn is_capitals(name: &str) -> bool {
    !name.contains(char::is_lowercase)
}

impl Rewriter<'_> {
    /// Whether the user has given this name another meaning.
    fn is_taken(&self, name: &str) -> bool {
        self.all.usage.declared.contains(name) || PRELUDE.split(' ').any(|word| word == name)
    }

    pub(super) fn is_variable(&self, name: &str) -> bool {
        let declares = |code: &Syntax<'_>| {
            code.mentions(name)
                .any(|at| matches!(code.previous(at), "let" | "mut"))
        };
        !name.starts_with(char::is_uppercase)
            && (declares(self.syntax) || self.all.usage.entry_code.iter().any(declares))
    }

    /// A name that is not itself returned, nor given to `BEGIN`.
    pub(super) fn rewrite_name(&mut self, at: usize) {
        let (syntax, names) = (self.syntax, self.all.names);
        let name = syntax.text(at);
        let is_macro = syntax.text(at + 1) == "!" && !syntax.spells(at + 1, "!=");
        if !syntax.is_free_name(at) || is_macro || self.edits.is_replaced(at) {
            return;
        }
        let could_be_type =
            matches!(syntax.previous(at), ":" | "<" | "&") || syntax.text(at + 1) == "<";
        let is_clear =
            name.starts_with(char::is_uppercase) && (is_capitals(name) || !could_be_type);
        let token = names.token(name).filter(|&id| id != SymbolId::END);
        if names.conditions.contains_key(name)
            && (self.is_beside_condition(at)
                || (token.is_none() && is_clear && !self.is_taken(name)))
        {
            return self.rewrite_condition(at);
        }
        if let Some(id) =
            token.filter(|_| is_clear && !self.is_taken(name) && !self.is_in_value(at))
        {
            let has_arguments =
                matches!(syntax.text(at + 1), "(" | "{") || syntax.previous(at) == "(";
            let takes_value = !has_arguments && syntax.mentions("yylval").any(|set| set < at);
            self.write_token(at..at + 1, id, takes_value);
        }
    }

    pub(super) fn rewrite_condition(&mut self, at: usize) {
        let number = self.all.names.conditions.get(self.syntax.text(at));
        if let Some(number) = number.filter(|_| self.syntax.is_free_name(at)) {
            self.edits.replace(at..at + 1, &format!("{number}usize"));
        }
    }

    /// In a comparison with `YY_START`, or a pattern for it.
    fn is_beside_condition(&self, at: usize) -> bool {
        let syntax = self.syntax;
        let is_current = |at: usize| matches!(syntax.text(at), "YY_START" | "YYSTATE");
        let compares = |at: usize| syntax.spells(at, "==") || syntax.spells(at, "!=");
        let is_pattern = syntax.spells(at + 1, "=>") || syntax.text(at + 1) == "|";
        (compares(at.wrapping_sub(2)) && is_current(at.wrapping_sub(3)))
            || (compares(at + 1) && is_current(at + 3))
            || (is_pattern
                && syntax
                    .parent(at)
                    .is_some_and(|open| is_current(open.wrapping_sub(1))))
    }

    /// Whether this is the start of a token's value, as in `Ident(Ident(name))`.
    fn is_in_value(&self, at: usize) -> bool {
        let syntax = self.syntax;
        syntax.previous(at) == "(" && self.all.names.token(syntax.previous(at - 1)).is_some()
    }
}
