//! Tells which nodes a rule can have as children at once, so that the test for circles sees only real trees.
//! Accessors do not know that the sides of `(a | b)` exclude each other, nor which rules of a `%node` fit where.

use super::{kinds::Kinds, outline::Outline, roles::Role, roles::Roles, slots::Slots};
use crate::evaluation::Way;
use crate::shape::{Shape, Type};
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::order::Order;

/// Each choice in a rule multiplies its ways. Past this, the sides of a choice count as all there.
const MAX_WAYS: usize = 256;

/// The ways of each symbol, and those of each rule that makes a node.
pub type Ways = (Vec<Vec<Way>>, Vec<Vec<Way>>);

pub fn find(outline: &Outline, roles: &Roles, kinds: &Kinds, slots: &Slots, shape: &Shape) -> Ways {
    let of_rule = |rule: usize, of_symbol: &[Vec<Way>]| {
        let (mut all, mut count) = (vec![Way::new()], 0);
        for (child, &placed) in outline.children[rule].iter().zip(&slots.placed[rule]) {
            let wrapped = placed.wrapper.map(|it| vec![vec![(0, it)]]);
            let next = wrapped.as_ref().unwrap_or(&of_symbol[child.symbol]);
            all = product(&all, next, placed.first + count);
            count += slots.of(child, placed).len() * roles.makes_node[rule] as usize;
        }
        all
    };
    let mut of_symbol = vec![Vec::new(); outline.rules.len()];
    let nodes = (roles.order.chunks(1)).filter(|it| roles.of[it[0]].role == Role::Node);
    for symbols in nodes.chain(roles.spliced.iter().map(Vec::as_slice)) {
        let (splice, mut bases, mut always) = (&slots.splices[symbols[0]], Vec::new(), Way::new());
        for &rule in symbols.iter().concat_map(|&it| &outline.rules[it]) {
            let mut own = match kinds.of_rule[rule] {
                Some(number) => {
                    let variant = number.index().checked_sub(shape.kinds.len());
                    let of = Type::Kind(variant.map_or(number, |it| shape.variants[it]));
                    let slot = splice.slots.iter().count_while(|it| it.of != of);
                    vec![vec![(slot, number)]]
                }
                None => of_rule(rule, &of_symbol),
            };
            // The nodes in one slot are a choice anyway, and one list can take all of its steps.
            match splice.slots.is_empty() || slots.placed[rule].iter().any(|it| it.is_rest) {
                true => always.append(&mut own.concat()),
                false => bases.append(&mut own),
            }
        }
        for &symbol in symbols {
            of_symbol[symbol] = product(&[always.clone()], &bases, 0);
        }
    }
    let of_rules = (0..outline.children.len()).map_vec(|it| of_rule(it, &of_symbol));
    (of_symbol, of_rules)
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
            way.push_all(more.iter().map(|it| (first + it.0, it.1)));
            way.order();
            way.dedup();
            all.push(way);
        }
    }
    all
}
