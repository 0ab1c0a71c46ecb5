//! The report's lists of symbols.

use super::Sections;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_lexer::Lexer;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;

pub fn useless(out: &mut Sections, grammar: &Grammar) {
    out.start("Nonterminals useless in grammar\n\n");
    for nonterminal in &grammar.useless.nonterminals {
        out.entry(&nonterminal.name);
    }
    out.start("Terminals unused in grammar\n\n");
    for &token in &grammar.useless.tokens {
        out.entry(grammar.name(token));
    }
    out.start("Rules useless in grammar\n\n");
    let (mut number, mut previous) = (grammar.rules.len(), None);
    for (lhs, rhs) in &grammar.useless.rules {
        out.rule(number, lhs, &rhs.iter().map_vec(String::as_str), previous);
        (number, previous) = (number + 1, Some(lhs.as_str()));
    }
}

pub fn unreturned(out: &mut Sections, grammar: &Grammar, lexer: Option<&Lexer>) {
    let Some(lexer) = lexer else { return };
    out.start("Tokens that the lexer never returns\n\n");
    for &token in &crate::unreturned::tokens(lexer, grammar) {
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
    let mut tokens =
        SymbolId::all(grammar.token_count()).filter_vec(|&it| it != SymbolId::UNDEFINED);
    tokens.order_by_key(|&token| code(token));
    for &token in &tokens {
        head(out, grammar, token, code(token), &numbers(&holders[token]));
    }
    out.start("Nonterminals, with rules where they appear\n\n");
    for symbol in grammar.nonterminal_ids() {
        head(out, grammar, symbol, symbol.0, "");
        let left = numbers(&grammar.nonterminal(symbol).rules);
        let right = numbers(&holders[symbol]);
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
        text += &format!(" {rule}");
    }
    text
}
