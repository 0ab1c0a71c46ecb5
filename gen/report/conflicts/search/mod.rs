//! Searches for inputs that reach a conflict. All of them count their work in [`SearchSpace::work`] and
//! stop at a bound on it, so that their results never depend on the clock.

mod contexts;
mod paths;
mod queue;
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
use oxyacc_grammar::{Grammar, Rule, RuleId, SymbolId};
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::PushAll;
use oxyacc_tables::lr::tables::State;
use oxyacc_tables::lr::{ItemId, Items, Resolved, StateId};
use shortest::{Cost, Shortest};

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
    /// What [`Self::left_corner`] gives, by corner and symbol, for the corners that are known.
    left_corners: Map<(SymbolId, SymbolId), (Cost, ItemId)>,
    is_known_corner: Vec<bool>,
}

impl<'a> SearchSpace<'a> {
    pub fn new(grammar: &'a Grammar, resolved: &'a Resolved) -> Self {
        let items = &resolved.automaton.items;
        let mut starting_with = vec![Vec::new(); grammar.symbol_count()];
        for rule in grammar.starts.len()..grammar.rules.len() {
            let item = items.first(RuleId::new(rule));
            if let Some(symbol) = items.next(item) {
                starting_with[symbol].push(item);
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
            is_known_corner: vec![false; grammar.symbol_count()],
        }
    }

    pub fn state(&self, state: StateId) -> &'a State {
        &self.resolved.tables.states[state]
    }

    /// The symbol of the transitions into a state.
    pub fn symbol_before(&self, state: StateId) -> Option<SymbolId> {
        match state {
            StateId(0) => None,
            _ => self.items.next(self.kernel(state)[0].retreated()),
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

    pub fn rule(&self, item: ItemId) -> &'a Rule {
        &self.grammar.rules[self.items.rule(item)]
    }

    pub fn before_dot(&self, item: ItemId) -> &'a [SymbolId] {
        &self.rule(item).rhs[..self.items.dot(item)]
    }

    fn is_outermost(&self, item: ItemId) -> bool {
        self.grammar.is_accept_rule(self.items.rule(item))
    }

    pub fn rest(&self, item: ItemId) -> &'a [SymbolId] {
        self.items.rest(self.grammar, item)
    }

    fn has_goto(&self, state: StateId, symbol: SymbolId) -> bool {
        self.resolved.unresolved(state).successor(symbol).is_some()
    }

    /// The items of a state that have `symbol` after the dot.
    pub fn items_before(&mut self, state: StateId, symbol: SymbolId) -> Vec<ItemId> {
        self.work += 1 + (self.kernel(state).len() + self.starting_with[symbol].len()) / 4;
        let mut found = Vec::new();
        self.add_kernel_items(state, symbol, &mut found);
        self.add_first_items(&[state], symbol, &mut found);
        found
    }

    /// Adds the rules of a state that have `symbol` next, each with its position there, if they are new.
    pub fn add_holders(&self, state: StateId, symbol: SymbolId, found: &mut Vec<(RuleId, usize)>) {
        let known = found.len();
        for &item in &self.resolved.closure(self.grammar, state) {
            let holder = (self.items.rule(item), self.items.dot(item));
            if self.items.next(item) == Some(symbol) && !found[..known].contains(&holder) {
                found.push(holder);
            }
        }
    }

    fn add_kernel_items(&self, state: StateId, symbol: SymbolId, found: &mut Vec<ItemId>) {
        for &item in self.kernel(state) {
            if self.items.next(item) == Some(symbol) {
                found.push(item);
            }
        }
    }

    /// Adds the items that start with `symbol` in one of `states`. Gives how often a state was asked in vain.
    fn add_first_items(&self, states: &[StateId], symbol: SymbolId, to: &mut Vec<ItemId>) -> usize {
        let (mut last, mut holder, mut misses) = (None, 0, 0);
        for &item in &self.starting_with[symbol] {
            let lhs = self.rule(item).lhs;
            if !matches!(last, Some(it) if it == lhs) {
                (last, holder) = (Some(lhs), 0);
                while holder < states.len() && !self.has_goto(states[holder], lhs) {
                    holder += 1;
                }
                misses += holder;
            }
            if holder < states.len() {
                to.push(item);
            }
        }
        misses
    }

    /// Reduces a rule on a stack that is higher than the rule is long. False if no goto follows.
    pub fn reduce(&self, stack: &mut Vec<StateId>, rule: RuleId) -> bool {
        let Rule { lhs, rhs, .. } = &self.grammar.rules[rule];
        stack.truncate(stack.len() - rhs.len());
        let next = self.state(stack[stack.len() - 1]).successor(*lhs);
        stack.push_all(next);
        next.is_some()
    }

    /// `form` with the body of `rule` in place of its symbol at `at`.
    pub fn expanded(&self, form: &[SymbolId], at: usize, rule: RuleId) -> Vec<SymbolId> {
        [&form[..at], &self.grammar.rules[rule].rhs, &form[at + 1..]].concat()
    }

    /// The body of the rule that starts a nonterminal's shortest derivation.
    pub fn shortest_rule(&self, symbol: SymbolId) -> &'a [SymbolId] {
        &self.grammar.rules[self.shortest.rule[symbol]].rhs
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
}
