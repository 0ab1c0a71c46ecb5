//! Which tokens a lexer can return.

use super::dfa::DfaStateId;
use super::effects::Names;
use super::{LexRuleId, Lexer};
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::vocabulary::{SymbolId, Vocabulary};

/// The rules that can win on just `text`, from any start.
fn winners(lexer: &Lexer, text: &str) -> Vec<LexRuleId> {
    let dfa = &lexer.dfa;
    let end = |&start: &DfaStateId| {
        text.bytes()
            .fold(start, |state, byte| dfa.step(state, byte))
    };
    dfa.starts
        .iter()
        .flat_map(|start| dfa.accepts[end(start)].iter().copied())
        .collect()
}

/// Declares the punctuation for which a rule says `return yytext`. A catch-all rule counts only
/// `with_catch_all`, since it is how a lexer returns the literals that it does declare.
pub fn add_literals(
    lexer: &Lexer,
    returns_text: impl Fn(LexRuleId) -> bool,
    with_catch_all: bool,
    names: &mut Names<'_>,
) {
    let catch_alls = winners(lexer, "\x7f");
    for character in ('!'..='~').chain(['\n']).filter(|c| !c.is_alphanumeric()) {
        let mut rules = winners(lexer, &character.to_string()).into_iter();
        if let Some(rule) =
            rules.find(|rule| returns_text(*rule) && (with_catch_all || !catch_alls.contains(rule)))
        {
            names.add_character(character, lexer.rules[rule].place);
        }
    }
}

/// `named` and the keywords, and the literals that `return yytext` can give.
pub fn all(
    lexer: &Lexer,
    named: &[SymbolId],
    returns_text: impl Fn(LexRuleId) -> bool,
    vocabulary: &Vocabulary,
) -> Option<BitSet> {
    let mut rules = LexRuleId::all(lexer.rules.len());
    let has_literals = rules.clone().any(&returns_text);
    // With trailing context, the DFA does not tell what `yytext` is.
    if rules.any(|rule| returns_text(rule) && lexer.rules[rule].trailing.is_some()) {
        return None;
    }
    let mut returned = BitSet::new(vocabulary.tokens.len());
    let added = lexer.usual_tokens.iter().flatten().copied();
    for token in named.iter().copied().chain(added) {
        returned.insert(token.index());
    }
    for (index, token) in vocabulary
        .tokens
        .iter()
        .enumerate()
        .filter(|_| has_literals)
    {
        let mut texts = token
            .character
            .map(String::from)
            .into_iter()
            .chain(token.alias.clone());
        if texts.any(|text| winners(lexer, &text).into_iter().any(&returns_text)) {
            returned.insert(index);
        }
    }
    Some(returned)
}
