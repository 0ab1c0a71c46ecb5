//! Conflicts as warnings and errors.

use super::expect::{Expectations, Kind};
use super::wording::{Wording, counted};
use super::{Analysis, PROBLEMS_SHOWN, Problem, Remedy, Written, fixes, unused};
use oxyacc_grammar::Grammar;
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Diagnostics, Severity};
use oxyacc_syntax::util::iter::PushAll;
use oxyacc_tables::lr::Resolved;
use oxyacc_tables::names::with_short_names;

const TO_REPORT: &str = "the report explains every one: use -v, or `report_dir` in build.rs";

pub fn diagnose(
    written: &Written,
    grammar: &Grammar,
    resolved: &Resolved,
    analysis: &Analysis,
    diagnostics: &mut Diagnostics,
) {
    let grammar = &*with_short_names(grammar);
    let wording = Wording { grammar, analysis };
    let expectations = Expectations::new(grammar, resolved);
    let problems = &analysis.problems;
    let problems = &problems[..problems.partition_point(|problem| !problem.is_expected)];
    let (shown, hidden) = problems.split_at(problems.len().min(PROBLEMS_SHOWN));
    let mut glr = None;
    if !grammar.settings.is_glr && shown.iter().any(Problem::needs_lookahead) {
        glr = fixes::declare_glr(written, &analysis.problems, &expectations);
    }
    for problem in shown {
        let mut diagnostic = of_problem(wording, problem);
        (diagnostic.fixes).push_all(glr.clone().filter(|_| problem.needs_lookahead()));
        diagnostics.push(diagnostic);
    }
    for kind in Kind::BOTH {
        let count = |problems: &[Problem]| problems.iter().map(|it| kind.of(it.count())).sum();
        let (all, left_out): (usize, usize) = (count(problems), count(hidden));
        let is_error = expectations.is_declared(kind);
        if all == 0 || (is_error && left_out == 0) {
            continue;
        }
        let message = counted(all, &format!("{} conflict", kind.name()));
        let mut total = Diagnostic::new(Severity::Warning(category(kind)), message);
        if left_out > 0 {
            let note = format!("{left_out} of them not shown; {TO_REPORT}");
            total = total.note(note);
        } else if shown.iter().any(|it| kind.of(it.count()) > 1) {
            total = total.note(TO_REPORT);
        }
        diagnostics.push(total);
    }
    let mut errors = expectations.errors();
    // With another fix applied, the number would be wrong again.
    if let Some(first) = errors.first_mut()
        && shown.iter().all(|it| it.remedy.is_none())
    {
        first
            .fixes
            .push_all(fixes::recount(written, grammar, &expectations));
    }
    diagnostics.list.append(&mut errors);
    warn_of_useless(wording, resolved, diagnostics);
}

fn category(kind: Kind) -> Category {
    match kind {
        Kind::ShiftReduce => Category::ConflictsSr,
        Kind::ReduceReduce => Category::ConflictsRr,
    }
}

fn of_problem(wording: Wording, problem: &Problem) -> Diagnostic {
    let representative = &problem.explanations[0];
    let kind = if representative.has_shift() {
        Kind::ShiftReduce
    } else {
        Kind::ReduceReduce
    };
    let mut message = wording.conflicts(&problem.explanations);
    if wording.grammar.settings.is_glr {
        message += ", where the parse splits";
    }
    let mut diagnostic = Diagnostic::new(Severity::Warning(category(kind)), message);
    // The losing move is the fault.
    for side in [1, 0] {
        let (grammar, rule) = (wording.grammar, representative.moves[side].rule());
        if !grammar.is_accept_rule(rule) {
            let place = representative.place(grammar, side);
            diagnostic = diagnostic.label(place, wording.action(representative, side));
            if let Some(usage) = representative.uses[side]
                .as_ref()
                .filter(|it| it.place != place)
            {
                diagnostic =
                    diagnostic.label(usage.place, format!("`{}` can be empty here", usage.text));
            }
        }
    }
    let notes = &mut diagnostic.notes;
    notes.push(format!("Cause: {}.", wording.cause(problem)));
    notes.push_all(wording.winner(representative));
    notes.push_all(wording.verdict(representative));
    notes.push_all(wording.examples(representative));
    notes.push_all(wording.advice(problem));
    if let Some(Remedy::Fix(fix)) = &problem.remedy {
        diagnostic.fixes.push(fix.clone());
    }
    diagnostic
}

fn warn_of_useless(wording: Wording, resolved: &Resolved, diagnostics: &mut Diagnostics) {
    let grammar = wording.grammar;
    for rule in resolved.never_reduced(grammar) {
        let message = "rule useless in parser due to conflicts";
        let warning = Diagnostic::new(Severity::Warning(Category::Other), message);
        let label = wording.never_reduced(rule);
        diagnostics.push(warning.label(grammar.rules[rule].place, label));
    }
    for (token, unused) in unused::precedence(grammar, resolved) {
        let place = grammar.precedence[token]
            .map(|it| it.place)
            .unwrap_or_default();
        let message = unused.describe(grammar.name(token));
        diagnostics.push(Diagnostic::warning(Category::Precedence, place, message));
    }
}
