//! The LL(1) and the ACTION/GOTO table, laid out as in the books.

use super::Analysis;
use super::section::{Body, Cell, Grid, Row, Section};
use oxyacc_grammar::settings::{Construction, DefaultReductions};
use oxyacc_grammar::{RuleId, SymbolId};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_tables::lr::{self, Method, Resolved, StateId};
use std::collections::BTreeMap;

/// Without `$accept`.
fn nonterminal_names(analysis: &Analysis<'_>) -> Vec<String> {
    let nonterminals = analysis.grammar.nonterminals.iter().skip(1);
    nonterminals.map(|it| it.name.clone()).collect()
}

pub fn ll1_table<'a>(analysis: &'a Analysis<'_>) -> Section<'a> {
    let first = analysis.grammar.token_count() + 1;
    let grid = Grid {
        corner: "nonterminal",
        rows: nonterminal_names(analysis),
        columns: analysis.columns.names.to_vec(),
        parts: Vec::new(),
        cells: Box::new(move |row| ll1_row(analysis, SymbolId::new(first + row))),
    };
    Section {
        key: "ll1_table",
        title: "LL(1) table".into(),
        body: Body::Grid(grid),
    }
}

fn ll1_row(analysis: &Analysis<'_>, nonterminal: SymbolId) -> Row {
    let Analysis {
        grammar,
        table,
        columns,
        ..
    } = analysis;
    let cell = |rules: &[RuleId]| {
        Cell::List(
            rules.iter().map(|it| Cell::Number(it.index())).collect(),
            "/",
        )
    };
    let (mut row, mut contested) = (Row::new(), BitSet::new(grammar.token_count()));
    for (token, rules) in table.conflicting_cells(grammar, nonterminal) {
        contested.insert(token.index());
        row.push((cell(&rules), columns.of_token(token)));
    }
    for &rule in &grammar.nonterminal(nonterminal).rules {
        let mut tokens = table.predict[rule].clone();
        tokens.subtract(&contested);
        row.push((cell(&[rule]), columns.of_set(&tokens)));
    }
    row
}

pub fn name(construction: Construction) -> &'static str {
    match construction {
        Construction::Lr0 => "LR(0)",
        Construction::Slr => "SLR(1)",
        Construction::Lalr => "LALR(1)",
        Construction::Ielr => "IELR(1)",
        Construction::Canonical => "canonical LR(1)",
    }
}

pub fn lr_table<'a>(analysis: &'a Analysis<'_>) -> Result<Section<'a>, Diagnostic> {
    let grammar = analysis.grammar;
    let method = Method {
        construction: grammar.settings.construction,
        defaults: DefaultReductions::Accepting,
    };
    let resolved = lr::resolve(grammar, lr::build(grammar, method, &mut |_| {})?);
    let name = name(method.construction);
    let states = resolved.tables.states.len();
    let count = lr::ConflictCount::of(&resolved.conflicts);
    let title = format!(
        "ACTION/GOTO table: {name}, {states} states, {} shift/reduce and {} reduce/reduce conflicts",
        count.shift_reduce, count.reduce_reduce
    );

    let tokens = &analysis.columns.names;
    let grid = Grid {
        corner: "state",
        rows: (0..states).map(|state| state.to_string()).collect(),
        columns: [&tokens[..], &nonterminal_names(analysis)].concat(),
        parts: vec![(0, "ACTION"), (tokens.len(), "GOTO")],
        cells: Box::new(move |state| lr_row(analysis, &resolved, StateId::new(state))),
    };
    Ok(Section {
        key: "lr_table",
        title,
        body: Body::Grid(grid),
    })
}

/// In a conflict the winner comes first. The books accept on `$end`, where Bison shifts it.
fn lr_row(analysis: &Analysis<'_>, resolved: &Resolved, id: StateId) -> Row {
    let Analysis {
        grammar, columns, ..
    } = analysis;
    let (states, lookaheads) = (&resolved.tables.states, &resolved.details[id].lookaheads);
    let accepts = |id: StateId| {
        states[id]
            .default
            .is_some_and(|it| grammar.is_accept_rule(it))
    };
    let mut row = Row::new();
    // The cells that hold a shift or a conflict.
    let mut singles: BTreeMap<SymbolId, Vec<Cell>> = BTreeMap::new();
    for &(symbol, next) in &*states[id].transitions {
        match symbol.index().checked_sub(grammar.token_count() + 1) {
            Some(at) => row.push((
                Cell::Number(next.index()),
                [(columns.names.len() + at) as u32].into(),
            )),
            None if accepts(next) => _ = singles.insert(symbol, vec![Cell::text("acc")]),
            None => _ = singles.insert(symbol, vec![Cell::Text(format!("s{next}"))]),
        }
    }
    if accepts(id) {
        singles
            .entry(SymbolId::END)
            .or_default()
            .push(Cell::text("acc"));
    }
    let mut contested = BitSet::shared(grammar.token_count(), lookaheads.iter());
    singles
        .keys()
        .for_each(|token| _ = contested.insert(token.index()));
    for (rule, tokens) in resolved.unresolved(id).reductions.iter().zip(lookaheads) {
        let (action, mut tokens) = (Cell::Text(format!("r{rule}")), tokens.clone());
        states[id]
            .errors
            .iter()
            .for_each(|token| tokens.remove(token.index()));
        for token in tokens.intersection(&contested).iter() {
            singles
                .entry(SymbolId::new(token))
                .or_default()
                .push(action.clone());
        }
        tokens.subtract(&contested);
        row.push((Cell::List(vec![action], "/"), columns.of_set(&tokens)));
    }
    let singles = singles.into_iter();
    row.extend(singles.map(|(token, actions)| (Cell::List(actions, "/"), columns.of_token(token))));
    row
}
