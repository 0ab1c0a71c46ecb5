//! Finds the rules that can never match.
//!
//! It looks at the DFA before the losing rules are dropped, so it can name the rules that hide one.
//! It does not ask whether a start condition is ever entered.

use super::automata::{Pattern, Patterns};
use super::dfa::Dfa;
use super::{LexRuleId, utf8};
use crate::model::Model;
use crate::model::pattern::Node;
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Diagnostics, Edit, Severity};
use oxyacc_syntax::util::iter::Gather;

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
    let positions = match is_loose {
        true => utf8::positions(dfa),
        false => vec![utf8::BETWEEN; dfa.state_count()],
    };
    // Only the states in which a character can end count.
    let states = (0..dfa.state_count()).filter_vec(|&it| positions[it] & utf8::BETWEEN != 0);
    let mut wins = vec![0; rules.len()];
    for &state in &states {
        let list = &dfa.accepts[state];
        let winners = &list[..patterns.contenders(list)];
        for &rule in if says_reject { list } else { winners } {
            wins[rule] += 1;
            if let Some(whole) = rules[rule].part_of {
                wins[whole] += 1;
            }
        }
    }
    let mut hiders = vec![Vec::new(); rules.len()];
    for &state in &states {
        let list = &dfa.accepts[state];
        for &rule in list {
            if wins[rule] == 0 {
                let hider = list[patterns.contenders(list) - 1];
                add_hider(&mut hiders[rule], hider, wins[hider]);
            }
        }
    }
    // flex counts an empty match, which never happens, as a use of the rule.
    let mut wins_on_nothing = vec![false; rules.len()];
    for start in &patterns.starts {
        for &rule in start {
            if rules[rule].min_length() == Some(0) {
                wins_on_nothing[rule] = true;
                if !says_reject {
                    break;
                }
            }
        }
    }
    let keeps_all_rules = has_variable_context(patterns.model);
    for (index, rule) in rules.iter().enumerate() {
        if wins[index] == 0 && rule.part_of.is_none() {
            let hiders = &hiders[index];
            let is_unseen = wins_on_nothing[index] || keeps_all_rules && !hiders.is_empty();
            diagnostics.push(diagnostic(patterns, rule, hiders, is_unseen));
        }
    }
}

/// A rule, and the number of states in which it would still win if the hidden rule came first.
type Hider = (LexRuleId, usize);

/// Counts one more state in which `rule` hides another. `hiders` ascend.
fn add_hider(hiders: &mut Vec<Hider>, rule: LexRuleId, wins: usize) {
    let at = hiders.partition_point(|it| it.0 < rule);
    if at < hiders.len() && hiders[at].0 == rule {
        hiders[at].1 -= 1;
    } else if hiders.len() <= MAX_NAMED {
        hiders.insert(at, (rule, wins - 1));
    }
}

fn diagnostic(
    patterns: &Patterns<'_>,
    rule: &Pattern,
    hiders: &[Hider],
    is_note: bool,
) -> Diagnostic {
    let note = "this rule's action does not run on any input";
    let mut diagnostic = match is_note {
        true => Diagnostic::new(Severity::Note, note).label(rule.place, ""),
        false => Diagnostic::warning(Category::Other, rule.place, "this rule can never match"),
    };
    for &(hider, _) in &hiders[..hiders.len().min(MAX_NAMED)] {
        let hider = &patterns.rules[hider];
        let label = match hider.keyword {
            Some(_) => "hidden by the rule that is added for this token",
            None => "hidden by this rule",
        };
        diagnostic = diagnostic.label(hider.place, label);
    }
    let note = match hiders.len() {
        0 if rule.min_length() == Some(0) => {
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
    rule: &Pattern,
    hiders: &[Hider],
) -> Diagnostic {
    let Some(at) = rule.written else {
        return diagnostic.note("two keywords have one text");
    };
    let (mut first, mut can_move) = (None, true);
    for &(hider, wins) in hiders {
        if let Some(written) = patterns.rules[hider].written {
            (first, can_move) = (first.or(Some(written)), can_move && wins > 0);
        }
    }
    let diagnostic = diagnostic.note(match (first, can_move) {
        (None, _) => {
            "the rules of `%keyword` come before all others: remove this rule, or the keyword"
        }
        (_, false) => "of two matches of one length the earlier rule wins: remove one of the rules",
        _ => "of two matches of one length the earlier rule wins: move this rule up, or remove it",
    });
    let (model, own) = (patterns.model, &patterns.model.rules[at]);
    if follows_bar(model, at) || follows_bar(model, at + 1) {
        return diagnostic;
    }
    let (mut title, mut edits) = ("remove this rule", Vec::new());
    if let Some(to) = first
        && can_move
    {
        let target = &model.rules[to];
        if target.stretch != own.stretch || follows_bar(model, to) {
            return diagnostic;
        }
        let text = format!("{}\n", own.written.text);
        edits.push(Edit::before(target.written.place, text));
        title = "move this rule up";
    }
    edits.push(Edit::replace(own.written.place, ""));
    diagnostic.fix(title, edits)
}

/// Whether there is a rule at `index`, and the one before it shares its action.
fn follows_bar(model: &Model, index: usize) -> bool {
    let rules = &*model.rules;
    index > 0 && index < rules.len() && rules[index - 1].action == rules[index].action
}

/// Whether flex takes some trailing context to be variable. It then works as under `REJECT`.
fn has_variable_context(model: &Model) -> bool {
    for (index, rule) in model.rules.iter().enumerate() {
        if let Some(pattern) = &rule.pattern
            && let Some(tail) = &pattern.tail
            && (follows_bar(model, index) || may_vary(&pattern.head) && may_vary(tail))
        {
            return true;
        }
    }
    false
}

fn may_vary(node: &Node) -> bool {
    match node {
        Node::Choice(_) | Node::Repetition { .. } => true,
        Node::Sequence(items) => items.iter().any(may_vary),
        Node::Case { body, .. } => may_vary(body),
        Node::Unit(_) | Node::Any { .. } | Node::Class(_) | Node::Property(_) => false,
    }
}
