//! The tokens that a lexer's actions can name.
//!
//! A grammar's vocabulary is only borrowed, since its tables rest on it. A lexer with no grammar
//! owns its vocabulary, which grows by the tokens that its actions return.

use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::vocabulary::{SymbolId, Token, Vocabulary};
use std::borrow::Cow;

const BUILT_IN: [(&str, SymbolId); 4] = [
    ("YYEOF", SymbolId::END),
    ("YY_NULL", SymbolId::END),
    ("YYUNDEF", SymbolId::UNDEFINED),
    ("YYerror", SymbolId::ERROR),
];

pub struct Tokens<'v> {
    pub vocabulary: Cow<'v, Vocabulary>,
    by_name: Map<String, SymbolId>,
    by_character: Map<char, SymbolId>,
    next_code: u32,
}

impl<'v> Tokens<'v> {
    pub fn new(vocabulary: Cow<'v, Vocabulary>) -> Self {
        let mut by_name: Map<_, _> = BUILT_IN
            .iter()
            .map(|&(name, id)| (name.to_owned(), id))
            .collect();
        let (mut by_character, mut last_code) = (Map::default(), 257);
        for (id, token) in SymbolId::all(vocabulary.tokens.len()).zip(&vocabulary.tokens) {
            if id != SymbolId::ERROR {
                by_name.extend(token.name.clone().map(|name| (name, id)));
            }
            if let Some(character) = token
                .returned_character()
                .filter(|_| id >= SymbolId::FIRST_DECLARED)
            {
                by_character.insert(character, id);
            }
            // `op.add` also goes by the name of its variant.
            if let Some(name) = token.name.as_ref().filter(|it| it.contains(['.', '-'])) {
                by_name.entry(name.replace(['.', '-'], "_")).or_insert(id);
            }
            last_code = last_code.max(token.code);
        }
        Self {
            vocabulary,
            by_name,
            by_character,
            next_code: last_code.saturating_add(1),
        }
    }

    pub fn has_grammar(&self) -> bool {
        matches!(self.vocabulary, Cow::Borrowed(_))
    }

    pub fn named(&self, name: &str) -> Option<SymbolId> {
        self.by_name
            .get(name.strip_prefix("r#").unwrap_or(name))
            .copied()
    }

    pub fn with_character(&self, character: char) -> Option<SymbolId> {
        self.by_character.get(&character).copied()
    }

    pub fn with_alias(&self, alias: &str) -> Option<SymbolId> {
        self.find(|token| token.alias.as_deref() == Some(alias))
    }

    pub fn find(&self, is_wanted: impl Fn(&Token) -> bool) -> Option<SymbolId> {
        self.vocabulary
            .tokens
            .iter()
            .position(is_wanted)
            .map(SymbolId::new)
    }

    /// Empty for a literal.
    pub fn name(&self, id: SymbolId) -> &str {
        self.vocabulary.tokens[id].name.as_deref().unwrap_or("")
    }

    /// The token of this name, which is added if it is new and there is no grammar.
    pub fn add_name(&mut self, name: &str, place: Place) -> Option<SymbolId> {
        self.named(name).or_else(|| {
            let (spelling, code) = (name.to_owned(), self.next_code);
            let id = self.add(Token {
                name: Some(spelling.clone()),
                spelling,
                code,
                place,
                ..Token::default()
            })?;
            self.by_name.insert(name.to_owned(), id);
            self.next_code = code.saturating_add(1);
            Some(id)
        })
    }

    pub fn add_character(&mut self, character: char, place: Place) -> Option<SymbolId> {
        self.with_character(character).or_else(|| {
            let (spelling, code) = (format!("{character:?}"), character.into());
            let id = self.add(Token {
                character: Some(character),
                spelling,
                code,
                place,
                ..Token::default()
            })?;
            self.by_character.insert(character, id);
            Some(id)
        })
    }

    fn add(&mut self, token: Token) -> Option<SymbolId> {
        let Cow::Owned(vocabulary) = &mut self.vocabulary else {
            return None;
        };
        vocabulary.tokens.push(token);
        Some(SymbolId::new(vocabulary.tokens.len() - 1))
    }
}
