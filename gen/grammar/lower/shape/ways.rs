//! Tells which nodes a rule can have as children at once, so that the test for circles sees only real trees.
//! Accessors do not know that the sides of `(a | b)` exclude each other, nor which rules of a `%node` fit where.

use super::{kinds::Kinds, roles::Role, slots::Slots};
use crate::{model::SymbolIndex, shape::KindId};
use oxyacc_syntax::util::order::Order;

/// Each choice in a rule multiplies its ways. Past this, the sides of a choice count as all there.
const MAX_WAYS: usize = 256;

/// Slots that can be filled at once, each with every number on the tape that a node in it can have.
pub type Way = Vec<(usize, KindId)>;

pub fn of_symbols(kinds: &Kinds<'_>, slots: &Slots<'_>) -> Vec<Vec<Way>> {
    let mut of_symbol = vec![Vec::new(); slots.splices.len()];
    let mut add = |symbols: &[SymbolIndex], rules: &[usize]| {
        // The nodes in one slot are a choice anyway, and one list can take all of its steps.
        let (mut bases, mut always) = (Vec::new(), Vec::new());
        for &rule in rules {
            let is_always = slots.splices[symbols[0]].slots.is_empty() || slots.is_step(rule);
            let ways = if is_always { &mut always } else { &mut bases };
            match kinds.of_rule[rule] {
                Some(number) => {
                    let slot = slots.of_node(symbols[0], kinds.shape.kind_id(number.index()));
                    ways.push(vec![(slot, number)]);
                }
                None => ways.append(&mut of_rule(rule, &of_symbol, slots)),
            }
        }
        for &symbol in symbols {
            of_symbol[symbol] = product(&[always.concat()], &bases, 0);
        }
    };
    for &symbol in &slots.roles.order {
        if slots.roles.of[symbol].role == Role::Node {
            add(&[symbol], slots.outline.rules(symbol));
        }
    }
    for symbols in &slots.roles.spliced {
        add(symbols, &slots.splices[symbols[0]].rules);
    }
    of_symbol
}

pub fn of_rule(rule: usize, of_symbol: &[Vec<Way>], slots: &Slots<'_>) -> Vec<Way> {
    let (mut all, mut count) = (vec![Way::new()], 0);
    for child in slots.outline.children(rule) {
        let placed = &slots.placed[child.index];
        all = match placed.wrapper {
            Some(kind) => product(&all, &[vec![(0, kind)]], placed.first + count),
            None => product(&all, &of_symbol[child.symbol], placed.first + count),
        };
        count += slots.of(child).len() * slots.roles.makes_node[rule] as usize;
    }
    all
}

/// Each way of `before` with each of `next`, whose slots start at `first`. An empty one closes no new circle.
fn product(before: &[Way], next: &[Way], first: usize) -> Vec<Way> {
    let (mut all, mut next) = (Vec::new(), next.to_vec());
    next.retain(|it| !it.is_empty());
    if next.is_empty() || before.len() * next.len() > MAX_WAYS {
        next = vec![next.concat()];
    }
    for way in before {
        for more in &next {
            let mut way = way.clone();
            for &(slot, number) in more {
                way.push((first + slot, number));
            }
            way.order();
            way.dedup();
            all.push(way);
        }
    }
    all
}
