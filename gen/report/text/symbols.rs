//! The report's lists of symbols.

use super::Sections;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_lexer::Lexer;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;
use std::fmt::Write;

pub fn useless(out: &mut Sections, grammar: &Grammar) {
    out.start("Nonterminals useless in grammar\n\n");
    for nonterminal in &grammar.useless.nonterminals {
        out.entry(&nonterminal.name);
    }
    tokens(
        out,
        "Terminals unused in grammar\n\n",
        grammar,
        &grammar.useless.tokens,
    );
    out.start("Rules useless in grammar\n\n");
    let (mut number, mut previous) = (grammar.rules.len(), "");
    for (lhs, rhs) in &grammar.useless.rules {
        out.rule(number, lhs, &rhs.iter().map_vec(String::as_str), previous);
        (number, previous) = (number + 1, lhs);
    }
}

pub fn unreturned(out: &mut Sections, grammar: &Grammar, lexer: Option<&Lexer>) {
    if let Some(lexer) = lexer {
        let all = crate::unreturned::tokens(lexer, grammar);
        tokens(
            out,
            "Tokens that the lexer never returns\n\n",
            grammar,
            &all,
        );
    }
}

fn tokens(out: &mut Sections, heading: &str, grammar: &Grammar, tokens: &[SymbolId]) {
    out.start(heading);
    for &token in tokens {
        out.entry(grammar.name(token));
    }
}

/// Every symbol, with the rules where it appears.
pub fn index(out: &mut Sections, grammar: &Grammar) {
    let mut holders = vec![Vec::new(); grammar.symbol_count()];
    for id in RuleId::all(grammar.rules.len()) {
        for &symbol in &grammar.rules[id].rhs {
            if !matches!(holders[symbol][..], [.., last] if last == id) {
                holders[symbol].push(id);
            }
        }
    }
    out.start("Terminals, with rules where they appear\n\n");
    let code = |token: SymbolId| grammar.vocabulary.tokens[token].code;
    let mut tokens = SymbolId::all(grammar.token_count()).collect_vec();
    tokens.order_by(|&one, &other| code(one).cmp(&code(other)));
    for &token in &tokens {
        if token != SymbolId::UNDEFINED {
            head(out, grammar, token, code(token), &numbers(&holders[token]));
        }
    }
    out.start("Nonterminals, with rules where they appear\n\n");
    for symbol in grammar.nonterminal_ids() {
        head(out, grammar, symbol, symbol.0, "");
        let (left, right) = (
            numbers(&grammar.nonterminal(symbol).rules),
            numbers(&holders[symbol]),
        );
        out.line(format_args!("        on left:{left}"));
        if !right.is_empty() {
            out.line(format_args!("        on right:{right}"));
        }
    }
}

fn head(out: &mut Sections, grammar: &Grammar, symbol: SymbolId, number: u32, rest: &str) {
    let name = grammar.name(symbol);
    match grammar.value_type(symbol) {
        Some(id) if !grammar.is_untyped => {
            let value = &grammar.vocabulary.types[id];
            out.line(format_args!("    {name} <{value}> ({number}){rest}"));
        }
        _ => out.line(format_args!("    {name} ({number}){rest}")),
    }
}

fn numbers(rules: &[RuleId]) -> String {
    let mut text = String::new();
    for rule in rules {
        _ = write!(text, " {rule}");
    }
    text
}
