//! The LL(1) and the ACTION/GOTO table, laid out as in the books.

use super::Analysis;
use super::sheet::{Body, Cell, Grid, Row, Section};
use oxyacc_grammar::settings::{Construction, DefaultReductions};
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_tables::lr::{self, Method, Resolved, StateId};

/// The tokens that some rule holds, with the end of input last.
pub fn token_columns(grammar: &Grammar) -> Vec<SymbolId> {
    let mut is_used = vec![false; grammar.symbol_count()];
    for &symbol in grammar.rules.iter().flat_map(|rule| &rule.rhs) {
        is_used[symbol] = true;
    }
    let others = SymbolId::all(grammar.token_count()).skip(1);
    let used = others.filter(|&token| is_used[token]);
    used.chain([SymbolId::END]).collect()
}

fn names(grammar: &Grammar, symbols: &[SymbolId]) -> Vec<String> {
    symbols.iter().map(|&s| grammar.name(s).into()).collect()
}

pub fn ll1_table<'a>(analysis: &'a Analysis<'_>) -> Section<'a> {
    let grammar = analysis.grammar;
    let nonterminals: Vec<SymbolId> = grammar.nonterminal_ids().skip(1).collect();
    let tokens = &analysis.tokens;
    let grid = Grid {
        corner: "nonterminal",
        rows: names(grammar, &nonterminals),
        columns: names(grammar, tokens),
        parts: Vec::new(),
        cells: Box::new(move |row| {
            let cells = analysis.table.row(grammar, nonterminals[row]);
            let columns = tokens.iter().map(|&token| &cells[token]).enumerate();
            let number = |rule: &RuleId| Cell::Number(rule.index());
            let filled = columns.filter(|(_, rules)| !rules.is_empty());
            filled
                .map(|(column, rules)| {
                    (column, Cell::List(rules.iter().map(number).collect(), "/"))
                })
                .collect()
        }),
    };
    Section {
        key: "ll1_table",
        title: "LL(1) table".into(),
        body: Body::Grid(grid),
    }
}

pub fn lr_table<'a>(analysis: &'a Analysis<'_>) -> Result<Section<'a>, Diagnostic> {
    let grammar = analysis.grammar;
    let method = Method {
        construction: grammar.settings.construction,
        defaults: DefaultReductions::Accepting,
    };
    let resolved = lr::resolve(grammar, lr::build(grammar, method, &mut |_| {})?);
    let name = match method.construction {
        Construction::Lr0 => "LR(0)",
        Construction::Slr => "SLR(1)",
        Construction::Lalr => "LALR(1)",
        Construction::Ielr => "IELR(1)",
        Construction::Canonical => "canonical LR(1)",
    };
    let states = resolved.tables.states.len();
    let count = lr::ConflictCount::of(&resolved.conflicts);
    let title = format!(
        "ACTION/GOTO table: {name}, {states} states, {} shift/reduce and {} reduce/reduce conflicts",
        count.shift_reduce, count.reduce_reduce
    );

    let mut symbols = analysis.tokens.clone();
    symbols.extend(grammar.nonterminal_ids().skip(1));
    let mut column_of = vec![0; grammar.symbol_count()];
    for (column, &symbol) in symbols.iter().enumerate() {
        column_of[symbol] = column;
    }
    let grid = Grid {
        corner: "state",
        rows: (0..states).map(|state| state.to_string()).collect(),
        columns: names(grammar, &symbols),
        parts: vec![(0, "ACTION"), (analysis.tokens.len(), "GOTO")],
        cells: Box::new(move |state| lr_row(grammar, &resolved, StateId::new(state), &column_of)),
    };
    Ok(Section {
        key: "lr_table",
        title,
        body: Body::Grid(grid),
    })
}

/// In a conflict the winner comes first. The books accept on `$end`, where Bison shifts it.
fn lr_row(grammar: &Grammar, resolved: &Resolved, id: StateId, column_of: &[usize]) -> Row {
    let states = &resolved.tables.states;
    let accepts = |id: StateId| {
        states[id]
            .default
            .is_some_and(|r| grammar.is_accept_rule(r))
    };
    let mut cells: Vec<Option<Cell>> = vec![None; column_of.len()];
    let mut add = |token: SymbolId, action: String| match &mut cells[column_of[token]] {
        Some(Cell::List(actions, _)) => actions.push(Cell::Text(action)),
        blank => *blank = Some(Cell::List(vec![Cell::Text(action)], "/")),
    };
    let transitions = states[id].transitions.iter().copied();
    for (token, next) in transitions.clone().filter(|&(on, _)| grammar.is_token(on)) {
        add(
            token,
            if accepts(next) {
                "acc".into()
            } else {
                format!("s{next}")
            },
        );
    }
    if accepts(id) {
        add(SymbolId::END, "acc".into());
    }
    let reductions = resolved.unresolved(id).reductions.iter();
    for (rule, tokens) in reductions.zip(&resolved.details[id].lookaheads) {
        let action = format!("r{rule}");
        let tokens = tokens.iter().map(SymbolId::new);
        for token in tokens.filter(|token| !states[id].errors.contains(token)) {
            add(token, action.clone());
        }
    }
    for (symbol, next) in transitions.filter(|&(on, _)| !grammar.is_token(on)) {
        cells[column_of[symbol]] = Some(Cell::Number(next.index()));
    }
    let columns = cells.into_iter().enumerate();
    columns.filter_map(|(at, cell)| Some((at, cell?))).collect()
}
