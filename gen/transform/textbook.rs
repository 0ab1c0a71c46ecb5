//! The names that the symbols of a textbook's grammar get in a `.y` file.
//!
//! `E'` becomes `E_1`, `<if statement>` becomes `if_statement`, and `{digit}` becomes `digit_star`.
//! A name that yacc can spell stays, and wins over one that is made up.

use super::rules::Rules;
use crate::textbook::{RESERVED, fold};
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_syntax::names::unique;
use oxyacc_syntax::spec::yacc::spell_character;
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::text::join;

/// For each symbol.
pub fn names(grammar: &Grammar) -> Vec<String> {
    let mut taken: Set<String> = RESERVED.map(String::from).into_iter().collect();
    let mut names = vec![String::new(); grammar.symbol_count()];
    let mut symbols = Vec::from_iter(SymbolId::all(grammar.symbol_count()));
    symbols.sort_by_cached_key(|&it| identifier(grammar.name(it)) != grammar.name(it));
    for symbol in symbols {
        let (written, token) = (
            grammar.name(symbol),
            grammar.vocabulary.tokens.get(symbol.index()),
        );
        names[symbol] = match token.map(|it| (it.character, it.alias.as_deref())) {
            None => unique(identifier(written), symbol, &mut taken),
            Some((Some(character), _)) => spell_character(character, false),
            Some((_, None)) => written.to_owned(),
            Some((_, Some(text))) if identifier(text) == written && taken.insert(text.into()) => {
                text.to_owned()
            }
            Some((_, Some(text))) => format!("{text:?}"),
        };
    }
    names
}

/// The line that declares the tokens that have names.
pub fn declarations(rules: &Rules) -> String {
    let tokens = rules.symbols.iter().filter(|it| it.is_token);
    let names = tokens
        .skip(SymbolId::FIRST_DECLARED.index())
        .map(|it| &it.name);
    match join(names.filter(|it| !it.starts_with(['\'', '"'])), " ") {
        names if names.is_empty() => names,
        names => format!("%token {names}\n"),
    }
}

fn identifier(name: &str) -> String {
    let plain = |it: char| match it {
        '₀'..='₉' => char::from(b'0' + (it as u32 - '₀' as u32) as u8),
        _ => fold(it),
    };
    let name = String::from_iter(name.chars().map(plain)).replace('″', "''");
    let name = name
        .strip_prefix('<')
        .and_then(|it| it.strip_suffix('>'))
        .unwrap_or(&name);
    let suffix = match name.chars().last() {
        Some('\'') => (name.len() - name.trim_end_matches('\'').len()).to_string(),
        Some(']') if name.starts_with("[(") && name.ends_with(")]") => "list".to_owned(),
        Some(']' | '?') => "opt".to_owned(),
        Some('}' | '*') => "star".to_owned(),
        Some('+') => "plus".to_owned(),
        Some(')') => "group".to_owned(),
        _ => String::new(),
    };
    let words = name.split(|it: char| !it.is_alphanumeric() && it != '_');
    match join(words.chain([&*suffix]).filter(|it| !it.is_empty()), "_") {
        name if name.starts_with(|it: char| it.is_alphabetic() || it == '_') => name,
        name => format!("n_{name}"),
    }
}
