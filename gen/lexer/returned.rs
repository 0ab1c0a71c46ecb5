//! Which tokens a lexer can return.
//!
//! Actions name most of them. Which literals a `return yytext` gives is read off the DFA.

use crate::dfa::DfaStateId;
use crate::{Gives, LexRuleId, Lexer, Outcome, Tokens};
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::vocabulary::{SymbolId, Vocabulary};

/// What reading the actions has found.
#[derive(Debug, Default)]
pub struct Returns {
    pub says_reject: bool,
    /// For each action, the token that it always gives.
    pub usual_tokens: Vec<Option<SymbolId>>,
    /// For each action, whether it says `return yytext` anywhere.
    pub returns_text: Vec<bool>,
    /// For each action that is written.
    pub gives: Vec<Gives>,
    /// Whether the actions are C or are dropped, so that all of this is a guess.
    pub is_guessed: bool,
    /// The tokens that are returned by name.
    pub named: Vec<SymbolId>,
    /// Whether some action returns what is not known.
    pub is_incomplete: bool,
}

impl Returns {
    pub fn add(&mut self, outcome: Option<Outcome>) {
        match outcome {
            Some(Outcome::Token(token)) => self.named.push(token),
            Some(_) => {}
            None => self.is_incomplete = true,
        }
    }

    /// The rules that can win on just `text`, from any start, and that say `return yytext`.
    fn givers(&self, lexer: &Lexer, text: &str) -> Vec<LexRuleId> {
        let dfa = &lexer.dfa;
        let end = |&start: &DfaStateId| {
            text.bytes()
                .fold(start, |state, byte| dfa.step(state, byte))
        };
        let winners = dfa
            .starts
            .iter()
            .concat_map(|start| &dfa.accepts[end(start)])
            .copied();
        winners.filter_vec(|&rule| self.returns_text[lexer.rules[rule].action])
    }

    /// With no grammar, declares the punctuation for which a rule says `return yytext`. A catch-all
    /// rule counts only `with_catch_all`, since it is how a lexer returns the literals that it does declare.
    pub(crate) fn declare_literals(
        &self,
        lexer: &Lexer,
        with_catch_all: bool,
        tokens: &mut Tokens<'_>,
    ) {
        let catch_alls = self.givers(lexer, "\x7f");
        for character in ('!'..='~').chain(['\n']).filter(|c| !c.is_alphanumeric()) {
            let mut rules = self.givers(lexer, &character.to_string()).into_iter();
            if let Some(rule) = rules.find(|rule| with_catch_all || !catch_alls.contains(rule)) {
                tokens.add_character(character, lexer.rules[rule].place);
            }
        }
    }

    pub(crate) fn all(&self, lexer: &Lexer, vocabulary: &Vocabulary) -> Option<BitSet> {
        // With trailing context, the DFA does not tell what `yytext` is.
        let mut cut = lexer.rules.iter().filter(|rule| rule.trailing.is_some());
        if self.is_incomplete || cut.any(|rule| self.returns_text[rule.action]) {
            return None;
        }
        let mut returned = BitSet::new(vocabulary.tokens.len());
        for token in self.named.iter().chain(self.usual_tokens.iter().flatten()) {
            returned.insert(token.index());
        }
        let has_literals = self.returns_text.contains(&true);
        for (index, token) in vocabulary
            .tokens
            .iter()
            .enumerate()
            .filter(|_| has_literals)
        {
            let mut texts = token
                .returned_character()
                .map(String::from)
                .into_iter()
                .chain(token.alias.clone());
            if texts.any(|text| !self.givers(lexer, &text).is_empty()) {
                returned.insert(index);
            }
        }
        Some(returned)
    }
}
