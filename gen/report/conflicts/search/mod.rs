//! Searches for inputs that reach a conflict. All of them count their work in [`SearchSpace::work`] and
//! stop at a bound on it, so that their results never depend on the clock.

mod contexts;
mod paths;
mod sentence;
mod shortest;
mod suffixes;
mod tree;
mod unify;

pub use contexts::Contexts;
pub use paths::{Missing, PathSearch};
pub use sentence::SentenceFinder;
pub use suffixes::Suffixes;
pub use tree::Skeleton;
pub use unify::unify;

use super::Move;
use oxyacc_grammar::sets::Sets;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_tables::lr::{ItemId, Items, Resolved, StateId};
use shortest::{LeftCorners, Shortest};
use std::rc::Rc;

/// The tables, read backwards. The shifts that precedence removed are not in them, so that the
/// symbols of every example do take the parser to its conflict.
pub struct SearchSpace<'a> {
    pub grammar: &'a Grammar,
    pub resolved: &'a Resolved,
    pub items: &'a Items,
    pub work: usize,
    pub sets: Sets,
    pub shortest: Shortest,
    pub predecessors: Vec<Vec<StateId>>,
    /// For each symbol, the first items of the rules that start with it.
    starting_with: Vec<Vec<ItemId>>,
    left_corners: Map<SymbolId, Rc<LeftCorners>>,
}

impl<'a> SearchSpace<'a> {
    pub fn new(grammar: &'a Grammar, resolved: &'a Resolved) -> Self {
        let items = &resolved.automaton.items;
        let mut starting_with = vec![Vec::new(); grammar.symbol_count()];
        for rule in RuleId::all(grammar.rules.len()).skip(grammar.starts.len()) {
            if let Some(symbol) = items.next(items.first(rule)) {
                starting_with[symbol].push(items.first(rule));
            }
        }
        Self {
            grammar,
            resolved,
            items,
            work: 0,
            sets: Sets::new(grammar),
            shortest: Shortest::new(grammar, resolved),
            predecessors: resolved.tables.predecessors(),
            starting_with,
            left_corners: Map::default(),
        }
    }

    pub fn kernel(&self, state: StateId) -> &'a [ItemId] {
        &self.resolved.unresolved(state).kernel
    }

    pub fn move_of(&self, item: ItemId) -> Move {
        let (rule, dot) = (self.items.rule(item), self.items.dot(item));
        match self.items.next(item) {
            Some(_) => Move::Shift { rule, dot },
            None => Move::Reduce(rule),
        }
    }

    fn lhs(&self, item: ItemId) -> SymbolId {
        self.grammar.rules[self.items.rule(item)].lhs
    }

    fn rest(&self, item: ItemId) -> &'a [SymbolId] {
        self.items.rest(self.grammar, item)
    }

    fn has_goto(&self, state: StateId, symbol: SymbolId) -> bool {
        self.resolved.unresolved(state).successor(symbol).is_some()
    }

    /// The items of a state that have `symbol` after the dot.
    pub fn items_before(&mut self, state: StateId, symbol: SymbolId) -> Vec<ItemId> {
        let (kernel, starting) = (self.kernel(state), &self.starting_with[symbol]);
        self.work += 1 + (kernel.len() + starting.len()) / 4;
        let in_kernel = (kernel.iter()).filter(|&&item| self.items.next(item) == Some(symbol));
        let mut found = in_kernel.copied().collect_vec();
        for rules in starting.chunk_by(|&a, &b| self.lhs(a) == self.lhs(b)) {
            if self.has_goto(state, self.lhs(rules[0])) {
                found.extend(rules);
            }
        }
        found
    }

    /// The first of `symbols` that can begin with `token` and has only nullable ones before it.
    fn first_to_begin(&self, symbols: &[SymbolId], token: SymbolId) -> Option<SymbolId> {
        for &symbol in symbols {
            if self.sets.first[symbol].contains(token.index()) {
                return Some(symbol);
            }
            if !self.items.nullable[symbol] {
                break;
            }
        }
        None
    }

    /// How each symbol can begin with `corner`.
    pub fn left_corners(&mut self, corner: SymbolId) -> Rc<LeftCorners> {
        let left_corners = self.left_corners.entry(corner).or_insert_with(|| {
            self.work += self.grammar.symbol_count() / 8;
            Rc::new(LeftCorners::new(
                self.grammar,
                self.items,
                &self.shortest,
                corner,
            ))
        });
        left_corners.clone()
    }
}
