//! Rules that do nothing but return a token without a value.
//!
//! Direct code picks among many such tokens by a table, where branches would be mispredicted. It
//! then gives one verdict for them all, and the token's number as its *choice*.

use super::action::Names;
use super::tables::verdict;
use super::usage::Usage;
use crate::emit::Context;
use crate::emit::template::join;
use crate::lexer::{LexRuleId, Lexer, Outcome, Rule};
use crate::vocabulary::SymbolId;

pub struct Plain {
    /// Ascending, so that a choice is often the token's very tag.
    pub tokens: Vec<SymbolId>,
    /// For each rule.
    pub choices: Vec<Option<usize>>,
    pub verdict: u32,
}

impl Plain {
    pub fn new(lexer: &Lexer, usage: &Usage<'_>, names: &Names<'_>, context: &Context<'_>) -> Self {
        let token_of = |rule: &Rule| {
            let action = &lexer.actions[rule.action];
            let id = match (&action.code, &action.effect) {
                (Some(_), _) => names.sole_token(&usage.actions[rule.action], context)?,
                (None, Some(effect)) if effect.switches.is_empty() => match effect.outcome {
                    Outcome::Token(id) => id,
                    _ => return None,
                },
                (None, _) => return None,
            };
            let is_bare = context.token.variants[id].is_some()
                && context.vocabulary.tokens[id].value.is_none();
            (is_bare && rule.trailing.is_none() && !usage.sees_every_match()).then_some(id)
        };
        let of_rules: Vec<Option<SymbolId>> = lexer.rules.iter().map(token_of).collect();
        let mut tokens: Vec<SymbolId> = of_rules.iter().flatten().copied().collect();
        tokens.sort_unstable();
        tokens.dedup();
        // Codes have 16 bits, and there are others beside the choices.
        tokens.truncate(0x4000);
        Self {
            choices: (of_rules.iter())
                .map(|id| tokens.binary_search(&(*id)?).ok())
                .collect(),
            tokens,
            verdict: verdict(LexRuleId::new(lexer.rules.len())),
        }
    }

    /// The arm of `yy_scan` for the common verdict.
    pub fn arm(&self, context: &Context<'_>) -> String {
        let token = |&id: &SymbolId| context.token.variants[id].as_deref().unwrap_or_default();
        let Some((last, others)) = self.tokens.split_last() else {
            return String::new();
        };
        let arms = others
            .iter()
            .enumerate()
            .map(|(choice, id)| format!("{choice} => Token::{}, ", token(id)));
        format!(
            "{} => return yyrt::give(match yy_choice {{ {}_ => Token::{} }}),\n",
            self.verdict,
            join(arms, ""),
            token(last)
        )
    }
}
