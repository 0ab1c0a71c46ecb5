//! The report's lists of symbols.

use super::{rule_lines, section};
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_lexer::Lexer;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;

pub fn useless(out: &mut String, grammar: &Grammar) {
    let useless = &grammar.useless;
    let nonterminals = useless
        .nonterminals
        .iter()
        .map(|it| format!("    {}", it.name));
    section(out, "Nonterminals useless in grammar", nonterminals);
    let tokens = useless
        .tokens
        .iter()
        .map(|&it| format!("    {}", grammar.name(it)));
    section(out, "Terminals unused in grammar", tokens);
    let rules = (grammar.rules.len()..)
        .zip(&useless.rules)
        .map(|(number, (lhs, rhs))| (number, lhs.as_str(), rhs.iter().map_vec(String::as_str)));
    section(out, "Rules useless in grammar", rule_lines(rules));
}

pub fn unreturned(out: &mut String, grammar: &Grammar, lexer: Option<&Lexer>) {
    let tokens = lexer
        .into_iter()
        .concat_map(|it| crate::unreturned::tokens(it, grammar));
    let lines = tokens.map(|it| format!("    {}", grammar.name(it)));
    section(out, "Tokens that the lexer never returns", lines);
}

/// Every symbol, with the rules where it appears.
pub fn index(out: &mut String, grammar: &Grammar) {
    let mut holders = vec![Vec::new(); grammar.symbol_count()];
    for (number, rule) in grammar.rules.iter().enumerate() {
        for &symbol in &rule.rhs {
            if holders[symbol].last() != Some(&number) {
                holders[symbol].push(number);
            }
        }
    }
    let head = |symbol: SymbolId, number: u32| match grammar.value_type(symbol) {
        Some(id) if !grammar.is_untyped => {
            let (name, value) = (grammar.name(symbol), &grammar.vocabulary.types[id]);
            format!("    {name} <{value}> ({number})")
        }
        _ => format!("    {} ({number})", grammar.name(symbol)),
    };

    let code = |token: SymbolId| grammar.vocabulary.tokens[token].code;
    let mut tokens = SymbolId::all(grammar.token_count()).collect_vec();
    tokens.retain(|&token| token != SymbolId::UNDEFINED);
    tokens.order_by_key(|&token| code(token));
    let lines = tokens
        .iter()
        .map(|&it| head(it, code(it)) + &numbers(&holders[it]));
    section(out, "Terminals, with rules where they appear", lines);

    let lines = grammar.nonterminal_ids().map(|symbol| {
        let own = numbers(&grammar.nonterminal(symbol).rules);
        let mut text = format!("{}\n        on left:{own}", head(symbol, symbol.0));
        if !holders[symbol].is_empty() {
            text += &format!("\n        on right:{}", numbers(&holders[symbol]));
        }
        text
    });
    section(out, "Nonterminals, with rules where they appear", lines);
}

fn numbers(numbers: &[impl ToString]) -> String {
    (numbers.iter()).fold(String::new(), |text, it| text + " " + &it.to_string())
}
