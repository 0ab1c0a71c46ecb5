//! Which conflicts the spec has declared.
//!
//! A FIRST/FOLLOW conflict is what an LR parser meets as shift/reduce, so `%expect` counts those.
//! The rule that takes the token wins, as a shift does: an `else` goes to the nearest `if`.

use super::Looped;
use super::table::{Conflict, Kind};
use oxyacc_grammar::{Associativity, Grammar, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::Place;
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
pub enum Say {
    Nothing,
    TakeToken,
    /// An LR parser would not shift, and only shifting can be done from the top down.
    Otherwise,
}

/// What precedence says of a FIRST/FOLLOW conflict on `token`.
pub fn precedence_say(
    grammar: &Grammar,
    looped: &Looped,
    [_, empty]: [RuleId; 2],
    token: SymbolId,
) -> Say {
    let Some(lookahead) = grammar.precedence[token] else {
        return Say::Nothing;
    };
    if looped.is_exit(empty) {
        return Say::Otherwise;
    }
    let Some(rule) = grammar.rule_precedence(empty) else {
        return Say::Nothing;
    };
    match (lookahead.level.cmp(&rule.level), lookahead.associativity) {
        (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => Say::TakeToken,
        (Ordering::Equal, Associativity::Unspecified) => Say::Nothing,
        _ => Say::Otherwise,
    }
}

pub fn judge(grammar: &Grammar, looped: &Looped, conflicts: &[Conflict]) -> Verdict {
    let mut verdict = Verdict::default();
    let mut open = Vec::new();
    let mut counts = vec![0; looped.grammar.rules.len()];
    for conflict in conflicts {
        let say = |token| precedence_say(grammar, looped, conflict.rules, token);
        let mut conflict = conflict.clone();
        if conflict.kind != Kind::FirstFollow
            || conflict.tokens.iter().any(|&t| say(t) == Say::Otherwise)
        {
            verdict.unexpected.push(conflict);
            continue;
        }
        conflict.tokens.retain(|&token| say(token) == Say::Nothing);
        for rule in conflict.rules {
            counts[rule] += conflict.tokens.len();
        }
        verdict.to_expect += conflict.tokens.len();
        open.extend((!conflict.tokens.is_empty()).then_some(conflict));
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
        verdict.miscounts = claims.filter_map(miscount).collect();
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
