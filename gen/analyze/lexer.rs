//! The sizes of a lexer's automata, its classes of bytes and its transition table.

use super::records;
use super::sheet::{Body, Cell, Grid, Section};
use crate::lexer::Lexer;
use crate::lexer::dfa::{Dfa, DfaStateId};
use crate::source::Sources;

pub fn lexer_sections<'a>(lexer: &'a Lexer, sources: &Sources) -> Vec<Section<'a>> {
    let (dfa, statistics) = (&lexer.dfa, lexer.statistics);
    let sizes = [
        ("NFA", statistics.nfa_states),
        ("DFA", statistics.dfa_states),
        ("minimal DFA", statistics.minimal_states),
    ];
    let sizes = sizes.map(|(name, states)| vec![Cell::text(name), Cell::Number(states)]);
    let patterns = lexer.rules.iter().zip(1..).map(|(rule, number)| {
        let (line, text) = (sources.line(rule.place), sources.text(rule.place));
        vec![
            Cell::Number(number),
            Cell::Number(line),
            Cell::text(text.replace('\n', " ")),
        ]
    });
    let classes: Vec<String> = (0..dfa.class_count)
        .map(|class| class_text(dfa, class))
        .collect();
    let class_rows = classes.iter().enumerate();
    let class_rows =
        class_rows.map(|(number, bytes)| vec![Cell::Number(number), Cell::text(bytes)]);
    let starts = lexer
        .conditions
        .iter()
        .zip(dfa.starts.chunks(2))
        .map(|(condition, starts)| {
            let [within, at_start] = [0, 1].map(|at| Cell::Number(starts[at].index()));
            vec![Cell::text(&condition.name), within, at_start]
        });
    let classes_title = format!("{} byte classes", dfa.class_count);
    vec![
        records("automata", "Automata", &["automaton", "states"], sizes),
        records(
            "patterns",
            "Patterns",
            &["rule", "line", "pattern"],
            patterns,
        ),
        records(
            "byte_classes",
            &classes_title,
            &["class", "bytes"],
            class_rows,
        ),
        records(
            "start_states",
            "Start states",
            &["condition", "state", "state_at_line_start"],
            starts,
        ),
        transitions(dfa, classes),
    ]
}

/// The dead state has no row, and a transition to it is a blank.
fn transitions(dfa: &Dfa, classes: Vec<String>) -> Section<'_> {
    let grid = Grid {
        corner: "state",
        rows: (1..dfa.state_count())
            .map(|state| state.to_string())
            .collect(),
        columns: ["accepts".to_owned()].into_iter().chain(classes).collect(),
        parts: Vec::new(),
        cells: Box::new(|row| {
            let state = DfaStateId::new(row + 1);
            let winner = dfa.accepts[state].first();
            let accepts = winner.map(|rule| (0, Cell::Text(format!("rule {}", rule.index() + 1))));
            let live = dfa
                .row(state)
                .iter()
                .zip(1..)
                .filter(|(next, _)| **next != DfaStateId::DEAD);
            let moves = live.map(|(next, column)| (column, Cell::Number(next.index())));
            accepts.into_iter().chain(moves).collect()
        }),
    };
    Section {
        key: "transitions",
        title: "Transition table of the minimal DFA".into(),
        body: Body::Grid(grid),
    }
}

/// In the notation of patterns, negated if that is shorter.
fn class_text(dfa: &Dfa, class: usize) -> String {
    let [members, others] = [true, false].map(|is_member| {
        let bytes = (0..=u8::MAX)
            .filter(|&byte| (usize::from(dfa.class_of[usize::from(byte)]) == class) == is_member);
        let mut text = String::new();
        for run in bytes.collect::<Vec<u8>>().chunk_by(|a, b| a + 1 == *b) {
            text += &byte_text(run[0]);
            if let [_, between @ .., last] = run {
                text += if between.is_empty() { "" } else { "-" };
                text += &byte_text(*last);
            }
        }
        text
    });
    match others.len() {
        length if length > 0 && length + 1 < members.len() => format!("[^{others}]"),
        _ => format!("[{members}]"),
    }
}

fn byte_text(byte: u8) -> String {
    match byte {
        b'-' | b']' | b'^' => format!("\\{}", char::from(byte)),
        b'\'' | b'"' => char::from(byte).into(),
        _ => byte.escape_ascii().to_string(),
    }
}
