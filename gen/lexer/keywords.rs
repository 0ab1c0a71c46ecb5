//! The words that a syntax error's "did you mean" can offer.
//!
//! They are read off the spelling of patterns, so they are fit for messages only.

use crate::Lexer;
use oxyacc_syntax::source::Sources;
use oxyacc_syntax::util::text::{first_char, is_among, without_end};
use oxyacc_syntax::vocabulary::{SymbolId, Vocabulary};

/// Aliases that describe a token, though they repeat its name.
const CLASSES: &str = "comment identifier integer literal name newline number string word";

/// The tokens that are one word, by the lexer's patterns or else by their aliases.
pub fn keywords<'a>(
    vocabulary: &'a Vocabulary,
    lexer: Option<&Lexer>,
    sources: &'a Sources,
) -> Vec<(SymbolId, &'a str)> {
    let tokens = &vocabulary.tokens;
    let mut keywords = Vec::new();
    if let Some(lexer) = lexer {
        for rule in &lexer.rules {
            let pattern = sources.text(rule.place).trim_start_matches("(?i:");
            let word = without_end(pattern, |c| c == ')').trim_matches('"');
            if let Some(id) = lexer.usual_tokens[rule.action]
                && !tokens[id].is_keyword
                && is_word(word)
            {
                keywords.push((id, word));
            }
        }
    }
    for (index, token) in tokens.iter().enumerate() {
        let Some(alias) = &token.alias else { continue };
        // With no lexer to ask, an alias that repeats the name is a word; "number" describes one.
        let repeats_name = lexer.is_none()
            && token.value.is_none()
            && !matches!(&token.name, Some(name) if !name.to_lowercase().ends_with(&**alias))
            && !is_among(CLASSES, alias);
        if (token.is_keyword || repeats_name) && is_word(alias) {
            keywords.push((SymbolId::new(index), alias));
        }
    }
    keywords
}

fn is_word(text: &str) -> bool {
    first_char(text).is_alphabetic()
        && without_end(text, |c| c.is_alphanumeric() || c == '_').is_empty()
}
