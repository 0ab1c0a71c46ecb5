//! The words that a syntax error's "did you mean" can offer.
//!
//! They are read off the spelling of patterns, so they are fit for messages only.

use crate::Lexer;
use oxyacc_syntax::source::Sources;
use oxyacc_syntax::util::iter::PushAll;
use oxyacc_syntax::util::text::is_among;
use oxyacc_syntax::vocabulary::{SymbolId, Vocabulary};

/// Aliases that describe a token, though they repeat its name.
const CLASSES: &str = "comment identifier integer literal name newline number string word";

/// The tokens that are one word, by the lexer's patterns or else by their aliases.
pub fn keywords<'a>(
    vocabulary: &'a Vocabulary,
    lexer: Option<&Lexer>,
    sources: &'a Sources,
) -> Vec<(SymbolId, &'a str)> {
    let is_word = |text: &str| {
        text.starts_with(char::is_alphabetic)
            && text.chars().all(|c| c.is_alphanumeric() || c == '_')
    };
    let tokens = &vocabulary.tokens;
    let mut keywords = Vec::new();
    if let Some(lexer) = lexer {
        for rule in &lexer.rules {
            let pattern = sources.text(rule.place);
            let word = pattern
                .trim_start_matches("(?i:")
                .trim_end_matches(')')
                .trim_matches('"');
            if let Some(id) = lexer.usual_tokens[rule.action]
                && !tokens[id].is_keyword
                && is_word(word)
            {
                keywords.push((id, word));
            }
        }
    }
    for (id, token) in SymbolId::all(tokens.len()).zip(tokens) {
        // With no lexer to ask, an alias that repeats the name is a word; "number" describes one.
        let is_named = |alias: &str| {
            token
                .name
                .as_ref()
                .is_none_or(|name| name.to_lowercase().ends_with(alias))
        };
        let is_literal = |alias: &str| {
            let is_class = is_among(CLASSES, alias);
            token.is_keyword
                || (lexer.is_none() && token.value.is_none() && is_named(alias) && !is_class)
        };
        keywords.push_all(
            token
                .alias
                .as_deref()
                .filter(|alias| is_word(alias) && is_literal(alias))
                .map(|alias| (id, alias)),
        );
    }
    keywords
}
