//! Tells which token a `return` gives.

use oxyacc_syntax::code::{Kind, Token, closing_bracket};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::lex::action::{character, unescape};
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::vocabulary::{self, SymbolId, Vocabulary};

/// The operand of a `return`, as far as its form tells.
pub enum Operand<'a> {
    Name {
        name: Token<'a>,
        has_arguments: bool,
    },
    Character(char, Token<'a>),
    Alias(String),
    Number(u32),
    /// `yytext`, `yytext[0]` or `*yytext`.
    Text,
    Other,
}

pub fn operand<'a>(tokens: &[Token<'a>]) -> Operand<'a> {
    let tokens = without_wrapping(tokens);
    let texts: Vec<&str> = tokens.iter().take(7).map(|token| token.text).collect();
    match (texts.as_slice(), tokens.first().map(|token| token.kind)) {
        ([] | ["-", "1"], _) => Operand::Number(0),
        (
            ["yytext"]
            | ["*", "yytext"]
            | ["yytext", "[", "0", "]"]
            | ["YYText", "(", ")", "[", "0", "]"],
            _,
        ) => Operand::Text,
        ([literal], Some(Kind::Character)) | (["b", literal], _) => character(literal)
            .map_or(Operand::Other, |it| {
                Operand::Character(it, tokens[tokens.len() - 1])
            }),
        ([literal], Some(Kind::String)) => unescape(literal).map_or(Operand::Other, Operand::Alias),
        ([digits], Some(Kind::Number)) => digits.parse().map_or(Operand::Other, Operand::Number),
        _ => path(tokens),
    }
}

/// Takes off parentheses and C's casts.
pub fn without_wrapping<'t, 'a>(mut tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    for _ in 0..4 {
        let is_cast = tokens.first().is_some_and(|it| it.text == "static_cast");
        let open = if is_cast {
            tokens.iter().position(|it| it.text == "(").unwrap_or(0)
        } else {
            0
        };
        let close = tokens
            .get(open)
            .filter(|it| it.text == "(")
            .and_then(|_| closing_bracket(tokens, open));
        tokens = match close {
            Some(close) if close + 1 == tokens.len() => &tokens[open + 1..close],
            Some(close) if matches!(tokens[close - 1].text, "int" | "char" | "unsigned") => {
                &tokens[close + 1..]
            }
            _ => break,
        };
    }
    tokens
}

/// `a::b::NAME`, with or without arguments.
fn path<'a>(mut tokens: &[Token<'a>]) -> Operand<'a> {
    loop {
        tokens = match tokens {
            [
                Token {
                    kind: Kind::Word, ..
                },
                Token { text: ":", .. },
                rest @ ..,
            ]
            | [Token { text: ":", .. }, rest @ ..] => rest,
            [
                name @ Token {
                    kind: Kind::Word, ..
                },
                rest @ ..,
            ] => {
                let has_arguments = rest.first().is_some_and(|it| it.text == "(")
                    && closing_bracket(rest, 0) == Some(rest.len() - 1);
                return if has_arguments || rest.is_empty() {
                    Operand::Name {
                        name: *name,
                        has_arguments,
                    }
                } else {
                    Operand::Other
                };
            }
            _ => return Operand::Other,
        };
    }
}

/// A vocabulary that can be searched and added to.
pub struct Names<'v> {
    pub vocabulary: &'v mut Vocabulary,
    by_name: Map<String, SymbolId>,
    by_character: Map<char, SymbolId>,
    next_code: u32,
}

impl<'v> Names<'v> {
    pub fn new(vocabulary: &'v mut Vocabulary) -> Self {
        let built_in = [
            ("YYEOF", SymbolId::END),
            ("YY_NULL", SymbolId::END),
            ("EOF", SymbolId::END),
            ("YYUNDEF", SymbolId::UNDEFINED),
            ("YYerror", SymbolId::UNDEFINED),
        ];
        let mut by_name: Map<_, _> = built_in
            .map(|(name, id)| (name.to_owned(), id))
            .into_iter()
            .collect();
        let mut by_character = Map::default();
        for (id, token) in SymbolId::all(vocabulary.tokens.len()).zip(&vocabulary.tokens) {
            let id = if id == SymbolId::ERROR {
                SymbolId::UNDEFINED
            } else {
                id
            };
            by_name.extend(token.name.clone().map(|name| (name, id)));
            by_character.extend(token.character.map(|character| (character, id)));
        }
        let next_code = vocabulary
            .tokens
            .iter()
            .map(|token| token.code)
            .fold(257, u32::max)
            .saturating_add(1);
        Self {
            vocabulary,
            by_name,
            by_character,
            next_code,
        }
    }

    pub fn named(&self, name: &str) -> Option<SymbolId> {
        self.by_name
            .get(name.strip_prefix("r#").unwrap_or(name))
            .copied()
    }

    /// C code may put `make_` or the grammar's `api.token.prefix` before a token's name.
    pub fn named_with_prefix(&self, name: &str) -> Option<SymbolId> {
        let mut suffixes = name
            .match_indices('_')
            .take(2)
            .map(|(at, _)| &name[at + 1..]);
        self.named(name)
            .or_else(|| suffixes.find_map(|suffix| self.named(suffix)))
    }

    pub fn with_character(&self, character: char) -> Option<SymbolId> {
        self.by_character.get(&character).copied()
    }

    pub fn find(&self, is_wanted: impl Fn(&vocabulary::Token) -> bool) -> Option<SymbolId> {
        self.vocabulary
            .tokens
            .iter()
            .position(is_wanted)
            .map(SymbolId::new)
    }

    pub fn declared(&self) -> impl Iterator<Item = &str> {
        self.vocabulary
            .tokens
            .iter()
            .filter_map(|token| token.name.as_deref())
    }

    pub fn add_name(&mut self, name: &str, place: Place) -> SymbolId {
        let id = SymbolId::new(self.vocabulary.tokens.len());
        self.by_name.insert(name.to_owned(), id);
        self.vocabulary.tokens.push(vocabulary::Token {
            spelling: name.to_owned(),
            name: Some(name.to_owned()),
            code: self.next_code,
            place,
            ..vocabulary::Token::default()
        });
        self.next_code = self.next_code.saturating_add(1);
        id
    }

    pub fn add_character(&mut self, character: char, place: Place) -> SymbolId {
        let tokens = &mut self.vocabulary.tokens;
        *self.by_character.entry(character).or_insert_with(|| {
            tokens.push(vocabulary::Token {
                spelling: format!("{character:?}"),
                character: Some(character),
                code: character.into(),
                place,
                ..vocabulary::Token::default()
            });
            SymbolId::new(tokens.len() - 1)
        })
    }
}
