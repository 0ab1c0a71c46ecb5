//! From what a search decided to a derivation tree.

use super::SearchSpace;
use crate::conflicts::{Derivation, Node, NodeKind};
use oxyacc_grammar::{RuleId, SymbolId};
use oxyacc_syntax::util::iter::PushAll;
use oxyacc_tables::lr::{ItemId, StateId};

#[derive(Clone, Debug, Default)]
pub struct Skeleton {
    /// The item at the conflict, and then those of the rules around it, up to `$accept`.
    pub spine: Vec<ItemId>,
    /// What becomes of the symbols after the dot, leftmost first. Where the steps run out, symbols
    /// are erased if they can be.
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The first symbol to be kept is expanded until it shows the conflict's token.
    Keep,
    Erase,
    Expand(RuleId),
}

impl Skeleton {
    pub fn new(spine: Vec<ItemId>) -> Self {
        Self {
            spine,
            steps: Vec::new(),
        }
    }

    /// The states on the parser's stack at the conflict.
    pub fn stack(&self, space: &SearchSpace) -> Vec<StateId> {
        let mut stack = vec![StateId(0)];
        for &item in self.spine.iter().rev() {
            for &symbol in before_dot(space, item) {
                let state = &space.resolved.tables.states[stack[stack.len() - 1]];
                stack.push_all(state.successor(symbol));
            }
        }
        stack
    }

    pub fn derivation(&self, space: &mut SearchSpace, token: SymbolId) -> Derivation {
        let (grammar, items) = (space.grammar, space.items);
        let mut nodes = Vec::new();
        let mut add = |symbol, kind, depth| {
            nodes.push(Node {
                symbol,
                kind,
                depth,
            })
        };
        // The symbols after the dot, the next last, each with its depth and any step forced on it.
        let mut pending: Vec<(SymbolId, usize, Option<Step>)> = Vec::new();
        for (depth, &item) in self.spine.iter().rev().enumerate() {
            add(space.lhs(item), NodeKind::Rule(items.rule(item)), depth);
            for &symbol in before_dot(space, item) {
                add(symbol, NodeKind::Leaf, depth + 1);
            }
            let holds_dot = depth + 1 == self.spine.len();
            let rest = &space.rest(item)[usize::from(!holds_dot)..];
            pending.push_all(rest.iter().rev().map(|&symbol| (symbol, depth + 1, None)));
        }
        add(token, NodeKind::Dot, self.spine.len());

        let left_corners = space.left_corners(token);
        let (mut steps, mut needs_token) = (self.steps.iter().copied(), true);
        while let Some((symbol, depth, forced)) = pending.pop() {
            let derivation =
                (left_corners.derivation(symbol)).filter(|_| needs_token && symbol != token);
            let is_idle = derivation.is_none() && items.nullable[symbol];
            let usual = if is_idle { Step::Erase } else { Step::Keep };
            match (forced.or_else(|| steps.next()).unwrap_or(usual), derivation) {
                (Step::Erase, _) => add(symbol, NodeKind::Empty, depth),
                (Step::Expand(rule), _) => {
                    add(symbol, NodeKind::Rule(rule), depth);
                    let children = grammar.rules[rule].rhs.iter().rev();
                    pending.push_all(children.map(|&child| (child, depth + 1, None)));
                }
                (Step::Keep, Some((_, item))) => {
                    let rule = items.rule(item);
                    add(symbol, NodeKind::Rule(rule), depth);
                    for (at, &child) in grammar.rules[rule].rhs.iter().enumerate().rev() {
                        let is_erased = at != items.dot(item) && items.nullable[child];
                        let step = if is_erased { Step::Erase } else { Step::Keep };
                        pending.push((child, depth + 1, Some(step)));
                    }
                }
                (Step::Keep, None) => {
                    add(symbol, NodeKind::Leaf, depth);
                    needs_token = false;
                }
            }
        }
        space.work += nodes.len();
        Derivation { nodes }
    }
}

fn before_dot<'a>(space: &SearchSpace<'a>, item: ItemId) -> &'a [SymbolId] {
    &space.grammar.rules[space.items.rule(item)].rhs[..space.items.dot(item)]
}
