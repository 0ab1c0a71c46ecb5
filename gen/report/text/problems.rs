//! The report's explanations of conflicts.

use super::section;
use crate::conflicts::wording::Wording;
use crate::conflicts::{Explanation, unused};
use oxyacc_grammar::Grammar;
use oxyacc_syntax::source::{Place, Sources};
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_tables::lr::Resolved;

pub fn all(out: &mut String, wording: Wording, sources: &Sources) {
    let problems = &wording.analysis.problems;
    for (index, problem) in problems.iter().enumerate() {
        let mut lines = vec![format!("    Cause: {}.", wording.cause(problem))];
        if problem.is_expected {
            lines.push("    This is declared with %expect or %expect-rr.".to_owned());
        }
        if let Some(remedy) = wording.remedy(problem, sources) {
            lines.push_all(indented(&remedy, 4));
        }
        let explained = problem
            .explanations
            .iter()
            .concat_map(|it| explain(wording, it, sources));
        let conflicts = wording.conflicts(&problem.explanations);
        let heading = format!("Problem {} of {}: {conflicts}", index + 1, problems.len());
        section(out, &heading, lines.into_iter().chain(explained));
    }
}

fn explain(wording: Wording, it: &Explanation, sources: &Sources) -> Vec<String> {
    let grammar = wording.grammar;
    let mut lines = vec![format!(
        "\n    In state {}, on {}:",
        it.state,
        grammar.name(it.token)
    )];
    for side in [0, 1] {
        let (rule, text) = (it.moves[side].rule(), wording.action(it, side));
        let place = location(sources, it.place(grammar, side));
        lines.push(format!("      {text} (rule {rule}, {place})"));
    }
    let mut paragraphs = Vec::new();
    paragraphs.push_all(wording.winner(it));
    paragraphs.push_all(wording.verdict(it));
    paragraphs.append(&mut wording.examples(it));
    for paragraph in paragraphs {
        lines.push_all(indented(&paragraph, 6));
    }
    lines
}

fn location(sources: &Sources, place: Place) -> String {
    let name = sources.files[place.file]
        .name
        .replace(char::is_control, "?");
    format!("{name}:{}", sources.line(place))
}

fn indented(text: &str, indent: usize) -> Vec<String> {
    text.lines().map_vec(|line| format!("{:indent$}{line}", ""))
}

pub fn useless_precedence(out: &mut String, grammar: &Grammar, resolved: &Resolved) {
    let unused = unused::precedence(grammar, resolved).into_iter();
    let lines = unused.map(|(token, it)| format!("    {}", it.describe(grammar.name(token))));
    section(out, "Precedence declarations that never matter", lines);
}
