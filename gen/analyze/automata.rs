//! The topic `automata`, and the result of `--compare`.

use super::section::{Body, Cell, Grid, Row, Section, records};
use crate::automata::{Construction, Difference};
use oxyacc_syntax::util::hash::Set;

pub fn automata_sections(construction: &Construction) -> Vec<Section<'_>> {
    let merged = construction.automata[2]
        .states
        .iter()
        .filter(|it| it.members.len() > 1);
    let merged = merged.map(|state| {
        let members = construction.members(2, state).map(Cell::text);
        vec![Cell::List(members.collect(), " "), Cell::text(&state.name)]
    });
    vec![
        table(construction, 0, "nfa", None),
        table(construction, 1, "subsets", Some("set")),
        records(
            "merges",
            "Subsets that minimizing merges",
            &["subsets", "into"],
            merged,
        ),
        table(construction, 2, "minimal_dfa", Some("subsets")),
    ]
}

/// `members` heads the column of what each state stands for.
fn table<'a>(
    construction: &'a Construction,
    index: usize,
    key: &'static str,
    members: Option<&str>,
) -> Section<'a> {
    let (automaton, alphabet) = (&construction.automata[index], &construction.alphabet);
    let mut columns: Vec<String> = members
        .into_iter()
        .chain(["accepts"])
        .map(String::from)
        .collect();
    let (first_letter, mut taken) = (columns.len() as u32, Set::from_iter(columns.clone()));
    // Classes that were cut short can look alike, and a token can be named like a column.
    columns.extend(
        (0..alphabet.len() as u32).map(|letter| match alphabet.label(&[letter]) {
            label if taken.insert(label.clone()) => label,
            label => format!("{label} ({letter})"),
        }),
    );
    let cells = move |row: usize| -> Row {
        let state = &automaton.states[row];
        let name = |&(_, target): &(u32, u32)| Cell::text(&automaton.states[target as usize].name);
        let members = construction.members(index, state).map(Cell::text);
        let mut cells =
            Vec::from_iter((index > 0).then(|| (0, Cell::List(members.collect(), " "))));
        cells.extend(
            construction
                .accepted(state)
                .map(|it| (first_letter - 1, Cell::text(it))),
        );
        cells.extend(state.moves.chunk_by(|a, b| a.0 == b.0).map(|alike| {
            let targets = match index {
                0 => Cell::List(alike.iter().map(name).collect(), " "),
                _ => name(&alike[0]),
            };
            (first_letter + alike[0].0, targets)
        }));
        cells
            .into_iter()
            .map(|(column, cell)| (cell, [column].into()))
            .collect()
    };
    let grid = Grid {
        corner: "state",
        rows: automaton.states.iter().map(|it| it.name.clone()).collect(),
        columns,
        parts: Vec::new(),
        cells: Box::new(cells),
    };
    Section {
        key,
        title: automaton.title.clone(),
        body: Body::Grid(grid),
    }
}

pub fn comparison(names: [&str; 2], difference: Option<Difference>) -> Section<'static> {
    let is_equal = Cell::Flag(difference.is_none());
    let (word, owner) = difference.map_or(
        (Cell::List(Vec::new(), ""), ""),
        |Difference { letters, owner }| {
            let has_names = letters
                .iter()
                .any(|it| it.chars().count() > 1 && !it.starts_with('\\'));
            let empty = letters.is_empty().then_some(Cell::Epsilon);
            let letters = letters.into_iter().map(Cell::Text).chain(empty);
            (
                Cell::List(letters.collect(), if has_names { " " } else { "" }),
                names[owner],
            )
        },
    );
    let row = vec![
        Cell::text(names[0]),
        Cell::text(names[1]),
        is_equal,
        word,
        Cell::text(owner),
    ];
    records(
        "comparison",
        "Comparison",
        &["first", "second", "equal", "word", "only_in"],
        [row],
    )
}
