//! Removes the nonterminals that derive no sentence, and then those that no start symbol reaches.
//!
//! Only what the user wrote is warned of, since a helper is useless only through that.

use super::inline::{Bnf, BnfRule};
use crate::model::{Class, SymbolIndex};
use oxyacc_syntax::util::graph::provable;
use oxyacc_syntax::util::iter::{Gather, PushAll};

use crate::{Origin, UselessNonterminal};
use oxyacc_syntax::diagnostic::Diagnostic;

/// With `keeps_all`, only what inlining and sharing left over is removed.
pub fn remove(mut bnf: Bnf<'_>, keeps_all: bool) -> Bnf<'_> {
    let is_productive = productive(&bnf);
    let (model, symbols) = (bnf.expanded.model, &bnf.expanded.symbols);
    let mut viable_rules = vec![Vec::new(); symbols.len()];
    for (index, rule) in bnf.rules.iter().enumerate() {
        if keeps_all || bnf.rhs(rule).iter().all(|&it| is_productive[it]) {
            viable_rules[rule.lhs].push(index);
        }
    }
    let (mut is_reached, mut is_useful) =
        (vec![false; symbols.len()], vec![false; bnf.rules.len()]);
    let mut to_visit = model.starts.iter().map_vec(|it| it.0);
    to_visit.push_all((bnf.expanded.indices()).filter(|&it| keeps_all && is_users_own(&bnf, it)));
    while let Some(symbol) = to_visit.pop() {
        is_reached[symbol] = true;
        for rule in std::mem::take(&mut viable_rules[symbol]) {
            is_useful[rule] = true;
            to_visit.extend(bnf.rhs(&bnf.rules[rule]));
        }
    }
    for (symbol, is_reached) in bnf.expanded.symbols.iter_mut().zip(is_reached) {
        symbol.is_useless = symbol.class == Class::Nonterminal && !is_reached;
    }
    let mut removed = Vec::new();
    for (rule, is_useful) in std::mem::take(&mut bnf.rules).into_iter().zip(is_useful) {
        if is_useful {
            &mut bnf.rules
        } else {
            &mut removed
        }
        .push(rule);
    }
    report(&bnf, &removed, &is_productive);
    list(bnf, &removed, &is_productive)
}

/// Whether the user defined it, and no other rule has taken over its work.
fn is_users_own(bnf: &Bnf<'_>, symbol: SymbolIndex) -> bool {
    let written = bnf.expanded.model.symbols.get(symbol.index());
    written.is_some_and(|it| it.class == Class::Nonterminal)
        && !bnf.expanded.symbols[symbol].is_inlined
}

fn productive(bnf: &Bnf<'_>) -> Vec<bool> {
    let is_token = (bnf.expanded.indices()).map_vec(|it| bnf.expanded.is_token(it));
    let clause = |rule: &BnfRule| (rule.lhs.0, bnf.rhs(rule).iter().map_vec(|it| it.0));
    provable(is_token, &bnf.rules.iter().map_vec(clause))
}

fn report(bnf: &Bnf<'_>, removed: &[BnfRule], is_productive: &[bool]) {
    let (model, symbols) = (bnf.expanded.model, &bnf.expanded.symbols);
    let (reporter, mut has_sentences) = (bnf.expanded.reporter, true);
    for &(start, place) in model.starts.iter().filter(|it| !is_productive[it.0]) {
        let message = format!(
            "the start symbol `{}` derives no sentence",
            symbols[start].name
        );
        let note = "each of its rules needs itself, or another symbol that derives none";
        reporter.push(Diagnostic::error(place, message).note(note));
        has_sentences = false;
    }
    for (index, symbol) in bnf.expanded.indices().zip(&model.symbols) {
        let reason = match is_productive[index] {
            _ if !symbols[index].is_useless || !is_users_own(bnf, index) => continue,
            true if !has_sentences => continue,
            true => "no start symbol reaches it",
            false if symbol.rules.is_empty() => "it has no rules",
            false => "it derives no sentence",
        };
        reporter.warn(
            symbol.place,
            format!("nonterminal `{}` is useless: {reason}", symbol.name),
        );
    }
    for rule in removed
        .iter()
        .filter(|it| has_sentences && !symbols[it.lhs].is_useless)
    {
        if let Some(&culprit) = bnf.rhs(rule).iter().find(|&&it| !is_productive[it]) {
            let (place, name) = (
                bnf.expanded.rules[bnf.sides[rule.side].outermost()].place,
                &symbols[culprit].name,
            );
            reporter.warn(
                place,
                format!("this rule is useless: `{name}` derives no sentence"),
            );
        }
    }
}

/// Keeps the names of what was removed, without what inlining and sharing left over.
fn list<'m>(mut bnf: Bnf<'m>, removed: &[BnfRule], is_productive: &[bool]) -> Bnf<'m> {
    let expanded = &bnf.expanded;
    let is_left_over = |index: SymbolIndex| {
        let it = &expanded.symbols[index];
        it.is_useless && (it.is_inlined || it.origin == Origin::Marker)
    };
    for index in expanded.sorted(Class::Nonterminal) {
        if expanded.symbols[index].is_useless && !is_left_over(index) {
            let (name, is_productive) =
                (expanded.symbols[index].name.clone(), is_productive[index]);
            (bnf.useless.nonterminals).push(UselessNonterminal {
                name,
                is_productive,
            });
        }
    }
    let spell = |&it: &SymbolIndex| expanded.spelling(it).to_owned();
    for rule in removed.iter().filter(|it| !is_left_over(it.lhs)) {
        let rhs = bnf.rhs(rule).iter().map_vec(spell);
        bnf.useless.rules.push((spell(&rule.lhs), rhs));
    }
    bnf
}
