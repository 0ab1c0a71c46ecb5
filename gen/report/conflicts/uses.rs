//! Finds the `x?`, `x*`, group or empty nonterminal that has a part in a conflict.
//!
//! The example tells which use is meant. Without one, the state tells it only at the start of a rule.

use super::fixes::Written;
use super::search::SearchSpace;
use super::{Explanation, NodeKind, Usage};
use oxyacc_grammar::{Origin, RuleId};
use oxyacc_syntax::source::Place;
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
    let (own, holders) = (it.rule(grammar, side), &holders(space, it, side)[..]);
    let (place, index, symbol) = match (grammar.nonterminal(own.lhs).origin, holders) {
        (Origin::Written, &[(holder, position), ..]) if own.rhs.is_empty() => {
            let index = grammar.rules[holder].source.as_ref()?.uses[position];
            match model.uses[index].place {
                Place { end: 0, .. } => return None,
                place => (place, index, own.lhs),
            }
        }
        _ => use_of_helper(grammar, model, rule, holders)?,
    };
    let text = written.sources.text(model.uses[index].place);
    let is_quoted = text.len() <= LONGEST_QUOTE
        && !(text.contains('\n') || text.contains('{'))
        && grammar.nonterminal(symbol).origin == Origin::Expansion;
    let name = name(grammar, symbol);
    let text = if is_quoted { text } else { &name }.to_owned();
    Some(Usage { place, text })
}

/// The rules around a move, from the inside out, each with the position of what it holds.
fn holders(space: &SearchSpace, it: &Explanation, side: usize) -> Vec<(RuleId, usize)> {
    let (rule, mut holders) = (it.rule(space.grammar, side), Vec::new());
    let Some(examples) = &it.examples else {
        if rule.rhs.is_empty() {
            space.add_holders(it.state, rule.lhs, &mut holders);
        }
        return holders;
    };
    let tree = &examples[side].derivation;
    let (mut at, mut position) = (tree.dot_node(), 0);
    let (mut depth, mut is_own) = (tree.nodes[at].depth, true);
    while at > 0 {
        at -= 1;
        let node = tree.nodes[at];
        position += usize::from(node.depth == depth);
        if let (NodeKind::Rule(rule), true) = (node.kind, node.depth < depth) {
            if !is_own {
                holders.push((rule, position));
            }
            (depth, position, is_own) = (node.depth, 0, false);
        }
    }
    holders
}
