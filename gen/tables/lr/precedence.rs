//! What precedence makes of a shift against a reduction.

use oxyacc_grammar::{Associativity, Grammar, RuleId, SymbolId};
use std::cmp::Ordering;

#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    Shift,
    Reduce,
    /// `%nonassoc`.
    Error,
}

/// A conflict that precedence settled.
#[derive(Clone, Copy)]
pub struct Settlement {
    pub rule: RuleId,
    pub token: SymbolId,
    pub outcome: Outcome,
    /// The levels were equal.
    pub by_associativity: bool,
}

impl Settlement {
    pub fn of(grammar: &Grammar, rule: RuleId, token: SymbolId) -> Option<Self> {
        let of_token = grammar.precedence[token]?;
        let order = of_token.level.cmp(&grammar.rule_precedence(rule)?.level);
        let outcome = match (order, of_token.associativity) {
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => Outcome::Reduce,
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => Outcome::Shift,
            (Ordering::Equal, Associativity::Nonassoc) => Outcome::Error,
            (Ordering::Equal, Associativity::Unspecified) => return None,
        };
        Some(Self {
            rule,
            token,
            outcome,
            by_associativity: order.is_eq(),
        })
    }

    /// `resolved as shift ('+' < '*')`, in Bison's words.
    pub fn describe(&self, grammar: &Grammar) -> String {
        let token = grammar.name(self.token);
        let of_rule = grammar.rules[self.rule].precedence_token;
        let rule = of_rule.map_or("", |token| grammar.name(token));
        match (self.outcome, self.by_associativity) {
            (Outcome::Shift, false) => format!("resolved as shift ({rule} < {token})"),
            (Outcome::Shift, true) => format!("resolved as shift (%right {token})"),
            (Outcome::Reduce, false) => format!("resolved as reduce ({token} < {rule})"),
            (Outcome::Reduce, true) => format!("resolved as reduce (%left {token})"),
            (Outcome::Error, _) => format!("resolved as an error (%nonassoc {token})"),
        }
    }
}
