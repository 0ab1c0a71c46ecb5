//! Finds the rules that can never match.
//!
//! It looks at the DFA before the losing rules are dropped, so it can name the rules that hide one.
//! It does not ask whether a start condition is ever entered.

use super::automata::Patterns;
use super::dfa::Dfa;
use super::{LexRuleId, utf8};
use crate::model::Model;
use crate::model::pattern::Node;
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Diagnostics, Edit, Severity};
use oxyacc_syntax::util::order::Order;

const MAX_NAMED: usize = 4;

/// Warns of the same rules as flex. Of those that flex cannot see, it gives notes.
///
/// `dfa` lists all the rules that each state accepts.
pub fn report(
    dfa: &Dfa,
    patterns: &Patterns<'_>,
    is_loose: bool,
    says_reject: bool,
    diagnostics: &mut Diagnostics,
) {
    let rules = &patterns.rules;
    let is_real = if is_loose {
        utf8::ends_character(dfa)
    } else {
        vec![true; dfa.state_count()]
    };
    let mut accept_lists: Vec<&[LexRuleId]> = Vec::new();
    for (state, list) in dfa.accepts.iter().enumerate() {
        if is_real[state] {
            accept_lists.push(list);
        }
    }
    let mut wins = vec![0; rules.len()];
    let winners = if says_reject { usize::MAX } else { 1 };
    for list in &accept_lists {
        for &rule in &list[..winners.max(patterns.contenders(list)).min(list.len())] {
            wins[rule] += 1;
            if let Some(whole) = rules[rule].part_of {
                wins[whole] += 1;
            }
        }
    }
    // Each with the number of states in which it would still win, if the hidden rule came first.
    let mut hiders: Vec<Vec<(LexRuleId, usize)>> = vec![Vec::new(); rules.len()];
    for list in &accept_lists {
        for &rule in list.iter().filter(|&&rule| wins[rule] == 0) {
            let hider = list[patterns.contenders(list) - 1];
            match hiders[rule].iter().position(|it| it.0 == hider) {
                Some(known) => hiders[rule][known].1 -= 1,
                None if hiders[rule].len() > MAX_NAMED => {}
                None => hiders[rule].push((hider, wins[hider] - 1)),
            }
        }
    }
    // flex counts an empty match, which never happens, as a use of the rule.
    let mut wins_on_nothing = vec![false; rules.len()];
    for start in &patterns.starts {
        let empty = start
            .iter()
            .filter(|&&rule| rules[rule].min_length() == Some(0));
        for &rule in empty.take(winners) {
            wins_on_nothing[rule] = true;
        }
    }
    let keeps_all_rules = has_variable_context(patterns.model);
    for rule in
        LexRuleId::all(rules.len()).filter(|&it| wins[it] == 0 && rules[it].part_of.is_none())
    {
        let is_unseen = wins_on_nothing[rule] || keeps_all_rules && !hiders[rule].is_empty();
        hiders[rule].order();
        diagnostics.push(diagnostic(patterns, rule, &hiders[rule], is_unseen));
    }
}

fn diagnostic(
    patterns: &Patterns<'_>,
    rule: LexRuleId,
    hiders: &[(LexRuleId, usize)],
    is_note: bool,
) -> Diagnostic {
    let place = patterns.rules[rule].place;
    let mut diagnostic = match is_note {
        true => Diagnostic::new(
            Severity::Note,
            "this rule's action does not run on any input",
        )
        .label(place, ""),
        false => Diagnostic::warning(Category::Other, place, "this rule can never match"),
    };
    for &(hider, _) in hiders.iter().take(MAX_NAMED) {
        let hider = &patterns.rules[hider];
        diagnostic = diagnostic.label(
            hider.place,
            match hider.keyword.is_some() {
                true => "hidden by the rule that is added for this token",
                false => "hidden by this rule",
            },
        );
    }
    let note = match hiders.len() {
        0 if patterns.rules[rule].min_length() == Some(0) => {
            "it matches only empty text, and a lexer takes no empty match"
        }
        0 => "no text fits its pattern",
        1..=MAX_NAMED => return advise(diagnostic, patterns, rule, hiders),
        _ => "more rules hide parts of it; of two matches of one length the earlier rule wins",
    };
    diagnostic.note(note)
}

/// Moving a rule up is no help against a keyword, or if it would then hide the other in turn.
fn advise(
    diagnostic: Diagnostic,
    patterns: &Patterns<'_>,
    rule: LexRuleId,
    hiders: &[(LexRuleId, usize)],
) -> Diagnostic {
    let rules = &patterns.model.rules;
    let index = |id: LexRuleId| rules.partition_point(|it| it.place < patterns.rules[id].place);
    let shares_action =
        |a: usize, b: usize| rules.get(a).is_some_and(|it| it.action == rules[b].action);
    let mut written = hiders
        .iter()
        .filter(|it| patterns.rules[it.0].keyword.is_none());
    let first = written.clone().next().map(|it| index(it.0));
    let target = first.filter(|_| written.all(|it| it.1 > 0));
    let note = match (first, target) {
        _ if patterns.rules[rule].keyword.is_some() => {
            return diagnostic.note("two keywords have one text");
        }
        (None, _) => {
            "the rules of `%keyword` come before all others: remove this rule, or the keyword"
        }
        (_, None) => "of two matches of one length the earlier rule wins: remove one of the rules",
        _ => "of two matches of one length the earlier rule wins: move this rule up, or remove it",
    };
    let diagnostic = diagnostic.note(note);
    let (at, own) = (index(rule), &rules[index(rule)]);
    let removal = Edit::replace(own.written.place, "");
    match target {
        _ if shares_action(at.wrapping_sub(1), at) || shares_action(at + 1, at) => diagnostic,
        None => diagnostic.fix("remove this rule", vec![removal]),
        Some(to) if rules[to].stretch != own.stretch || shares_action(to.wrapping_sub(1), to) => {
            diagnostic
        }
        Some(to) => {
            let insertion =
                Edit::before(rules[to].written.place, format!("{}\n", own.written.text));
            diagnostic.fix("move this rule up", vec![insertion, removal])
        }
    }
}

/// Whether flex takes some trailing context to be variable. It then works as under `REJECT`.
fn has_variable_context(model: &Model) -> bool {
    model.rules.iter().enumerate().any(|(index, rule)| {
        let follows_bar = index > 0 && model.rules[index - 1].action == rule.action;
        rule.pattern.as_ref().is_some_and(|pattern| {
            (pattern.tail.as_ref())
                .is_some_and(|tail| follows_bar || may_vary(&pattern.head) && may_vary(tail))
        })
    })
}

fn may_vary(node: &Node) -> bool {
    match node {
        Node::Choice(_) | Node::Repetition { .. } => true,
        Node::Sequence(items) => items.iter().any(may_vary),
        Node::Case { body, .. } => may_vary(body),
        Node::Unit(_) | Node::Any { .. } | Node::Class(_) | Node::Property(_) => false,
    }
}
