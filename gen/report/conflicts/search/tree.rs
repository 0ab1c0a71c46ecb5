//! From what a search decided to a derivation tree.

use super::SearchSpace;
use crate::conflicts::{Derivation, NodeKind};
use oxyacc_grammar::{RuleId, SymbolId};
use oxyacc_tables::lr::{ItemId, StateId};

pub struct Skeleton {
    /// The item at the conflict, and then those of the rules around it, up to `$accept`.
    pub spine: Vec<ItemId>,
    /// What becomes of the symbols after the dot, leftmost last. Where the steps run out, symbols
    /// are erased if they can be.
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy)]
pub enum Step {
    /// The first symbol to be kept is expanded until it shows the conflict's token.
    Keep,
    Erase,
    Expand(RuleId),
}

impl Skeleton {
    /// The states on the parser's stack at the conflict.
    pub fn stack(&self, space: &SearchSpace) -> Vec<StateId> {
        let (mut stack, mut top) = (vec![StateId(0)], StateId(0));
        for &item in self.spine.iter().rev() {
            for &symbol in space.before_dot(item) {
                if let Some(next) = space.state(top).successor(symbol) {
                    stack.push(next);
                    top = next;
                }
            }
        }
        stack
    }

    pub fn derivation(&self, space: &mut SearchSpace, token: SymbolId) -> Derivation {
        let (items, mut tree) = (space.items, Derivation { nodes: Vec::new() });
        let (mut pending, mut depth) = (Pending(Vec::new()), 0);
        for &item in self.spine.iter().rev() {
            let rule = items.rule(item);
            tree.add(space.rule(item).lhs, NodeKind::Rule(rule), depth);
            depth += 1;
            for &symbol in space.before_dot(item) {
                tree.add(symbol, NodeKind::Leaf, depth);
            }
            let holds_dot = depth == self.spine.len();
            pending.add(&space.rest(item)[usize::from(!holds_dot)..], depth);
        }
        tree.add(token, NodeKind::Dot, depth);

        let (mut steps, mut needs_token) = (self.steps.iter(), true);
        while let Some((symbol, depth, forced)) = pending.0.pop() {
            let may_show = needs_token && symbol != token;
            let towards_token = space.left_corner(symbol, token).filter(|_| may_show);
            let is_idle = towards_token.is_none() && items.nullable[symbol];
            let usual = if is_idle { Step::Erase } else { Step::Keep };
            let step = forced.unwrap_or_else(|| *steps.next_back().unwrap_or(&usual));
            let kind = match (step, towards_token) {
                (Step::Erase, _) => NodeKind::Empty,
                (Step::Expand(rule), _) => {
                    pending.add(&space.grammar.rules[rule].rhs, depth + 1);
                    NodeKind::Rule(rule)
                }
                (Step::Keep, Some((_, item))) => {
                    pending.add_forced(space, item, depth + 1);
                    NodeKind::Rule(items.rule(item))
                }
                (Step::Keep, None) => {
                    needs_token = false;
                    NodeKind::Leaf
                }
            };
            tree.add(symbol, kind, depth);
        }
        space.work += tree.nodes.len();
        tree
    }
}

/// The symbols after the dot, the next last, each with its depth and any step forced on it.
struct Pending(Vec<(SymbolId, usize, Option<Step>)>);

impl Pending {
    fn add(&mut self, symbols: &[SymbolId], depth: usize) {
        for &symbol in symbols.iter().rev() {
            self.0.push((symbol, depth, None));
        }
    }

    /// Adds an item's rule. Its symbol after the dot is kept, and the others are erased if they can be.
    fn add_forced(&mut self, space: &SearchSpace, item: ItemId, depth: usize) {
        let mut rest = &space.rule(item).rhs[..];
        while let [before @ .., symbol] = rest {
            let is_erased = before.len() != space.items.dot(item) && space.items.nullable[*symbol];
            let step = if is_erased { Step::Erase } else { Step::Keep };
            self.0.push((*symbol, depth, Some(step)));
            rest = before;
        }
    }
}
