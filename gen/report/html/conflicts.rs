//! The page's data on conflicts.

use super::json::Json;
use super::location;
use crate::conflicts::wording::Wording;
use crate::conflicts::{Derivation, Explanation, Move, Node, NodeKind, Verdict};
use oxyacc_grammar::Grammar;
use oxyacc_syntax::source::{Place, Sources};
use oxyacc_tables::lr::tables::Action;

/// Of a rule's line, on each side of the rule and within it.
const MOST_CHARACTERS: usize = 160;

pub fn problems(wording: Wording<'_>, sources: &Sources) -> impl Iterator<Item = Json> {
    wording.analysis.problems.iter().map(move |problem| {
        let cases = problem
            .explanations
            .iter()
            .map(|it| case(wording, it, sources));
        Json::object([
            (
                "title",
                Json::text(wording.conflicts(&problem.explanations)),
            ),
            ("cause", Json::text(wording.cause(problem))),
            ("isExpected", Json::plain(problem.is_expected)),
            (
                "fixes",
                Json::list(wording.remedy(problem, sources).map(Json::text)),
            ),
            ("cases", Json::list(cases)),
        ])
    })
}

fn case(wording: Wording<'_>, explanation: &Explanation, sources: &Sources) -> Json {
    let is_ambiguous = matches!(explanation.verdict, Verdict::Ambiguous(_));
    let examples = explanation.examples.as_ref();
    let trees =
        examples.map(|[a, b]| Derivation::focus([&a.derivation, &b.derivation], is_ambiguous));
    let sides = explanation
        .moves
        .into_iter()
        .enumerate()
        .map(|(side, action)| {
            let place = explanation.place(wording.grammar, side);
            let example = examples.map(|examples| &examples[side]);
            Json::object([
                (
                    "isChosen",
                    Json::plain(
                        side == 0
                            && (explanation.has_shift()
                                || matches!(explanation.taken, Action::Reduce(_))),
                    ),
                ),
                ("isShift", Json::plain(matches!(action, Move::Shift { .. }))),
                ("rule", Json::plain(action.rule())),
                ("action", Json::text(wording.action(explanation, side))),
                ("at", location(sources, place)),
                ("line", excerpt(sources, place)),
                (
                    "symbols",
                    Json::optional(example.map(|it| Json::text(wording.symbols(it)))),
                ),
                (
                    "text",
                    Json::optional(example.and_then(|it| wording.text(it)).map(Json::text)),
                ),
                (
                    "tree",
                    Json::optional(trees.map(|trees| tree(wording.grammar, trees[side]))),
                ),
            ])
        });
    Json::object([
        ("state", Json::plain(explanation.state)),
        ("token", Json::plain(explanation.token)),
        (
            "isAmbiguous",
            Json::plain(explanation.verdict.is_ambiguous()),
        ),
        ("hasOneExample", Json::plain(is_ambiguous)),
        (
            "verdict",
            Json::optional(wording.verdict(explanation).map(Json::text)),
        ),
        ("sides", Json::list(sides)),
    ])
}

/// The first line of a place: what is before it, the place, and what is after it.
fn excerpt(sources: &Sources, place: Place) -> Json {
    let text = &sources.files[place.file].text;
    let (before, rest) = text.split_at(place.start as usize);
    let in_line = |character: &char| *character != '\n';
    let before: Vec<char> = before
        .chars()
        .rev()
        .take_while(in_line)
        .take(MOST_CHARACTERS)
        .collect();
    let before: String = before
        .into_iter()
        .rev()
        .skip_while(|it| it.is_whitespace())
        .collect();
    let start_of = |part: &str| -> String {
        part.chars()
            .take_while(in_line)
            .take(MOST_CHARACTERS)
            .collect()
    };
    let (marked, after) = rest.split_at(place.range().len().min(rest.len()));
    let shown = start_of(marked);
    let after = start_of(if shown.len() == marked.len() {
        after
    } else {
        ""
    });
    Json::list([before, shown, after].map(Json::text))
}

/// Each node's depth, symbol and kind, in preorder.
fn tree(grammar: &Grammar, nodes: &[Node]) -> Json {
    Json::list(nodes.iter().map(|node| {
        let kind = match node.kind {
            NodeKind::Leaf => "leaf",
            NodeKind::Rule(rule) if !grammar.rules[rule].rhs.is_empty() => "rule",
            NodeKind::Rule(_) | NodeKind::Empty => "empty",
            NodeKind::Dot => "dot",
        };
        Json::list([
            Json::plain(node.depth - nodes[0].depth),
            Json::plain(node.symbol),
            Json::text(kind),
        ])
    }))
}
