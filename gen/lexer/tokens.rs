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
        let (mut by_name, mut by_character, mut last_code) = (Map::default(), Map::default(), 257);
        for &(name, id) in &BUILT_IN {
            by_name.insert(name.to_owned(), id);
        }
        for (index, token) in vocabulary.tokens.iter().enumerate() {
            let id = SymbolId::new(index);
            if let Some(character) = token.returned_character()
                && id >= SymbolId::FIRST_DECLARED
            {
                by_character.insert(character, id);
            }
            if let Some(name) = &token.name
                && id != SymbolId::ERROR
            {
                by_name.insert(name.clone(), id);
                // `op.add` also goes by the name of its variant.
                let variant = name.replace(".", "_").replace("-", "_");
                if !by_name.contains_key(&*variant) {
                    by_name.insert(variant, id);
                }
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
        let name = name.strip_prefix("r#").unwrap_or(name);
        self.by_name.get(name).copied()
    }

    pub fn with_character(&self, character: char) -> Option<SymbolId> {
        self.by_character.get(&character).copied()
    }

    pub fn with_alias(&self, alias: &str) -> Option<SymbolId> {
        self.find(|token| token.alias.as_deref() == Some(alias))
    }

    pub fn find(&self, is_wanted: impl Fn(&Token) -> bool) -> Option<SymbolId> {
        let index = self.vocabulary.tokens.iter().position(is_wanted)?;
        Some(SymbolId::new(index))
    }

    /// Empty for a literal.
    pub fn name(&self, id: SymbolId) -> &str {
        self.vocabulary.tokens[id].name.as_deref().unwrap_or("")
    }

    /// The token of this name, which is added if it is new and there is no grammar.
    pub fn add_name(&mut self, name: &str, place: Place) -> Option<SymbolId> {
        if let Some(id) = self.named(name) {
            return Some(id);
        }
        let (id, token) = self.add(name, self.next_code, place)?;
        token.name = Some(name.to_owned());
        self.by_name.insert(name.to_owned(), id);
        self.next_code = self.next_code.saturating_add(1);
        Some(id)
    }

    pub fn add_character(&mut self, character: char, place: Place) -> Option<SymbolId> {
        if let Some(id) = self.with_character(character) {
            return Some(id);
        }
        let (id, token) = self.add(&format!("{character:?}"), character as u32, place)?;
        token.character = Some(character);
        self.by_character.insert(character, id);
        Some(id)
    }

    fn add(&mut self, spelling: &str, code: u32, place: Place) -> Option<(SymbolId, &mut Token)> {
        let Cow::Owned(Vocabulary { tokens, .. }) = &mut self.vocabulary else {
            return None;
        };
        let id = SymbolId::new(tokens.len());
        tokens.push(Token::default());
        let token = &mut tokens[id];
        (token.spelling, token.code, token.place) = (spelling.to_owned(), code, place);
        Some((id, token))
    }
}
