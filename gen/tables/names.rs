//! Symbols and rules as text, for messages and reports.
//!
//! A report mentions a rule once for each of its symbols, and a name once for each of its uses, so
//! a long rule or name written in full would make the report quadratic. Both are shortened here, at
//! lengths that grammars written by people do not reach.

use oxyacc_grammar::model::{Model, RuleIndex, UseIndex};
use oxyacc_grammar::{Grammar, Origin, RuleId, SymbolId};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::iter::Gather;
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
    let start: String = name.chars().take(KEPT_CHARACTERS).collect();
    format!("{start}…{symbol}").into()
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

/// Names with blanks between them.
pub fn symbols_text(grammar: &Grammar, symbols: &[SymbolId]) -> String {
    let names = |symbols: &[SymbolId]| {
        let names = symbols.iter().map_vec(|&it| name(grammar, it));
        names.join(" ")
    };
    if symbols.len() <= LONGEST_STRING {
        return names(symbols);
    }
    let (first, last) = (
        &symbols[..KEPT_SYMBOLS],
        &symbols[symbols.len() - KEPT_SYMBOLS..],
    );
    let omitted = omission(symbols.len() - 2 * KEPT_SYMBOLS);
    format!("{} {omitted} {}", names(first), names(last))
}

/// `a • b`: the symbols, with a dot after the first `dot` of them.
pub fn dotted_text(grammar: &Grammar, symbols: &[SymbolId], dot: usize) -> String {
    let reach = if symbols.len() > LONGEST_STRING {
        KEPT_SYMBOLS
    } else {
        LONGEST_STRING
    };
    let (start, end) = (dot.saturating_sub(reach), symbols.len().min(dot + reach));
    let mut words = symbols[start..end].iter().map_vec(|&it| name(grammar, it));
    words.insert(dot - start, "•".into());
    if start > 0 {
        words.insert(0, omission(start).into());
    }
    if end < symbols.len() {
        words.push(omission(symbols.len() - end).into());
    }
    words.join(" ")
}

fn omission(count: usize) -> String {
    format!("…({count} more)…")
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
    let (rule, helper) = (
        &grammar.rules[rule],
        grammar.nonterminal(grammar.rules[rule].lhs),
    );
    let is_standard = |rule: RuleIndex| model.symbols[model.rules[rule].lhs].is_standard;
    let is_shared = match &rule.source {
        Some(source) => model.rules[source.rule].group.is_some() || is_standard(source.rule),
        None => helper.origin == Origin::Marker,
    };
    for &(holder, position) in holders.iter().filter(|_| is_shared) {
        let holder = &grammar.rules[holder];
        let index = holder.source.as_ref()?.uses[position];
        if !is_standard(model.uses[index].rule) {
            let is_first = helper.made_by == Some(index);
            let place = if is_first {
                rule.place
            } else {
                model.uses[index].place
            };
            return Some((place, index, holder.rhs[position]));
        }
    }
    None
}

/// The first few names, with commas between them.
pub fn tokens_text(grammar: &Grammar, tokens: &[SymbolId]) -> String {
    const SHOWN: usize = 6;
    let names = tokens.iter().take(SHOWN).map(|&token| name(grammar, token));
    let list = names.collect_vec().join(", ");
    match tokens.len().saturating_sub(SHOWN) {
        0 => list,
        more => format!("{list} and {more} more"),
    }
}
