//! Recognizes the usual causes of conflicts from the items of their states, and groups by cause.

use super::expect::{Expectations, Kind};
use super::search::SearchSpace;
use super::{Cause, Explanation, Move, Problem, Verdict};
use oxyacc_grammar::{Grammar, Origin, RuleId, SymbolId};
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::hash::{Map, Set};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;
use oxyacc_tables::lr::{Conflict, ItemId};
use std::cmp::Reverse;

pub fn group(space: &mut SearchSpace, expectations: &Expectations) -> Vec<Problem> {
    let mut problems: Vec<Problem> = Vec::new();
    let mut known = Map::default();
    let resolved = space.resolved;
    for conflicts in resolved.conflicts.chunk_by(|a, b| a.state == b.state) {
        let mut shift_items = shift_items(space, conflicts);
        for conflict in conflicts {
            let mut add = |cause, moves: [Move; 2], kind: Kind, rules: &[RuleId]| {
                let is_expected = expectations.cover(kind, rules);
                let key = (cause, kind == Kind::ShiftReduce, is_expected);
                let index = *known.entry(key).or_insert(problems.len());
                if index == problems.len() {
                    problems.push(Problem {
                        cause,
                        is_expected,
                        explanations: Vec::new(),
                        remedy: None,
                    });
                }
                problems[index].explanations.push(Explanation {
                    state: conflict.state,
                    token: conflict.token,
                    moves,
                    taken: resolved.tables.states[conflict.state].action(conflict.token),
                    uses: [None, None],
                    verdict: Verdict::NotSearched,
                    examples: None,
                });
            };
            let first = conflict.rules[0];
            if conflict.has_shift {
                let shifting = shift_items.entry(conflict.token).or_default();
                let moves = [space.move_of(shifting.shift), Move::Reduce(first)];
                let cause = of_shift_reduce(space, &shifting.continuing, first);
                add(cause, moves, Kind::ShiftReduce, &[first]);
            }
            for &other in &conflict.rules[1..] {
                let moves = [Move::Reduce(first), Move::Reduce(other)];
                let cause = of_reduce_reduce(space, first, other);
                add(cause, moves, Kind::ReduceReduce, &[first, other]);
            }
        }
    }
    for problem in &mut problems {
        // An example reads best if the input goes on after the conflict.
        let is_plain = |it: &Explanation| it.token >= SymbolId::FIRST_DECLARED;
        let clearest = problem.explanations.iter().position(is_plain);
        problem.explanations[..=clearest.unwrap_or(0)].rotate_right(1);
    }
    problems.order_by_key(|problem| (problem.is_expected, Reverse(problem.explanations.len())));
    problems
}

/// What shifting a token does in a state.
#[derive(Default)]
struct ShiftItems {
    /// The first item that shifts it.
    shift: ItemId,
    /// The kernel items that can go on with it.
    continuing: Vec<ItemId>,
}

fn shift_items(space: &SearchSpace, conflicts: &[Conflict]) -> Map<SymbolId, ShiftItems> {
    let (grammar, state) = (space.grammar, conflicts[0].state);
    let mut shift_items: Map<_, ShiftItems> = Map::default();
    for item in space.resolved.closure(grammar, state).into_iter().rev() {
        if let Some(symbol) = space.items.next(item) {
            shift_items.entry(symbol).or_default().shift = item;
        }
    }
    for &item in space.kernel(state) {
        let mut tokens = BitSet::new(grammar.token_count());
        space
            .sets
            .add_first(space.items.rest(grammar, item), &mut tokens);
        for token in tokens.iter() {
            shift_items
                .entry(SymbolId::new(token))
                .or_default()
                .continuing
                .push(item);
        }
    }
    shift_items
}

/// Whether all that a nonterminal can do is to run an action, as `enter: %empty { ... }` does.
pub fn is_action(grammar: &Grammar, symbol: SymbolId) -> bool {
    let nonterminal = grammar.nonterminal(symbol);
    matches!(nonterminal.origin, Origin::Written | Origin::MidRuleAction)
        && matches!(nonterminal.rules[..], [only] if grammar.rules[only].rhs.is_empty())
}

fn of_generated_rule(space: &SearchSpace, rule: RuleId) -> Option<Cause> {
    let lhs = space.grammar.rules[rule].lhs;
    match space.grammar.nonterminal(lhs).origin {
        Origin::Marker => Some(Cause::Marker(lhs)),
        _ => is_action(space.grammar, lhs).then_some(Cause::MidRuleAction(lhs)),
    }
}

fn of_reduce_reduce(space: &SearchSpace, first: RuleId, second: RuleId) -> Cause {
    let (a, b) = (&space.grammar.rules[first], &space.grammar.rules[second]);
    let generated = of_generated_rule(space, first).or(of_generated_rule(space, second));
    generated.unwrap_or(if a.rhs == b.rhs && (!a.rhs.is_empty() || a.lhs == b.lhs) {
        Cause::SameBody(a.lhs, b.lhs)
    } else if a.rhs.is_empty() {
        Cause::OptionalPart(a.lhs)
    } else if b.rhs.is_empty() {
        Cause::OptionalPart(b.lhs)
    } else if a.rhs.len() < b.rhs.len() {
        Cause::Overlap(a.lhs)
    } else {
        Cause::Overlap(b.lhs)
    })
}

fn of_shift_reduce(space: &mut SearchSpace, continuing: &[ItemId], reduced: RuleId) -> Cause {
    if let Some(cause) = of_generated_rule(space, reduced) {
        return cause;
    }
    let (grammar, items) = (space.grammar, space.items);
    let rule = &grammar.rules[reduced];
    let lhs_of = |item| grammar.rules[items.rule(item)].lhs;

    if let Some(&operand) = rule.rhs.last()
        && continuing.iter().any(|&item| items.dot(item) == 1)
        && !grammar.is_token(operand)
        && rule.rhs.len() > 1
        && space.left_corners(rule.lhs).has(operand)
    {
        return Cause::Operators(operand);
    }
    for &item in continuing {
        let before = &grammar.rules[items.rule(item)].rhs[..items.dot(item)];
        let may_stop = if rule.rhs.is_empty() {
            items.next(item) == Some(rule.lhs) && items.ends_nullable(item)
        } else {
            before == rule.rhs
        };
        let owner = if rule.rhs.is_empty() {
            lhs_of(item)
        } else {
            rule.lhs
        };
        if may_stop
            && let [_, .., inner] = before
            && can_end_with(space, *inner, owner)
        {
            return Cause::DanglingEnd(owner);
        }
    }
    if rule.rhs.is_empty() {
        return Cause::OptionalPart(rule.lhs);
    }
    Cause::EndOrContinue(continuing.first().map_or(rule.lhs, |&item| lhs_of(item)))
}

/// Only so near is it taken for nesting: `statement`, `unlabelled_statement`, `if_statement`.
const NESTING_STEPS: usize = 4;

fn can_end_with(space: &SearchSpace, outer: SymbolId, inner: SymbolId) -> bool {
    let grammar = space.grammar;
    let mut ends = Set::default();
    ends.insert(outer);
    for _ in 0..NESTING_STEPS {
        for &symbol in &ends
            .iter()
            .copied()
            .filter_vec(|&symbol| !grammar.is_token(symbol))
        {
            for &rule in &grammar.nonterminal(symbol).rules {
                if let Some(&last) = grammar.rules[rule].rhs.last() {
                    ends.insert(last);
                }
            }
        }
        if ends.contains(&inner) {
            return true;
        }
    }
    false
}
