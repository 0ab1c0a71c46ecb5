//! The classes that a grammar belongs to. They are classes of rules, so precedence has no say.

use super::Analysis;
use oxyacc_grammar::settings::{Construction, DefaultReductions};
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_tables::ll::recursion::cycle_text;
use oxyacc_tables::ll::table::Kind;
use oxyacc_tables::lr::{self, Automaton, Method, Settlement, StateId};
use oxyacc_tables::names::{rule_text, symbols_text, tokens_text};
use std::collections::VecDeque;

/// The name of each class, with the reason if the grammar is not in it.
pub fn classes(analysis: &Analysis<'_>) -> Result<Vec<(&'static str, Option<String>)>, Diagnostic> {
    let grammar = analysis.grammar;
    let build = |construction| {
        let defaults = DefaultReductions::Most;
        let method = Method {
            construction,
            defaults,
        };
        lr::build(grammar, method, &mut |_| {})
    };
    let lalr = build(Construction::Lalr)?;
    let mut any_token = BitSet::new(grammar.token_count());
    (0..grammar.token_count()).for_each(|token| _ = any_token.insert(token));
    let follow = &analysis.table.sets.follow;

    let lr0_conflict = find_conflict(grammar, &lalr, |_, _, _| &any_token);
    let slr_conflict = find_conflict(grammar, &lalr, |_, _, rule| {
        &follow[grammar.rules[rule].lhs]
    });
    let lalr_conflict = find_conflict(grammar, &lalr, |state, at, _| {
        &lalr.states[state].lookaheads[at]
    });
    let reason =
        |conflict: Option<LrConflict>| conflict.map(|conflict| conflict.reason(grammar, &lalr));
    // Merging states makes no shift/reduce conflict, and IELR undoes the merges that make others.
    let lr1_reason = match lalr_conflict {
        Some(LrConflict {
            other_rule: Some(_),
            ..
        }) => {
            let ielr = build(Construction::Ielr)?;
            let conflict = find_conflict(grammar, &ielr, |state, at, _| {
                &ielr.states[state].lookaheads[at]
            });
            conflict.map(|conflict| conflict.reason(grammar, &ielr))
        }
        _ => reason(lalr_conflict),
    };
    let slr_reason = slr_conflict.map(|conflict| {
        let lhs = grammar.name(grammar.rules[conflict.rule].lhs);
        let reason = conflict.reason(grammar, &lalr);
        format!(
            "{reason}; {} is in FOLLOW({lhs})",
            grammar.name(conflict.token)
        )
    });
    Ok(vec![
        ("right-linear", nonlinearity(grammar, true)),
        ("left-linear", nonlinearity(grammar, false)),
        ("LL(1)", ll1_reason(analysis)),
        ("LR(0)", reason(lr0_conflict)),
        ("SLR(1)", slr_reason),
        ("LALR(1)", reason(lalr_conflict)),
        ("LR(1)", lr1_reason),
    ])
}

/// Why the grammar is not right-linear, or not left-linear, if it is not.
pub fn nonlinearity(grammar: &Grammar, is_right: bool) -> Option<String> {
    let end = if is_right { "end" } else { "start" };
    let mut written = RuleId::all(grammar.rules.len()).skip(grammar.starts.len());
    written.find_map(|rule| {
        let rhs = &grammar.rules[rule].rhs;
        let (_, rest) = if is_right {
            rhs.split_last()
        } else {
            rhs.split_first()
        }?;
        let name = grammar.name(*rest.iter().find(|&&symbol| !grammar.is_token(symbol))?);
        let rule = rule_text(grammar, rule);
        Some(format!(
            "`{rule}` has the nonterminal {name} elsewhere than at its {end}"
        ))
    })
}

fn ll1_reason(analysis: &Analysis<'_>) -> Option<String> {
    let (grammar, conflicts) = (analysis.grammar, &analysis.conflicts);
    let recursive = conflicts.iter().find(|c| c.kind == Kind::LeftRecursion);
    let conflict = recursive.or(conflicts.first())?;
    let [a, b] = conflict.rules.map(|rule| rule_text(grammar, rule));
    Some(if conflict.kind == Kind::LeftRecursion {
        let cycle = analysis.recursion.cycle(grammar, &conflict.rules[..1]);
        format!("left recursion in `{a}`: {}", cycle_text(grammar, &cycle))
    } else {
        let lhs = grammar.name(grammar.rules[conflict.rules[0]].lhs);
        let (kind, tokens) = (conflict.kind.name(), tokens_text(grammar, &conflict.tokens));
        format!("{kind} conflict at ({lhs}, {tokens}) between `{a}` and `{b}`")
    })
}

/// A reduction that competes with a shift, or with the reduction of `other_rule`.
#[derive(Clone, Copy)]
struct LrConflict {
    state: StateId,
    token: SymbolId,
    rule: RuleId,
    other_rule: Option<RuleId>,
}

/// The first shift/reduce conflict, or else the first reduce/reduce conflict.
fn find_conflict<'s>(
    grammar: &Grammar,
    automaton: &Automaton,
    lookaheads: impl Fn(StateId, usize, RuleId) -> &'s BitSet,
) -> Option<LrConflict> {
    let (token_count, mut between_reductions) = (grammar.token_count(), None);
    for (id, state) in StateId::all(automaton.states.len()).zip(&automaton.states) {
        if state.is_consistent() {
            continue;
        }
        let sets = state
            .reductions
            .iter()
            .enumerate()
            .map(|(at, &rule)| lookaheads(id, at, rule));
        let mut shifted = BitSet::new(token_count);
        state
            .shifts()
            .iter()
            .for_each(|(token, _)| _ = shifted.insert(token.index()));
        let shared = BitSet::shared(token_count, sets);
        for (at, &rule) in state.reductions.iter().enumerate() {
            let tokens = lookaheads(id, at, rule);
            let conflict = |token, other_rule| LrConflict {
                state: id,
                token,
                rule,
                other_rule,
            };
            if let Some(token) = tokens.intersection(&shifted).iter().next() {
                return Some(conflict(SymbolId::new(token), None));
            }
            if !tokens.intersects(&shared) {
                continue;
            }
            let mut later = state.reductions.iter().enumerate().skip(at + 1);
            between_reductions = between_reductions.or_else(|| {
                later.find_map(|(other, &other_rule)| {
                    let shared = tokens.intersection(lookaheads(id, other, other_rule));
                    Some(conflict(
                        SymbolId::new(shared.iter().next()?),
                        Some(other_rule),
                    ))
                })
            });
        }
    }
    between_reductions
}

impl LrConflict {
    fn reason(self, grammar: &Grammar, automaton: &Automaton) -> String {
        let place = match symbols_text(grammar, &path_to(automaton, self.state)) {
            path if path.is_empty() => "at the start".to_owned(),
            path => format!("after `{path}`"),
        };
        let (token, rule) = (grammar.name(self.token), rule_text(grammar, self.rule));
        if let Some(other_rule) = self.other_rule {
            let other_rule = rule_text(grammar, other_rule);
            return format!(
                "reduce/reduce conflict on {token} {place}: `{rule}` or `{other_rule}`"
            );
        }
        let settled = match Settlement::of(grammar, self.rule, self.token) {
            Some(_) => ", which precedence settles",
            None => "",
        };
        format!("shift/reduce conflict on {token} {place} with `{rule}`{settled}")
    }
}

/// The fewest symbols that lead to `goal`.
pub fn path_to(automaton: &Automaton, goal: StateId) -> Vec<SymbolId> {
    let mut entered_by = vec![None; automaton.states.len()];
    let mut queue = VecDeque::from([StateId(0)]);
    while let Some(state) = queue.pop_front().filter(|&state| state != goal) {
        for &(symbol, next) in &*automaton.states[state].transitions {
            entered_by[next].get_or_insert_with(|| {
                queue.push_back(next);
                (state, symbol)
            });
        }
    }
    let steps = std::iter::successors(entered_by[goal], |&(state, _)| entered_by[state]);
    let mut path: Vec<SymbolId> = steps.map(|(_, symbol)| symbol).collect();
    path.reverse();
    path
}
