//! The report's explanations of conflicts.

use super::Sections;
use crate::conflicts::wording::Wording;
use crate::conflicts::{Explanation, unused};
use oxyacc_grammar::Grammar;
use oxyacc_syntax::source::Sources;
use oxyacc_tables::lr::Resolved;

pub fn all(out: &mut Sections, wording: Wording, sources: &Sources) {
    let problems = &wording.analysis.problems;
    for (index, problem) in problems.iter().enumerate() {
        let (number, count) = (index + 1, problems.len());
        let title = wording.conflicts(&problem.explanations);
        out.start(&format!("Problem {number} of {count}: {title}\n\n"));
        out.line(format_args!("    Cause: {}.", wording.cause(problem)));
        if problem.is_expected {
            out.entry("This is declared with %expect or %expect-rr.");
        }
        if let Some(remedy) = &wording.remedy(problem, sources) {
            indent(out, "    ", remedy);
        }
        for explanation in &problem.explanations {
            if !out.is_full() {
                explain(out, wording, explanation, sources);
            }
        }
    }
}

fn explain(out: &mut Sections, wording: Wording, it: &Explanation, sources: &Sources) {
    let (grammar, token) = (wording.grammar, wording.grammar.name(it.token));
    out.line(format_args!("\n    In state {}, on {token}:", it.state));
    for side in 0..2 {
        let (rule, place) = (it.moves[side].rule(), it.place(grammar, side));
        let (text, line) = (wording.action(it, side), sources.line(place));
        let file = (sources.files[place.file].name).replace(char::is_control, "?");
        out.line(format_args!("      {text} (rule {rule}, {file}:{line})"));
    }
    let mut paragraphs = Vec::new();
    wording.add_paragraphs(it, &mut paragraphs);
    for paragraph in &paragraphs {
        indent(out, "      ", paragraph);
    }
}

fn indent(out: &mut Sections, blanks: &str, text: &str) {
    for line in text.lines() {
        out.line(format_args!("{blanks}{line}"));
    }
}

pub fn useless_precedence(out: &mut Sections, grammar: &Grammar, resolved: &Resolved) {
    out.start("Precedence declarations that never matter\n\n");
    for warning in &unused::precedence(grammar, resolved, "") {
        out.entry(&warning.message);
    }
}
