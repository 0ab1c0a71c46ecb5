//! Removes the nonterminals that derive no sentence, and then those that no start symbol reaches.
//!
//! Only what the user wrote is warned of, since a helper is useless only through that.

use super::expanded::Expanded;
use super::inline::{Bnf, BnfRule};
use crate::model::{Class, SymbolIndex};
use crate::{Origin, Useless, UselessNonterminal};
use oxyacc_syntax::util::graph::provable;
use oxyacc_syntax::util::iter::Gather;

/// With `keeps_all`, only what inlining and sharing left over is removed.
pub fn remove(bnf: &mut Bnf<'_>, keeps_all: bool) -> Useless {
    let (is_productive, count) = (productive(bnf), bnf.expanded.symbols.len());
    let mut viable_rules = vec![Vec::new(); count];
    for (index, rule) in bnf.rules.iter().enumerate() {
        if keeps_all || unproductive_in(bnf.rhs(rule), &is_productive).is_none() {
            viable_rules[rule.lhs].push(index);
        }
    }
    let mut to_visit = bnf.expanded.model.starts.iter().map_vec(|it| it.0);
    for index in bnf.expanded.indices() {
        if keeps_all && is_users_own(&bnf.expanded, index) {
            to_visit.push(index);
        }
        let symbol = &mut bnf.expanded.symbols[index];
        symbol.is_useless = symbol.class == Class::Nonterminal;
    }
    let mut is_useful = vec![false; bnf.rules.len()];
    while let Some(symbol) = to_visit.pop() {
        bnf.expanded.symbols[symbol].is_useless = false;
        while let Some(rule) = viable_rules[symbol].pop() {
            is_useful[rule] = true;
            to_visit.extend_from_slice(bnf.rhs(&bnf.rules[rule]));
        }
    }
    let mut removed = Vec::new();
    for (index, &rule) in std::mem::take(&mut bnf.rules).iter().enumerate() {
        match is_useful[index] {
            true => bnf.rules.push(rule),
            false => removed.push(rule),
        }
    }
    report(bnf, &removed, &is_productive);
    list(bnf, &removed, &is_productive)
}

fn unproductive_in<'a>(rhs: &'a [SymbolIndex], is_productive: &[bool]) -> Option<&'a SymbolIndex> {
    rhs.iter().find(|&&it| !is_productive[it])
}

/// Whether the user defined it, and no other rule has taken over its work.
fn is_users_own(expanded: &Expanded<'_>, symbol: SymbolIndex) -> bool {
    let written = expanded.model.symbols.get(symbol.index());
    matches!(written, Some(it) if it.class == Class::Nonterminal)
        && !expanded.symbols[symbol].is_inlined
}

fn productive(bnf: &Bnf<'_>) -> Vec<bool> {
    let is_token = (bnf.expanded.symbols.iter()).map_vec(|it| it.class == Class::Token);
    let clause = |rule: &BnfRule| (rule.lhs.0, bnf.rhs(rule).iter().map_vec(|it| it.0));
    provable(is_token, &bnf.rules.iter().map_vec(clause))
}

fn report(bnf: &Bnf<'_>, removed: &[BnfRule], is_productive: &[bool]) {
    let (model, symbols) = (bnf.expanded.model, &bnf.expanded.symbols);
    let (reporter, mut has_sentences) = (bnf.expanded.reporter, true);
    for &(start, place) in &model.starts {
        if !is_productive[start] {
            let name = &symbols[start].name;
            let message = format!("the start symbol `{name}` derives no sentence");
            let note = "each of its rules needs itself, or another symbol that derives none";
            reporter.error_with_note(place, message, note);
            has_sentences = false;
        }
    }
    for index in SymbolIndex::all(model.symbols.len()) {
        let symbol = &model.symbols[index];
        let reason = match is_productive[index] {
            _ if !symbols[index].is_useless || !is_users_own(&bnf.expanded, index) => continue,
            true if !has_sentences => continue,
            true => "no start symbol reaches it",
            false if symbol.rules.is_empty() => "it has no rules",
            false => "it derives no sentence",
        };
        let message = format!("nonterminal `{}` is useless: {reason}", symbol.name);
        reporter.warn(symbol.place, message);
    }
    for rule in removed {
        if has_sentences
            && !symbols[rule.lhs].is_useless
            && let Some(&culprit) = unproductive_in(bnf.rhs(rule), is_productive)
        {
            let name = &symbols[culprit].name;
            let message = format!("this rule is useless: `{name}` derives no sentence");
            let written = &bnf.expanded.rules[bnf.sides[rule.side].outermost()];
            reporter.warn(written.place, message);
        }
    }
}

/// Keeps the names of what was removed, without what inlining and sharing left over.
fn list(bnf: &Bnf<'_>, removed: &[BnfRule], is_productive: &[bool]) -> Useless {
    let (expanded, mut useless) = (&bnf.expanded, Useless::default());
    let is_left_over = |index: SymbolIndex| {
        let it = &expanded.symbols[index];
        it.is_useless && (it.is_inlined || it.origin == Origin::Marker)
    };
    for &index in &expanded.sorted(Class::Nonterminal) {
        let symbol = &expanded.symbols[index];
        if symbol.is_useless && !is_left_over(index) {
            useless.nonterminals.push(UselessNonterminal {
                is_productive: is_productive[index],
                name: symbol.name.clone(),
            });
        }
    }
    let spell = |&it: &SymbolIndex| expanded.spelling(it).to_owned();
    for rule in removed {
        if !is_left_over(rule.lhs) {
            let rhs = bnf.rhs(rule).iter().map_vec(spell);
            useless.rules.push((spell(&rule.lhs), rhs));
        }
    }
    useless
}
