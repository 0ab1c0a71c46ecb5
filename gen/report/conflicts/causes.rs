//! Recognizes the usual causes of conflicts from the items of their states, and groups by cause.

use super::expect::Expectations;
use super::search::SearchSpace;
use super::{Cause, Explanation, Move, Problem, Verdict};
use oxyacc_grammar::{Grammar, Origin, RuleId, SymbolId};
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::order::Order;
use oxyacc_tables::lr::{ItemId, StateId};
use std::cmp::Reverse;

pub fn group(space: &mut SearchSpace, expectations: &Expectations) -> Vec<Problem> {
    let (grammar, resolved) = (space.grammar, space.resolved);
    let (mut problems, mut known) = (Vec::<Problem>::new(), Set::default());
    let mut add = |cause: Cause, it: Explanation, rules: &[RuleId]| {
        let is_expected = expectations.cover(it.kind(), rules);
        let index = known.intern((cause, it.has_shift(), is_expected));
        if index == problems.len() {
            problems.push(Problem {
                cause,
                is_expected,
                explanations: Vec::new(),
                remedy: None,
            });
        }
        // An example reads best if the input goes on after the conflict.
        let is_plain = |it: &Explanation| it.token >= SymbolId::FIRST_DECLARED;
        let all = &mut problems[index].explanations;
        let is_clearest = is_plain(&it) && matches!(&all[..], [first, ..] if !is_plain(first));
        all.insert(if is_clearest { 0 } else { all.len() }, it);
    };
    let mut shifts = Shifts {
        state: None,
        first: vec![ItemId(0); grammar.symbol_count()],
        continuing: vec![Vec::new(); grammar.token_count()],
    };
    for conflict in &resolved.conflicts {
        let (state, token, first) = (conflict.state, conflict.token, conflict.rules[0]);
        let explanation = |preferred, reduced| Explanation {
            state,
            token,
            moves: [preferred, Move::Reduce(reduced)],
            taken: resolved.tables.states[state].action(token),
            uses: [None, None],
            verdict: Verdict::NotSearched,
            examples: None,
        };
        if conflict.has_shift {
            shifts.enter(space, state);
            let cause = of_shift_reduce(space, &shifts.continuing[token], first);
            let shift = space.move_of(shifts.first[token]);
            add(cause, explanation(shift, first), &[first]);
        }
        for &other in &conflict.rules[1..] {
            let it = explanation(Move::Reduce(first), other);
            add(of_reduce_reduce(space, first, other), it, &[first, other]);
        }
    }
    problems.order_by_key(|problem| (problem.is_expected, Reverse(problem.explanations.len())));
    problems
}

/// What shifting does in one state, for each token of its conflicts.
struct Shifts {
    state: Option<StateId>,
    /// The first item that shifts the token.
    first: Vec<ItemId>,
    /// The kernel items that can go on with it.
    continuing: Vec<Vec<ItemId>>,
}

impl Shifts {
    fn enter(&mut self, space: &SearchSpace, state: StateId) {
        if self.state.replace(state) == Some(state) {
            return;
        }
        let grammar = space.grammar;
        for &item in space.resolved.closure(grammar, state).iter().rev() {
            if let Some(symbol) = space.items.next(item) {
                self.first[symbol] = item;
            }
        }
        let mut contested = BitSet::new(grammar.token_count());
        for conflict in space.resolved.conflicts_in(state) {
            contested.insert(conflict.token.index());
            self.continuing[conflict.token] = Vec::new();
        }
        for &item in space.kernel(state) {
            let mut tokens = BitSet::new(grammar.token_count());
            space.sets.add_first(space.rest(item), &mut tokens);
            tokens.intersect_with(&contested);
            for token in tokens.iter() {
                self.continuing[token].push(item);
            }
        }
    }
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
    let is_same = a.rhs == b.rhs && (!a.rhs.is_empty() || a.lhs == b.lhs);
    let generated = of_generated_rule(space, first).or(of_generated_rule(space, second));
    generated.unwrap_or(match (a.rhs.len(), b.rhs.len()) {
        _ if is_same => Cause::SameBody(a.lhs, b.lhs),
        (0, _) => Cause::OptionalPart(a.lhs),
        (_, 0) => Cause::OptionalPart(b.lhs),
        (one, other) => Cause::Overlap(if one < other { a.lhs } else { b.lhs }),
    })
}

fn of_shift_reduce(space: &mut SearchSpace, continuing: &[ItemId], reduced: RuleId) -> Cause {
    if let Some(cause) = of_generated_rule(space, reduced) {
        return cause;
    }
    let (grammar, items) = (space.grammar, space.items);
    let (lhs, rhs) = (grammar.rules[reduced].lhs, &grammar.rules[reduced].rhs[..]);
    if let [_, .., operand] = *rhs
        && continuing.iter().any(|&item| items.dot(item) == 1)
        && !grammar.is_token(operand)
        && space.has_left_corner(operand, lhs)
    {
        return Cause::Operators(operand);
    }
    for &item in continuing {
        let (before, is_next) = (space.before_dot(item), items.next(item) == Some(lhs));
        let (may_stop, owner) = match rhs {
            [] => (is_next && items.ends_nullable(item), space.rule(item).lhs),
            _ => (before == rhs, lhs),
        };
        if may_stop && matches!(*before, [_, .., inner] if can_end_with(grammar, inner, owner)) {
            return Cause::DanglingEnd(owner);
        }
    }
    match (rhs, continuing) {
        ([], _) => Cause::OptionalPart(lhs),
        (_, []) => Cause::EndOrContinue(lhs),
        (_, &[item, ..]) => Cause::EndOrContinue(space.rule(item).lhs),
    }
}

/// Only so near is it taken for nesting: `statement`, `unlabelled_statement`, `if_statement`.
const NESTING_STEPS: usize = 4;

fn can_end_with(grammar: &Grammar, outer: SymbolId, inner: SymbolId) -> bool {
    let (mut ends, mut seen) = (vec![outer], BitSet::new(grammar.symbol_count()));
    seen.insert(outer.index());
    for _ in 0..NESTING_STEPS {
        for &symbol in &std::mem::take(&mut ends) {
            if grammar.is_token(symbol) {
                continue;
            }
            for &rule in &grammar.nonterminal(symbol).rules {
                if let [.., last] = grammar.rules[rule].rhs[..]
                    && seen.insert(last.index())
                {
                    ends.push(last);
                }
            }
        }
    }
    seen.contains(inner.index())
}
