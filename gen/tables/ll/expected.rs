//! Which conflicts the spec has declared.
//!
//! A FIRST/FOLLOW conflict is what an LR parser meets as shift/reduce, so `%expect` counts those.
//! The rule that takes the token wins, as a shift does: an `else` goes to the nearest `if`.

use super::Looped;
use super::table::{Conflict, Kind};
use crate::lr::{Outcome, Settlement};
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::order::Order;

#[derive(Default)]
pub struct Verdict {
    pub unexpected: Vec<Conflict>,
    /// The right number for `%expect`.
    pub to_expect: usize,
}

/// What precedence says of a FIRST/FOLLOW conflict between `token` and a rule that can be `empty`.
fn outcome(grammar: &Grammar, looped: &Looped, empty: RuleId, token: SymbolId) -> Option<Outcome> {
    if looped.is_exit(empty) {
        return grammar.precedence[token].and(Some(Outcome::Reduce));
    }
    Some(Settlement::of(grammar, empty, token)?.outcome)
}

/// Only shifting can be done from the top down, so precedence must not ask for anything else.
pub fn can_be_declared(grammar: &Grammar, looped: &Looped, conflict: &Conflict) -> bool {
    let outcome = |token| outcome(grammar, looped, conflict.rules[1], token);
    let may_shift = |&token: &SymbolId| matches!(outcome(token), None | Some(Outcome::Shift));
    conflict.kind == Kind::FirstFollow && conflict.tokens.iter().all(may_shift)
}

/// Reports each `%expect` that has the wrong number, if all the conflicts can be declared.
pub fn check(
    grammar: &Grammar,
    looped: &Looped,
    conflicts: &[Conflict],
    diagnostics: &mut Diagnostics,
) -> Verdict {
    let own = |rule: RuleId| match looped.is_exit(rule) {
        true => None,
        false => grammar.rules[rule].expected_conflicts.shift_reduce,
    };
    let (mut verdict, mut open) = (Verdict::default(), Vec::new());
    let mut counts = vec![0; looped.grammar.rules.len()];
    for conflict in conflicts {
        let (mut rest, [taker, empty]) = (conflict.clone(), conflict.rules);
        if !can_be_declared(grammar, looped, conflict) {
            verdict.unexpected.push(rest);
            continue;
        }
        (rest.tokens).retain(|&token| outcome(grammar, looped, empty, token).is_none());
        let count = rest.tokens.len();
        counts[taker] += count;
        counts[empty] += count;
        verdict.to_expect += count;
        if count > 0 && own(taker).is_none() && own(empty).is_none() {
            open.push(rest);
        }
    }

    let overall = grammar.settings.expected_conflicts.shift_reduce;
    if verdict.unexpected.is_empty() {
        for rule in RuleId::all(grammar.rules.len()) {
            check_count(own(rule), counts[rule], diagnostics);
        }
        check_count(overall, verdict.to_expect, diagnostics);
    }
    if !matches!(overall, Some((expected, _)) if expected >= verdict.to_expect) {
        verdict.unexpected.append(&mut open);
        verdict.unexpected.order_by_key(|conflict| conflict.rules);
    }
    verdict
}

fn check_count(claim: Option<(usize, Place)>, found: usize, diagnostics: &mut Diagnostics) {
    if let Some((expected, place)) = claim
        && expected != found
    {
        let message = format!("FIRST/FOLLOW conflicts: {found} found, {expected} expected");
        diagnostics.push(Diagnostic::error(place, message));
    }
}
