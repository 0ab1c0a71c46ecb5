//! Writes what a GLR parser has beyond an LR one: the tables of a split, merges and predicates.
//!
//! A GLR grammar that has nothing to split on gets a plain LR parser.

use super::add_array;
use crate::parser::Parser;
use crate::parser::rules::stack_of;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::text::join;
use oxyacc_syntax::vocabulary::TypeId;
use oxyacc_tables::lr::packed::StateCodes;
use oxyacc_tables::lr::packed::forks::Forks;
use oxyacc_templates::parser::{GLR_METHODS, GLR_TABLES};
use oxyacc_templates::{fill, flag};

/// What a `%merge` can do to the values of a type.
#[derive(Clone, Copy, PartialEq)]
enum Sharing {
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
fn sharing(parser: &Parser<'_>) -> Vec<Sharing> {
    let grammar = parser.grammar;
    let mut types = vec![Sharing::None; grammar.vocabulary.types.len()];
    for lhs in grammar.nonterminal_ids().filter(|_| merges_values(parser)) {
        let mut readings = Vec::new();
        for &id in &grammar.nonterminal(lhs).rules {
            let rule = &grammar.rules[id];
            if rule.preference.merger.is_none() {
                continue;
            }
            if let Some(own) = grammar
                .value_type(lhs)
                .filter(|&it| types[it] == Sharing::None)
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

/// The fields of `YyMachine` that store values, each as `field` writes it from its name and type.
pub fn fields(parser: &Parser<'_>, field: &dyn Fn(&str, &str) -> String) -> String {
    let mut text = String::new();
    for (id, sharing) in sharing(parser).into_iter().enumerate() {
        if sharing != Sharing::None {
            text += &field(&format!("shared_{id}"), &parser.context.types[id]);
        }
    }
    text
}

/// The items of `LrMachine` that only a GLR parser has.
pub fn methods(parser: &Parser<'_>, entry: &str) -> String {
    let grammar = parser.grammar;
    let [mut shares, mut merges, mut predicates, mut exchanges] = [const { String::new() }; 4];
    let sharing = sharing(parser);
    for id in TypeId::all(sharing.len()) {
        let copy = match sharing[id] {
            Sharing::None => continue,
            Sharing::Stored => "yyrt::None",
            Sharing::Copied => "yyrt::Some(yyrt::copy_for_merge)",
        };
        let symbols = SymbolId::all(grammar.symbol_count());
        let symbols = join(
            symbols.filter(|&it| grammar.value_type(it) == Some(id)),
            " | ",
        );
        shares += &format!(
            "{symbols} => self.shared_{id}.apply(yy_step, &mut {}, {copy}),\n",
            stack_of(id)
        );
    }
    for (id, rule) in RuleId::all(grammar.rules.len()).zip(&grammar.rules) {
        if let Some(function) = rule
            .preference
            .merger
            .as_ref()
            .filter(|_| merges_values(parser))
        {
            merges += &match grammar.value_type(rule.lhs).map(stack_of) {
                Some(stack) => format!(
                    "{id} => {{ let yy = {function}(yyrt::pop(&mut {stack}), yyrt::pop(&mut {stack})); {stack}.push(yy) }}\n"
                ),
                None => format!(
                    "{id} => _ = {function}(yyrt::Default::default(), yyrt::Default::default()),\n"
                ),
            };
        }
        if rule.is_predicate && grammar.has_code {
            let (code, _) = parser.rules.reduce_stacks(
                id,
                &|positions| format!("yy_stack.span(0, {positions:?})"),
                &|_| "return false".to_owned(),
            );
            predicates += &format!("{id} => {{ {code} }}\n");
        }
    }
    for (id, variant) in parser.context.token.iter() {
        if let Some(stack) = grammar.value_type(id).map(stack_of) {
            exchanges += &format!(
                "(_, yyrt::Some(Token::{variant}(yy))) => {stack}.push(yy),\n\
                 ({id}, yyrt::None) => *yy_token = {stack}.pop().map(Token::{variant}),\n"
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
        for (name, matrix) in [
            ("FORK_ACTION", &packed.actions),
            ("FORK_GOTO", &packed.gotos),
        ] {
            add_array(&mut arrays, &format!("{name}_BASES"), "u32", &matrix.bases);
            add_array(
                &mut arrays,
                &format!("{name}_DEFAULTS"),
                entry,
                &matrix.defaults,
            );
            add_array(
                &mut arrays,
                &format!("{name}_COLUMNS"),
                entry,
                &matrix.columns,
            );
            add_array(&mut arrays, &format!("{name}S"), entry, &matrix.entries);
        }
    }
    let names = join(forks.nonterminals.iter().map(|it| format!("{it:?}")), ", ");
    let values = [
        ("entry", entry),
        ("skips_rules", flag(state_codes.skips_rules)),
        ("nonterminals", &names),
        ("contextual", &join(&forks.contextual, ", ")),
        ("is_cyclic", &forks.is_cyclic.to_string()),
        ("merges_values", &merges_values(parser).to_string()),
        (
            "has_typed_tree",
            &grammar.settings.has_typed_tree.to_string(),
        ),
        ("max_forest", &forks.max_forest.to_string()),
        ("arrays", &arrays),
    ];
    fill(GLR_TABLES, &values)
}
