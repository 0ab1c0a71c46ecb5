//! Constant tokens: those of the rules that do nothing but return one token without a value.
//!
//! Direct code picks among many such tokens by a table, where branches would be mispredicted. It
//! then gives one verdict for them all, and the token's number as its *choice*.

use super::tables::verdict;
use super::usage::Usage;
use crate::Context;
use oxyacc_lexer::{LexActionId, LexRuleId, Lexer, Outcome};
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::util::text::join;
use oxyacc_syntax::vocabulary::SymbolId;

pub struct ConstantTokens {
    /// Ascending, so that a choice is often the token's very tag.
    pub tokens: Vec<SymbolId>,
    /// For each rule.
    pub choices: Vec<Option<usize>>,
    /// For each rule, whether it only returns the token that its text spells.
    returns_text: Vec<bool>,
    /// For each ASCII byte, the token that such a rule gives.
    spelled: Vec<Option<SymbolId>>,
    pub verdict: u32,
}

/// What an action returns, if it can be proved to do nothing else.
pub fn sole_outcome(id: LexActionId, lexer: &Lexer, usage: &Usage<'_>) -> Option<Outcome> {
    if let Some(effect) = lexer.actions[id].effect() {
        return effect.switches.is_empty().then_some(effect.outcome);
    }
    let code = &usage.actions[id];
    let at = code.all().find(|&at| !matches!(code.text(at), "{" | ";"))?;
    let mut value = code.returned(at)?;
    if !(value.end..code.tokens.len()).all(|at| matches!(code.text(at), "}" | ";")) {
        return None;
    }
    while code.text(value.start) == "(" && code.after(value.start) == value.end {
        value = code.inside(value.start);
    }
    if let Some((token, end)) = usage.names.token_at(code, value.start) {
        return (end == value.end).then_some(Outcome::Token(token));
    }
    let words = value.clone().map_vec(|at| code.text(at));
    let is_text = matches!(words[..], ["yytext"] | ["yytext", "[", "0", "]"]);
    (is_text && usage.names.is_lex_word(code, value.start)).then_some(Outcome::Literal)
}

impl ConstantTokens {
    pub fn new(lexer: &Lexer, usage: &Usage<'_>, context: &Context<'_>) -> Self {
        let is_bare = |&id: &SymbolId| {
            context.token.variants[id].is_some() && context.vocabulary.tokens[id].value.is_none()
        };
        let (mut of_rules, mut returns_text) = (Vec::new(), Vec::new());
        for rule in &lexer.rules {
            let outcome = sole_outcome(rule.action, lexer, usage).filter(|_| {
                rule.contextual.is_none() && rule.trailing.is_none() && !usage.sees_every_match()
            });
            returns_text.push(outcome == Some(Outcome::Literal));
            of_rules.push(match outcome {
                Some(Outcome::Token(id)) if is_bare(&id) => Some(id),
                _ => None,
            });
        }
        let mut spelled = vec![None; 0x80];
        if returns_text.contains(&true) {
            for byte in 0..0x80 {
                let token = (usage.names).literal(char::from(byte).encode_utf8(&mut [0]), false);
                spelled[usize::from(byte)] = token.filter(is_bare);
            }
        }
        let mut tokens = Vec::new();
        for &token in &[&of_rules[..], &spelled].concat() {
            tokens.push_all(token);
        }
        tokens.order();
        tokens.dedup();
        // Codes have 16 bits, and there are others beside the choices.
        tokens.truncate(0x4000);
        Self {
            choices: (of_rules.iter()).map_vec(|id| tokens.binary_search(&(*id)?).ok()),
            tokens,
            returns_text,
            spelled,
            verdict: verdict(LexRuleId::new(lexer.rules.len())),
        }
    }

    /// The choice of a rule that has matched just this ASCII byte.
    pub fn choice_of_byte(&self, rule: LexRuleId, byte: u8) -> Option<usize> {
        if !self.returns_text[rule] {
            return self.choices[rule];
        }
        let token = self.spelled[usize::from(byte)]?;
        self.tokens.binary_search(&token).ok()
    }

    /// The arm of `yy_scan` for the common verdict.
    pub fn arm(&self, context: &Context<'_>) -> String {
        let token = |&id: &SymbolId| context.token.path(id).unwrap_or_default();
        let Some((last, others)) = self.tokens.split_last() else {
            return String::new();
        };
        let arms = others
            .iter()
            .enumerate()
            .map(|(choice, id)| format!("{choice} => {}, ", token(id)));
        format!(
            "{} => return yyrt::give(match yy_choice {{ {}_ => {} }}),\n",
            self.verdict,
            join(arms, ""),
            token(last)
        )
    }
}
