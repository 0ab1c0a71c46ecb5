//! Conflicts as warnings and errors.

use super::expect::{Expectations, Kind};
use super::wording::{Wording, counted};
use super::{Analysis, PROBLEMS_SHOWN, Problem, Remedy, Written, count_unexpected, fixes, unused};
use oxyacc_grammar::Grammar;
use oxyacc_syntax::diagnostic::{Category, Contents, Diagnostic, Diagnostics, Severity};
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
    let problems = &analysis.problems[..count_unexpected(&analysis.problems)];
    let shown = &problems[..problems.len().min(PROBLEMS_SHOWN)];
    let (mut glr, mut has_remedy) = (None, false);
    if !grammar.settings.is_glr && shown.iter().any(Problem::needs_lookahead) {
        glr = fixes::declare_glr(written, &analysis.problems, &expectations);
    }
    for problem in shown {
        let mut diagnostic = of_problem(wording, problem);
        if let (Some(fix), true) = (&glr, problem.needs_lookahead()) {
            diagnostic.fixes.push(fix.clone());
        }
        diagnostics.push(diagnostic);
        has_remedy |= problem.remedy.is_some();
    }
    for &kind in Kind::BOTH {
        add_total(kind, problems, expectations.is_declared(kind), diagnostics);
    }
    let mut errors = expectations.errors();
    // With another fix applied, the number would be wrong again.
    if let ([first, ..], false) = (&mut errors[..], has_remedy) {
        (first.fixes).push_all(fixes::recount(written, grammar, &expectations));
    }
    diagnostics.list.append(&mut errors);
    warn_of_useless(wording, resolved, diagnostics);
}

fn warning(kind: Kind, message: String) -> Diagnostic {
    let category = match kind {
        Kind::ShiftReduce => Category::ConflictsSr,
        Kind::ReduceReduce => Category::ConflictsRr,
    };
    Diagnostic::new(Severity::Warning(category), message)
}

fn add_total(kind: Kind, problems: &[Problem], is_error: bool, diagnostics: &mut Diagnostics) {
    let (mut all, mut left_out, mut has_alike) = (0, 0, false);
    for (index, Problem { explanations, .. }) in problems.iter().enumerate() {
        if explanations[0].kind() == kind {
            let count = explanations.len();
            all += count;
            left_out += if index < PROBLEMS_SHOWN { 0 } else { count };
            has_alike |= count > 1;
        }
    }
    if all == 0 || (is_error && left_out == 0) {
        return;
    }
    let total = warning(kind, counted(all, &format!("{} conflict", kind.name())));
    diagnostics.push(match left_out {
        0 if has_alike => total.note(TO_REPORT),
        0 => total,
        _ => total.note(format!("{left_out} of them not shown; {TO_REPORT}")),
    });
}

fn of_problem(wording: Wording, problem: &Problem) -> Diagnostic {
    let (grammar, representative) = (wording.grammar, &problem.explanations[0]);
    let mut message = wording.conflicts(&problem.explanations);
    if grammar.settings.is_glr {
        message += ", where the parse splits";
    }
    let mut diagnostic = warning(representative.kind(), message);
    let Contents { labels, notes, .. } = &mut *diagnostic;
    // The losing move is the fault.
    for &side in &[1, 0] {
        if !grammar.is_accept_rule(representative.moves[side].rule()) {
            let place = representative.place(grammar, side);
            labels.push((place, wording.action(representative, side)));
            if let Some(usage) = &representative.uses[side]
                && usage.place != place
            {
                labels.push((usage.place, format!("`{}` can be empty here", usage.text)));
            }
        }
    }
    notes.push(format!("Cause: {}.", wording.cause(problem)));
    wording.add_paragraphs(representative, notes);
    notes.push_all(wording.advice(problem));
    if let Some(Remedy::Fix(fix)) = &problem.remedy {
        diagnostic.fixes.push(fix.clone());
    }
    diagnostic
}

fn warn_of_useless(wording: Wording, resolved: &Resolved, diagnostics: &mut Diagnostics) {
    let grammar = wording.grammar;
    for &rule in &resolved.never_reduced(grammar) {
        let message = "rule useless in parser due to conflicts";
        let warning = Diagnostic::new(Severity::Warning(Category::Other), message);
        diagnostics.push(warning.label(grammar.rules[rule].place, wording.never_reduced(rule)));
    }
    diagnostics
        .list
        .append(&mut unused::precedence(grammar, resolved, ""));
}
