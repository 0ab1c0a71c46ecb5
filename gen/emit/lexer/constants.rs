//! Constant tokens: those of the rules that do nothing but return one token without a value.
//!
//! Direct code picks among many such tokens by a table, where branches would be mispredicted. It
//! then gives one verdict for them all, and the token's number as its *choice*.

use super::tables::verdict;
use super::usage::Usage;
use crate::Context;
use oxyacc_lexer::{LexActionId, LexRuleId, Lexer, Outcome, Rule};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::util::text::join;
use oxyacc_syntax::vocabulary::SymbolId;

pub struct ConstantTokens {
    /// Ascending, so that a choice is often the token's very tag.
    pub tokens: Vec<SymbolId>,
    /// For each rule.
    pub choices: Vec<Option<usize>>,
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
        let token_of = |rule: &Rule| {
            let Outcome::Token(id) = sole_outcome(rule.action, lexer, usage)? else {
                return None;
            };
            let is_bare = context.token.variants[id].is_some()
                && context.vocabulary.tokens[id].value.is_none();
            (is_bare
                && rule.contextual.is_none()
                && rule.trailing.is_none()
                && !usage.sees_every_match())
            .then_some(id)
        };
        let of_rules: Vec<Option<SymbolId>> = lexer.rules.iter().map_vec(token_of);
        let mut tokens = of_rules.iter().flatten().copied().collect_vec();
        tokens.order();
        tokens.dedup();
        // Codes have 16 bits, and there are others beside the choices.
        tokens.truncate(0x4000);
        Self {
            choices: (of_rules.iter()).map_vec(|id| tokens.binary_search(&(*id)?).ok()),
            tokens,
            verdict: verdict(LexRuleId::new(lexer.rules.len())),
        }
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
