//! Constant tokens: those of the rules that do nothing but return one token without a value.
//!
//! Direct code picks among many such tokens by a table, where branches would be mispredicted. It
//! then gives one verdict for them all, and the token's number as its *choice*.

use super::tables::verdict;
use super::usage::Usage;
use crate::Context;
use crate::text::Append;
use oxyacc_lexer::{LexActionId, LexRuleId, Lexer, Outcome};
use oxyacc_syntax::vocabulary::SymbolId;

pub struct ConstantTokens {
    /// Ascending, so that a choice is often the token's very tag.
    pub tokens: Vec<SymbolId>,
    /// For each token.
    choices: Vec<Option<usize>>,
    /// For each rule, the token that it gives.
    of_rules: Vec<Option<SymbolId>>,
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
    let text = |ahead| code.text(value.start + ahead);
    let is_indexed = value.len() == 4 && text(1) == "[" && text(2) == "0" && text(3) == "]";
    let is_text = text(0) == "yytext" && (value.len() == 1 || is_indexed);
    (is_text && usage.names.is_lex_word(code, value.start)).then_some(Outcome::Literal)
}

impl ConstantTokens {
    pub fn new(lexer: &Lexer, usage: &Usage<'_>, context: &Context<'_>) -> Self {
        let tokens = &context.vocabulary.tokens;
        let mut is_constant = vec![false; tokens.len()];
        let mut take = |token: Option<SymbolId>| {
            let id = token?;
            is_constant[id] = context.token.variants[id].is_some() && tokens[id].value.is_none();
            is_constant[id].then_some(id)
        };
        let (mut of_rules, mut returns_text, mut spelled) = (Vec::new(), Vec::new(), Vec::new());
        for rule in &lexer.rules {
            let is_plain =
                rule.contextual.is_none() && rule.trailing.is_none() && !usage.sees_every_match();
            let outcome = sole_outcome(rule.action, lexer, usage);
            returns_text.push(is_plain && matches!(outcome, Some(Outcome::Literal)));
            of_rules.push(match outcome {
                Some(Outcome::Token(id)) if is_plain => take(Some(id)),
                _ => None,
            });
        }
        if returns_text.contains(&true) {
            for byte in 0..0x80 {
                let token = (usage.names).literal(char::from(byte).encode_utf8(&mut [0]), false);
                spelled.push(take(token));
            }
        }
        let (mut tokens, mut choices) = (Vec::new(), vec![None; tokens.len()]);
        for id in SymbolId::all(choices.len()) {
            // Codes have 16 bits, and there are others beside the choices.
            if is_constant[id] && tokens.len() < 0x4000 {
                choices[id] = Some(tokens.len());
                tokens.push(id);
            }
        }
        let verdict = verdict(LexRuleId::new(lexer.rules.len()));
        Self {
            tokens,
            choices,
            of_rules,
            returns_text,
            spelled,
            verdict,
        }
    }

    pub fn choice(&self, rule: LexRuleId) -> Option<usize> {
        self.choices[self.of_rules[rule]?]
    }

    /// The choice of a rule that has matched just this ASCII byte.
    pub fn choice_of_byte(&self, rule: LexRuleId, byte: u8) -> Option<usize> {
        match self.returns_text[rule] {
            true => self.choices[self.spelled[usize::from(byte)]?],
            false => self.choice(rule),
        }
    }

    /// The arm of `yy_scan` for the common verdict.
    pub fn arm(&self, context: &Context<'_>) -> String {
        if self.tokens.is_empty() {
            return String::new();
        }
        let (verdict, mut arms) = (self.verdict, String::new());
        for (choice, &id) in self.tokens.iter().enumerate() {
            let token = context.token.path(id).unwrap_or_default();
            match choice + 1 < self.tokens.len() {
                true => write!(arms, "{choice} => {token}, "),
                false => write!(arms, "_ => {token}"),
            }
        }
        format!("{verdict} => return yyrt::give(match yy_choice {{ {arms} }}),\n")
    }
}
