//! Writes what a GLR parser has beyond an LR one: the tables of a split, merges and predicates.
//!
//! A GLR grammar that has nothing to split on gets a plain LR parser.

use super::add_array;
use crate::parser::Parser;
use crate::parser::machine::symbols_by_type;
use crate::parser::rules::stack_of;
use crate::text::{Append, List, Values};
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::text::join;
use oxyacc_syntax::vocabulary::TypeId;
use oxyacc_tables::lr::packed::Matrix;
use oxyacc_tables::lr::packed::StateCodes;
use oxyacc_tables::lr::packed::forks::Forks;
use oxyacc_templates::fill;
use oxyacc_templates::parser::{GLR_METHODS, GLR_TABLES};

/// What a `%merge` can do to the values of a type.
#[derive(Clone, Copy, PartialEq)]
pub enum Sharing {
    None,
    /// One waits while the next reading is computed.
    Stored,
    /// Two readings can both need one, so the type must be `Clone`.
    Copied,
}

/// A tree has room for only one reading, and a recognizer has no functions to call.
fn merges_values(parser: &Parser<'_>) -> bool {
    let grammar = parser.grammar;
    parser.rules.splits && grammar.has_code && !grammar.settings.builds_tree
}

/// For each type. Two readings share a symbol only if it can be under both of their rules. They have
/// the same rule only if that has two nonterminals, between which the input can be parted.
pub fn sharing(parser: &Parser<'_>) -> Vec<Sharing> {
    let grammar = parser.grammar;
    let mut types = vec![Sharing::None; grammar.vocabulary.types.len()];
    if !merges_values(parser) {
        return types;
    }
    for lhs in grammar.nonterminal_ids() {
        let mut readings = Vec::new();
        for &id in &grammar.nonterminal(lhs).rules {
            let rule = &grammar.rules[id];
            if rule.preference.merger.is_none() {
                continue;
            }
            if let Some(own) = grammar.value_type(lhs)
                && types[own] == Sharing::None
            {
                types[own] = Sharing::Stored;
            }
            readings.resize(grammar.symbol_count(), 0);
            let count = rule.rhs.iter().count_where(|&&it| !grammar.is_token(it));
            for symbol in descendants(grammar, &rule.rhs) {
                readings[symbol] += count.max(1);
                if let (Some(shared), 2..) = (grammar.value_type(symbol), readings[symbol]) {
                    types[shared] = Sharing::Copied;
                }
            }
        }
    }
    types
}

/// These symbols, and all that they derive.
fn descendants(grammar: &Grammar, symbols: &[SymbolId]) -> Vec<SymbolId> {
    let (mut is_found, mut found) = (vec![false; grammar.symbol_count()], Vec::new());
    let mut pending = symbols.to_vec();
    while let Some(symbol) = pending.pop() {
        if std::mem::replace(&mut is_found[symbol], true) {
            continue;
        }
        found.push(symbol);
        if !grammar.is_token(symbol) {
            for &rule in &grammar.nonterminal(symbol).rules {
                pending.extend_from_slice(&grammar.rules[rule].rhs);
            }
        }
    }
    found
}

/// The items of `LrMachine` that only a GLR parser has.
pub fn methods(parser: &Parser<'_>, entry: &str) -> String {
    let grammar = parser.grammar;
    let [mut shares, mut merges, mut predicates, mut exchanges] = [const { String::new() }; 4];
    let (sharing, symbols) = (sharing(parser), symbols_by_type(grammar));
    for id in TypeId::all(sharing.len()) {
        let copy = match sharing[id] {
            Sharing::None => continue,
            Sharing::Stored => "yyrt::None",
            Sharing::Copied => "yyrt::Some(yyrt::copy_for_merge)",
        };
        let (symbols, stack) = (&symbols[id], stack_of(id));
        writeln!(
            shares,
            "{symbols} => self.shared_{id}.apply(yy_step, &mut {stack}, {copy}),"
        );
    }
    for id in RuleId::all(grammar.rules.len()) {
        let rule = &grammar.rules[id];
        if let Some(function) = &rule.preference.merger
            && merges_values(parser)
        {
            match grammar.value_type(rule.lhs).map(stack_of) {
                Some(stack) => writeln!(
                    merges,
                    "{id} => {{ let yy = {function}(yyrt::pop(&mut {stack}), yyrt::pop(&mut {stack})); {stack}.push(yy) }}"
                ),
                None => writeln!(
                    merges,
                    "{id} => _ = {function}(yyrt::Default::default(), yyrt::Default::default()),"
                ),
            }
        }
        if rule.is_predicate && grammar.has_code {
            let (code, _) = parser.rules.reduce_stacks(
                id,
                &|positions| format!("yy_stack.span(0, {positions:?})"),
                &|_| "return false".to_owned(),
            );
            writeln!(predicates, "{id} => {{ {code} }}");
        }
    }
    for (id, variant) in parser.context.token.iter() {
        if let Some(stack) = grammar.value_type(id).map(stack_of) {
            writeln!(
                exchanges,
                "(_, yyrt::Some(Token::{variant}(yy))) => {stack}.push(yy),\n\
                 ({id}, yyrt::None) => *yy_token = {stack}.pop().map(Token::{variant}),"
            );
        }
    }
    let values = [
        ("entry", entry),
        ("shares", &shares),
        ("merges", &merges),
        ("predicates", &predicates),
        ("exchanges", &exchanges),
    ];
    fill(GLR_METHODS, &values)
}

/// `YY_FORKS`. If the LR tables skip rules, it has actions and gotos of its own.
pub fn tables(parser: &Parser<'_>, state_codes: &StateCodes<'_>, entry: &str) -> String {
    let (grammar, forks, mut arrays) = (parser.grammar, Forks::new(parser.grammar), String::new());
    add_array(&mut arrays, "FORK_RULES", "u32", &forks.rules);
    add_array(&mut arrays, "FORK_SYMBOLS", "u32", &forks.symbols);
    if state_codes.skips_rules {
        let packed = StateCodes::new(grammar, state_codes.tables, |_| false).pack();
        add_matrix(&mut arrays, "FORK_ACTION", entry, &packed.actions);
        add_matrix(&mut arrays, "FORK_GOTO", entry, &packed.gotos);
    }
    let (mut values, mut names) = (Values::default(), List::new(", "));
    for name in &forks.nonterminals {
        write!(names, "{name:?}");
    }
    values.copy("entry", entry);
    values.flag("skips_rules", state_codes.skips_rules);
    values.show("nonterminals", &names);
    values.set("contextual", join(&forks.contextual, ", "));
    values.show("is_cyclic", &forks.is_cyclic);
    values.show("merges_values", &merges_values(parser));
    values.show("has_typed_tree", &grammar.settings.has_typed_tree);
    values.show("max_forest", &forks.max_forest);
    values.copy("arrays", &arrays);
    values.fill(GLR_TABLES)
}

fn add_matrix(arrays: &mut String, name: &str, entry: &str, matrix: &Matrix) {
    let mut add = |suffix: &str, entry: &str, values: &[u32]| {
        add_array(arrays, &(name.to_owned() + suffix), entry, values)
    };
    add("_BASES", "u32", &matrix.bases);
    add("_DEFAULTS", entry, &matrix.defaults);
    add("_COLUMNS", entry, &matrix.columns);
    add("S", entry, &matrix.entries);
}
