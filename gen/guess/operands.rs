//! Tells which token a `return` gives, by the customs of C and C++.
//!
//! Casts, namespaces, `make_` and the grammar's `api.token.prefix` are looked through. A name that
//! is no token and no variable is taken for a token whose declaration is in some header.

use super::Guesser;
use oxyacc_lexer::Outcome;
use oxyacc_syntax::code::tree::Syntax;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::lex::action::{character, unescape};
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::vocabulary::SymbolId;
use std::ops::Range;

/// The operand of a `return`, as far as its form tells.
pub enum Operand<'a> {
    Name {
        name: &'a str,
        has_arguments: bool,
    },
    Character(char),
    Alias(String),
    Number(u32),
    /// `yytext`, `yytext[0]` or `*yytext`.
    Text,
    Other,
}

pub fn operand<'a>(code: &Syntax<'a>, range: Range<usize>) -> Operand<'a> {
    let Range { mut start, end } = unwrapped(code, range);
    let texts: Vec<&str> = (start..end).take(7).map(|at| code.text(at)).collect();
    match texts[..] {
        [] | ["-", "1"] => Operand::Number(0),
        ["yytext"]
        | ["*", "yytext"]
        | ["yytext", "[", "0", "]"]
        | ["YYText", "(", ")", "[", "0", "]"] => Operand::Text,
        [text] | ["b", text] if text.starts_with('\'') => {
            character(text).map_or(Operand::Other, Operand::Character)
        }
        [text] if text.starts_with('"') => unescape(text).map_or(Operand::Other, Operand::Alias),
        [text] if !code.is_word(start) => text.parse().map_or(Operand::Other, Operand::Number),
        _ => {
            // `a::b::NAME`, with or without arguments.
            while start + 1 < end
                && (code.text(start) == ":" || code.is_word(start) && code.text(start + 1) == ":")
            {
                start += 1;
            }
            let has_arguments = code.text(start + 1) == "(" && code.after(start + 1) == end;
            match code.is_word(start) && (has_arguments || start + 1 == end) {
                true => Operand::Name {
                    name: code.text(start),
                    has_arguments,
                },
                false => Operand::Other,
            }
        }
    }
}

/// Without parentheses and casts.
pub fn unwrapped(code: &Syntax<'_>, mut range: Range<usize>) -> Range<usize> {
    loop {
        let is_cast = code.text(range.start) == "static_cast";
        let open = range
            .clone()
            .take(if is_cast { 16 } else { 1 })
            .find(|&at| code.text(at) == "(");
        range = match open.map(|open| (open, code.after(open))) {
            Some((open, end)) if end == range.end && end > open + 1 => open + 1..end - 1,
            Some((_, end))
                if end < range.end
                    && matches!(code.previous(end - 1), "int" | "char" | "unsigned") =>
            {
                end..range.end
            }
            _ => return range,
        };
    }
}

impl Guesser<'_, '_> {
    /// `locals` are the words of the action that may be its variables.
    pub(super) fn outcome(
        &mut self,
        operand: Operand<'_>,
        locals: &Set<&str>,
        place: Place,
    ) -> Option<Outcome> {
        let token = match operand {
            Operand::Text => return Some(Outcome::Literal),
            Operand::Other => None,
            Operand::Number(0) | Operand::Character('\0') => Some(SymbolId::END),
            Operand::Number(code) if self.tokens.has_grammar() || !self.drops_code => {
                self.tokens.find(|token| token.code == code)
            }
            Operand::Number(code) => self.tokens.add_name(&format!("TOKEN_{code}"), place),
            Operand::Alias(text) => self.tokens.with_alias(&text),
            Operand::Character(character) => self
                .tokens
                .add_character(character, place)
                .or(Some(SymbolId::UNDEFINED)),
            Operand::Name {
                name,
                has_arguments,
            } => self.token_named(name).or_else(|| {
                let made = name.strip_prefix("make_");
                let (is_capital, is_outer) = (
                    name.starts_with(char::is_uppercase),
                    self.outer_words.contains(name),
                );
                let looks_like_token = made.is_some()
                    || match name {
                        "Err" => return Some(SymbolId::UNDEFINED),
                        "Ok" | "Some" | "None" => false,
                        _ if locals.contains(name)
                            || name.starts_with("yy")
                            || name.starts_with("YY") =>
                        {
                            false
                        }
                        _ if self.is_c => !has_arguments && (is_capital || !is_outer),
                        _ => is_capital || !has_arguments && !is_outer,
                    };
                looks_like_token.then(|| self.tokens.add_name(made.unwrap_or(name), place))?
            }),
        };
        token.map(Outcome::Token)
    }

    /// `YYerror` counts as a lexical error, since the call that reports it does not run.
    fn exactly_named(&self, name: &str) -> Option<SymbolId> {
        match (self.tokens.named(name), name) {
            (None, "EOF") => Some(SymbolId::END),
            (Some(SymbolId::ERROR), _) | (None, "error") => Some(SymbolId::UNDEFINED),
            (token, _) => token,
        }
    }

    pub(super) fn with_prefix(&self, name: &str) -> Option<SymbolId> {
        let suffixes = name
            .match_indices('_')
            .take(2)
            .map(|(at, _)| &name[at + 1..]);
        std::iter::once(name)
            .chain(suffixes)
            .find_map(|name| self.exactly_named(name))
    }

    fn token_named(&self, name: &str) -> Option<SymbolId> {
        match self.tokens.has_grammar() {
            true => self.with_prefix(name),
            false => self.exactly_named(name.strip_prefix("make_").unwrap_or(name)),
        }
    }

    /// The token that a word or a character literal would be if it were returned.
    pub(super) fn mentioned(&self, text: &str) -> Option<SymbolId> {
        match text.chars().next()? {
            '\'' => self.tokens.with_character(character(text)?),
            '"' | '0'..='9' => None,
            _ => self.token_named(text),
        }
    }
}
