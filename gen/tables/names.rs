//! Symbols and rules as text, for messages and reports.
//!
//! A report mentions a rule once for each of its symbols, and a name once for each of its uses, so
//! a long rule or name written in full would make the report quadratic. Both are shortened here, at
//! lengths that grammars written by people do not reach.

use oxyacc_grammar::model::{Model, RuleIndex, UseIndex};
use oxyacc_grammar::{Grammar, Origin, RuleId, SymbolId};
use oxyacc_syntax::source::Place;
use std::borrow::Cow;

/// A name of more characters than this is shortened.
pub const LONGEST_NAME: usize = 256;
/// So many of its characters are kept, which leaves room for its number.
const KEPT_CHARACTERS: usize = 200;
/// A longer string of symbols is shortened.
const LONGEST_STRING: usize = 100;
/// So many symbols are kept on each side of an item's dot, or else at each end.
const KEPT_SYMBOLS: usize = 10;

fn is_long(name: &str) -> bool {
    name.len() > LONGEST_NAME && name.chars().nth(LONGEST_NAME).is_some()
}

/// A shortened name ends in the symbol's number, so that it stays distinct.
pub fn name(grammar: &Grammar, symbol: SymbolId) -> Cow<'_, str> {
    let name = grammar.name(symbol);
    if !is_long(name) {
        return name.into();
    }
    format!("{name:.KEPT_CHARACTERS$}…{symbol}").into()
}

/// The same grammar with its long names shortened, for whatever only shows it.
pub fn with_short_names(grammar: &Grammar) -> Cow<'_, Grammar> {
    let mut shortened = Cow::Borrowed(grammar);
    for symbol in SymbolId::all(grammar.symbol_count()) {
        if let Cow::Owned(short) = name(grammar, symbol) {
            let copy = shortened.to_mut();
            match symbol.index().checked_sub(grammar.token_count()) {
                Some(index) => copy.nonterminals[index].name = short,
                None => copy.vocabulary.tokens[symbol].spelling = short,
            }
        }
    }
    shortened
}

pub(crate) fn joined(grammar: &Grammar, symbols: &[SymbolId], separator: &str) -> String {
    let (mut text, mut before) = (String::new(), "");
    for &symbol in symbols {
        text.push_str(before);
        text.push_str(&name(grammar, symbol));
        before = separator;
    }
    text
}

/// Names with blanks between them.
pub fn symbols_text(grammar: &Grammar, symbols: &[SymbolId]) -> String {
    if symbols.len() <= LONGEST_STRING {
        return joined(grammar, symbols, " ");
    }
    let first = joined(grammar, &symbols[..KEPT_SYMBOLS], " ");
    let last = joined(grammar, &symbols[symbols.len() - KEPT_SYMBOLS..], " ");
    let omitted = symbols.len() - 2 * KEPT_SYMBOLS;
    format!("{first} …({omitted} more)… {last}")
}

/// `a • b`: the symbols, with a dot after the first `dot` of them.
pub fn dotted_text(grammar: &Grammar, symbols: &[SymbolId], dot: usize) -> String {
    let reach = if symbols.len() > LONGEST_STRING {
        KEPT_SYMBOLS
    } else {
        LONGEST_STRING
    };
    let (start, end) = (dot.saturating_sub(reach), symbols.len().min(dot + reach));
    let mut text = match start {
        0 => joined(grammar, &symbols[..dot], " "),
        _ => format!(
            "…({start} more)… {}",
            joined(grammar, &symbols[start..dot], " ")
        ),
    };
    text.push_str(if dot == 0 { "•" } else { " •" });
    for &symbol in &symbols[dot..end] {
        text.push(' ');
        text.push_str(&name(grammar, symbol));
    }
    match symbols.len() - end {
        0 => text,
        omitted => format!("{text} …({omitted} more)…"),
    }
}

/// `lhs: a b`, as in a spec.
pub fn rule_text(grammar: &Grammar, rule: RuleId) -> String {
    let rule = &grammar.rules[rule];
    let (settings, rhs) = (&grammar.settings, symbols_text(grammar, &rule.rhs));
    let empty = if settings.is_textbook { "ε" } else { "%empty" };
    let rhs = if rhs.is_empty() { empty } else { &rhs };
    format!("{}{} {rhs}", name(grammar, rule.lhs), settings.arrow())
}

/// What the user wrote for a rule of `x?`, a list, a group or a marker: the place to point at, the
/// use, and its symbol. Uses that are alike share one such helper, whose rules have the place of the
/// first. `holders` are the rules around, from the inside out, each with the position that it holds.
pub fn use_of_helper(
    grammar: &Grammar,
    model: &Model,
    rule: RuleId,
    holders: &[(RuleId, usize)],
) -> Option<(Place, UseIndex, SymbolId)> {
    let rule = &grammar.rules[rule];
    let helper = grammar.nonterminal(rule.lhs);
    let is_standard = |rule: RuleIndex| model.symbols[model.rules[rule].lhs].is_standard;
    let is_shared = match &rule.source {
        Some(source) => model.rules[source.rule].group.is_some() || is_standard(source.rule),
        None => helper.origin == Origin::Marker,
    };
    if !is_shared {
        return None;
    }
    for &(holder, position) in holders {
        let holder = &grammar.rules[holder];
        let index = holder.source.as_ref()?.uses[position];
        let written = &model.uses[index];
        if !is_standard(written.rule) {
            let is_first = helper.made_by == Some(index);
            let place = if is_first { rule.place } else { written.place };
            return Some((place, index, holder.rhs[position]));
        }
    }
    None
}

/// The first few names, with commas between them.
pub fn tokens_text(grammar: &Grammar, tokens: &[SymbolId]) -> String {
    const SHOWN: usize = 6;
    let list = joined(grammar, &tokens[..tokens.len().min(SHOWN)], ", ");
    match tokens.len().saturating_sub(SHOWN) {
        0 => list,
        more => format!("{list} and {more} more"),
    }
}
