//! Which tokens a lexer can return.
//!
//! Actions name most of them. Which literals a `return yytext` gives is read off the DFA.

use crate::{Gives, LexRuleId, Lexer, Outcome, Rule, Tokens};
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::vocabulary::{SymbolId, Vocabulary};

/// What reading the actions has found.
#[derive(Default)]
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
        let mut givers = Vec::new();
        for &start in &lexer.dfa.starts {
            for &rule in &lexer.dfa.accepts[lexer.dfa.walk(start, text)] {
                if self.returns_text[lexer.rules[rule].action] {
                    givers.push(rule);
                }
            }
        }
        givers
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
        for character in "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~\n".chars() {
            let rules = self.givers(lexer, &String::from(character));
            if let Some(&rule) = rules
                .iter()
                .find(|it| with_catch_all || !catch_alls.contains(it))
            {
                tokens.add_character(character, lexer.rules[rule].place);
            }
        }
    }

    pub(crate) fn all(&self, lexer: &Lexer, vocabulary: &Vocabulary) -> Option<BitSet> {
        // With trailing context, the DFA does not tell what `yytext` is.
        let is_cut = |rule: &Rule| rule.trailing.is_some() && self.returns_text[rule.action];
        if self.is_incomplete || lexer.rules.iter().any(is_cut) {
            return None;
        }
        let mut returned = BitSet::new(vocabulary.tokens.len());
        for token in &self.named {
            returned.insert(token.index());
        }
        for token in self.usual_tokens.iter().flatten() {
            returned.insert(token.index());
        }
        if self.returns_text.contains(&true) {
            let is_given = |text: &str| !self.givers(lexer, text).is_empty();
            for (index, token) in vocabulary.tokens.iter().enumerate() {
                if matches!(token.returned_character(), Some(it) if is_given(&String::from(it)))
                    || matches!(&token.alias, Some(alias) if is_given(alias))
                {
                    returned.insert(index);
                }
            }
        }
        Some(returned)
    }
}
