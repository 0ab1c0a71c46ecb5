//! The sizes of a lexer's automata, its classes of bytes and its transition table.
//!
//! The DFA works on bytes, so a character beyond ASCII shows as a path through several states.

use super::section::{Body, Cell, Grid, Section, records};
use oxyacc_lexer::Lexer;
use oxyacc_lexer::dfa::{Dfa, DfaStateId};
use oxyacc_report::dfa::byte_set;
use oxyacc_syntax::source::Sources;

pub fn lexer_sections<'a>(lexer: &'a Lexer, sources: &'a Sources) -> Vec<Section<'a>> {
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
        .map(|class| byte_set(|byte| usize::from(dfa.class_of[usize::from(byte)]) == class))
        .collect();
    let class_rows = classes.clone().into_iter().enumerate();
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
            let cells = accepts.into_iter().chain(moves);
            cells
                .map(|(column, cell)| (cell, [column].into()))
                .collect()
        }),
    };
    Section {
        key: "transitions",
        title: "Transition table of the minimal DFA".into(),
        body: Body::Grid(grid),
    }
}
