//! Finds the `x?`, `x*`, group or empty nonterminal that has a part in a conflict.
//!
//! The example tells which use is meant. Without one, the state tells it only at the start of a rule.

use super::fixes::Written;
use super::search::SearchSpace;
use super::{Explanation, NodeKind, Usage};
use oxyacc_grammar::{Origin, RuleId};
use oxyacc_tables::names::{name, use_of_helper};

/// A longer use is called by the name of its helper.
const LONGEST_QUOTE: usize = 60;

pub fn find(
    written: &Written,
    space: &SearchSpace,
    it: &Explanation,
    side: usize,
) -> Option<Usage> {
    let (grammar, model, rule) = (space.grammar, written.model, it.moves[side].rule());
    let (lhs, holders) = (grammar.rules[rule].lhs, holders(space, it, side));
    let (place, index, symbol) = match grammar.nonterminal(lhs).origin {
        Origin::Written if grammar.rules[rule].rhs.is_empty() => {
            let &(holder, position) = holders.first()?;
            let index = grammar.rules[holder].source.as_ref()?.uses[position];
            (
                Some(model.uses[index].place).filter(|it| it.end > 0)?,
                index,
                lhs,
            )
        }
        _ => use_of_helper(grammar, model, rule, &holders)?,
    };
    let text = written.sources.text(model.uses[index].place);
    let is_quoted = text.len() <= LONGEST_QUOTE
        && !text.contains(['\n', '{'])
        && grammar.nonterminal(symbol).origin == Origin::Expansion;
    let text = if is_quoted {
        text.into()
    } else {
        name(grammar, symbol).into()
    };
    Some(Usage { place, text })
}

/// The rules around a move, from the inside out, each with the position of what it holds.
fn holders(space: &SearchSpace, it: &Explanation, side: usize) -> Vec<(RuleId, usize)> {
    let (grammar, items, mut holders) = (space.grammar, space.items, Vec::new());
    let Some(examples) = &it.examples else {
        let rule = &grammar.rules[it.moves[side].rule()];
        if rule.rhs.is_empty() {
            for &item in &space.resolved.closure(grammar, it.state) {
                if items.next(item) == Some(rule.lhs) {
                    holders.push((items.rule(item), items.dot(item)));
                }
            }
        }
        return holders;
    };
    let tree = &examples[side].derivation;
    let (mut depth, mut position) = (tree.nodes[tree.dot_node()].depth, 0);
    for node in tree.nodes[..tree.dot_node()].iter().rev() {
        position += usize::from(node.depth == depth);
        if let (NodeKind::Rule(rule), true) = (node.kind, node.depth < depth) {
            holders.push((rule, position));
            (depth, position) = (node.depth, 0);
        }
    }
    holders.split_off(holders.len().min(1))
}
