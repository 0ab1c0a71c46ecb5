//! Which conflicts the spec has declared.
//!
//! A FIRST/FOLLOW conflict is what an LR parser meets as shift/reduce, so `%expect` counts those.
//! The rule that takes the token wins, as a shift does: an `else` goes to the nearest `if`.

use super::Looped;
use super::table::{Conflict, Kind};
use oxyacc_grammar::{Associativity, Grammar, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::order::Order;
use std::cmp::Ordering;

#[derive(Default)]
pub struct Verdict {
    pub unexpected: Vec<Conflict>,
    /// Where `%expect` has the wrong number.
    pub miscounts: Vec<Diagnostic>,
    /// The right number for `%expect`.
    pub to_expect: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Resolution {
    Unresolved,
    Shift,
    /// An LR parser would not shift, and only shifting can be done from the top down.
    NoShift,
}

/// What precedence says of a FIRST/FOLLOW conflict on `token`.
fn resolve_by_precedence(
    grammar: &Grammar,
    looped: &Looped,
    [_, empty]: [RuleId; 2],
    token: SymbolId,
) -> Resolution {
    let Some(lookahead) = grammar.precedence[token] else {
        return Resolution::Unresolved;
    };
    if looped.is_exit(empty) {
        return Resolution::NoShift;
    }
    let Some(rule) = grammar.rule_precedence(empty) else {
        return Resolution::Unresolved;
    };
    match (lookahead.level.cmp(&rule.level), lookahead.associativity) {
        (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => Resolution::Shift,
        (Ordering::Equal, Associativity::Unspecified) => Resolution::Unresolved,
        _ => Resolution::NoShift,
    }
}

pub fn can_be_declared(grammar: &Grammar, looped: &Looped, conflict: &Conflict) -> bool {
    let resolve = |token| resolve_by_precedence(grammar, looped, conflict.rules, token);
    conflict.kind == Kind::FirstFollow
        && (conflict.tokens.iter()).all(|&it| resolve(it) != Resolution::NoShift)
}

pub fn check(grammar: &Grammar, looped: &Looped, conflicts: &[Conflict]) -> Verdict {
    let mut verdict = Verdict::default();
    let mut open = Vec::new();
    let mut counts = vec![0; looped.grammar.rules.len()];
    for conflict in conflicts {
        let resolve = |token| resolve_by_precedence(grammar, looped, conflict.rules, token);
        let mut conflict = conflict.clone();
        if !can_be_declared(grammar, looped, &conflict) {
            verdict.unexpected.push(conflict);
            continue;
        }
        conflict
            .tokens
            .retain(|&token| resolve(token) == Resolution::Unresolved);
        for rule in conflict.rules {
            counts[rule] += conflict.tokens.len();
        }
        verdict.to_expect += conflict.tokens.len();
        open.push_all((!conflict.tokens.is_empty()).then_some(conflict));
    }

    let own = |rule: RuleId| {
        grammar
            .rules
            .get(rule.index())?
            .expected_conflicts
            .shift_reduce
    };
    let overall = grammar.settings.expected_conflicts.shift_reduce;
    if verdict.unexpected.is_empty() {
        let of_rules = RuleId::all(grammar.rules.len()).map(|rule| (own(rule), counts[rule]));
        let claims = of_rules.chain([(overall, verdict.to_expect)]);
        verdict.miscounts = claims.filter_map(miscount).collect_vec();
    }
    if overall.is_none_or(|(expected, _)| expected < verdict.to_expect) {
        open.retain(|conflict| conflict.rules.iter().all(|&rule| own(rule).is_none()));
        verdict.unexpected.append(&mut open);
        verdict.unexpected.order_by_key(|conflict| conflict.rules);
    }
    verdict
}

fn miscount((claim, found): (Option<(usize, Place)>, usize)) -> Option<Diagnostic> {
    let (expected, place) = claim?;
    let message = format!("FIRST/FOLLOW conflicts: {found} found, {expected} expected");
    (expected != found).then(|| Diagnostic::error(place, message))
}
