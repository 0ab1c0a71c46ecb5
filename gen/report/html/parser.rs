//! The page's data on the grammar and its automaton. The script derives closures, paths and the
//! links that point backwards.

use super::diagrams::Diagrams;
use super::json::{Json, Pool};
use super::location;
use crate::conflicts::unused;
use oxyacc_grammar::model::Model;
use oxyacc_grammar::sets::Sets;
use oxyacc_grammar::{Associativity, Grammar, SymbolId};
use oxyacc_lexer::Lexer;
use oxyacc_syntax::source::Sources;
use oxyacc_tables::lr::{ConflictCount, Resolved, StateId};

pub fn data(
    grammar: &Grammar,
    resolved: &Resolved,
    model: &Model,
    lexer: Option<&Lexer>,
    sources: &Sources,
) -> Json {
    let (sets, mut pool) = (Sets::new(grammar), Pool::default());
    let mut diagrams = Diagrams::new(grammar, model);
    let tokens = SymbolId::all(grammar.token_count()).map(|id| token(grammar, id));
    let nonterminals = grammar.nonterminal_ids().map(|id| {
        let nonterminal = grammar.nonterminal(id);
        Json::object([
            ("name", Json::text(&nonterminal.name)),
            ("rules", Json::numbers(&nonterminal.rules)),
            ("diagram", diagrams.of(id)),
            ("isNullable", Json::plain(sets.nullable[id])),
            ("first", pool.add(sets.first[id].iter())),
            ("follow", pool.add(sets.follow[id].iter())),
        ])
    });
    let symbols = Json::list(tokens.chain(nonterminals));
    let rules = grammar.rules.iter().map(|rule| {
        Json::object([
            ("lhs", Json::plain(rule.lhs)),
            ("rhs", Json::numbers(&rule.rhs)),
            ("at", location(sources, rule.place)),
        ])
    });
    let states = StateId::all(resolved.tables.states.len());
    let states = Json::list(states.map(|id| state(grammar, resolved, id, &mut pool)));
    let count = ConflictCount::of(&resolved.conflicts);
    Json::object([
        ("tokenCount", Json::plain(grammar.token_count())),
        ("isTextbook", Json::plain(grammar.settings.is_textbook)),
        ("acceptRules", Json::plain(grammar.starts.len())),
        ("shiftReduce", Json::plain(count.shift_reduce)),
        ("reduceReduce", Json::plain(count.reduce_reduce)),
        ("symbols", symbols),
        ("rules", Json::list(rules)),
        ("states", states),
        ("lists", Json::list(pool.lists)),
        (
            "neverReduced",
            Json::numbers(resolved.never_reduced(grammar)),
        ),
        (
            "neverReturned",
            Json::numbers(
                lexer
                    .iter()
                    .flat_map(|lexer| crate::unreturned::tokens(lexer, grammar)),
            ),
        ),
        (
            "remarks",
            Json::list(remarks(grammar, resolved).map(Json::text)),
        ),
    ])
}

fn token(grammar: &Grammar, id: SymbolId) -> Json {
    let precedence = grammar.precedence[id].map(|precedence| {
        let directive = match precedence.associativity {
            Associativity::Left => "%left",
            Associativity::Right => "%right",
            Associativity::Nonassoc => "%nonassoc",
            Associativity::Unspecified => "%precedence",
        };
        Json::text(format!("{directive}, level {}", precedence.level))
    });
    let declared_as = grammar.vocabulary.tokens[id]
        .name
        .as_ref()
        .filter(|&name| name != grammar.name(id));
    Json::object([
        ("name", Json::text(grammar.name(id))),
        ("declaredAs", Json::optional(declared_as.map(Json::text))),
        ("precedence", Json::optional(precedence)),
    ])
}

/// A transition is given by its target alone, whose kernel tells the symbol.
fn state(grammar: &Grammar, resolved: &Resolved, id: StateId, pool: &mut Pool) -> Json {
    let (state, unresolved) = (&resolved.tables.states[id], resolved.unresolved(id));
    let items = &resolved.automaton.items;
    let kernel = (unresolved.kernel.iter())
        .map(|&item| Json::numbers([items.rule(item).index(), items.dot(item)]));
    let [shifts, gotos] = [true, false].map(|is_shift| {
        let transitions = state
            .transitions
            .iter()
            .filter(|it| grammar.is_token(it.0) == is_shift);
        pool.add(transitions.map(|it| it.1.index()))
    });
    let lookaheads = (unresolved.reductions.iter()).filter_map(|&rule| {
        Some(Json::list([
            Json::plain(rule),
            pool.add(resolved.lookaheads(id, rule)?.iter()),
        ]))
    });
    let lookaheads = Json::list(lookaheads);
    let reductions = (state.explicit_reductions())
        .map(|(rule, tokens)| Json::list([Json::plain(rule), pool.add(tokens.iter())]));
    let settled = (resolved.details[id].settlements.iter()).map(|it| {
        Json::list([
            Json::plain(it.rule),
            Json::plain(it.token),
            Json::text(it.describe(grammar)),
        ])
    });
    Json::object([
        ("kernel", Json::list(kernel)),
        ("shifts", shifts),
        ("gotos", gotos),
        ("lookaheads", lookaheads),
        ("reductions", Json::list(reductions)),
        ("byDefault", Json::numbers(state.default)),
        ("errors", Json::numbers(&state.errors)),
        ("settled", Json::list(settled)),
    ])
}

fn remarks<'a>(grammar: &'a Grammar, resolved: &Resolved) -> impl Iterator<Item = String> + 'a {
    let useless = &grammar.useless;
    let nonterminals = useless.nonterminals.iter().map(|it| {
        let reason = if it.is_productive {
            "cannot be reached from the start symbol"
        } else {
            "derives no sentence"
        };
        format!("`{}` {reason}, and was removed.", it.name)
    });
    let rules = (useless.rules.iter()).map(|(lhs, rhs)| {
        format!(
            "The rule `{lhs}: {}` is useless, and was removed.",
            rhs.join(" ")
        )
    });
    let precedence = unused::precedence(grammar, resolved, "`").into_iter();
    let precedence = precedence.map(|it| format!("Never matters: {}.", it.message));
    nonterminals.chain(rules).chain(precedence)
}
