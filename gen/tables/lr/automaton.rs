//! The automaton that every construction gives: all actions, with none yet preferred.

use super::{ItemId, Items, Method, StateId};
use oxyacc_grammar::settings::DefaultReductions;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::order::Order;
use std::sync::Arc;

pub struct Automaton {
    pub method: Method,
    pub items: Items,
    pub states: Vec<State>,
}

#[derive(Default)]
pub struct State {
    /// Ascending.
    pub kernel: Box<[ItemId]>,
    /// In symbol order, so the shifts come before the gotos. They are most of a large automaton's
    /// memory, so the tables share those that precedence leaves as they are.
    pub transitions: Arc<[(SymbolId, StateId)]>,
    pub shift_count: usize,
    /// Ascending.
    pub reductions: Vec<RuleId>,
    /// One for each reduction, or none if the state reduces without reading a token.
    pub lookaheads: Vec<BitSet>,
}

impl State {
    pub fn shifts(&self) -> &[(SymbolId, StateId)] {
        &self.transitions[..self.shift_count]
    }

    pub fn gotos(&self) -> &[(SymbolId, StateId)] {
        &self.transitions[self.shift_count..]
    }

    /// Where `symbol` is among the transitions, or would be.
    pub fn position(&self, symbol: SymbolId) -> usize {
        super::position(&self.transitions, symbol)
    }

    pub fn successor(&self, symbol: SymbolId) -> Option<StateId> {
        super::successor(&self.transitions, symbol)
    }

    pub(crate) fn shifted_tokens(&self, grammar: &Grammar) -> BitSet {
        let mut tokens = BitSet::new(grammar.token_count());
        for (token, _) in self.shifts() {
            tokens.insert(token.index());
        }
        tokens
    }

    /// Where `rule` is among the reductions, or would be.
    pub(super) fn reduction_position(&self, rule: RuleId) -> usize {
        self.reductions.partition_point(|other| other.0 < rule.0)
    }

    /// Where one of this state's kernel items is in the kernel.
    pub fn kernel_position(&self, item: ItemId) -> usize {
        self.kernel.partition_point(|other| other.0 < item.0)
    }

    /// Whether there is no choice to make between a reduction and another action.
    pub fn is_consistent(&self) -> bool {
        self.reductions.len() + self.shift_count.min(1) < 2
    }

    pub fn needs_lookaheads(&self, grammar: &Grammar, method: Method) -> bool {
        let has_defaults = method.defaults != DefaultReductions::Accepting;
        match self.reductions[..] {
            [only] if self.shift_count == 0 => !has_defaults && !grammar.is_accept_rule(only),
            [] => false,
            _ => true,
        }
    }
}

impl Automaton {
    /// Gives each rule the same lookaheads in every state.
    pub(super) fn set_lookaheads<'s>(
        &mut self,
        grammar: &Grammar,
        of: &dyn Fn(RuleId) -> &'s BitSet,
    ) {
        for state in &mut self.states {
            if state.needs_lookaheads(grammar, self.method) {
                state.lookaheads = Vec::with_capacity(state.reductions.len());
                for &rule in &state.reductions {
                    state.lookaheads.push(of(rule).clone());
                }
            }
        }
    }

    /// All the items of a state, ascending.
    pub fn closure(&self, grammar: &Grammar, state: StateId) -> Vec<ItemId> {
        let state = &self.states[state];
        let mut items = state.kernel.to_vec();
        for &(symbol, _) in state.gotos() {
            for &rule in &grammar.nonterminal(symbol).rules {
                items.push(self.items.first(rule));
            }
        }
        items.order();
        items
    }

    /// For each state, the states with a transition to it, ascending.
    pub fn predecessors(&self) -> Vec<Vec<StateId>> {
        super::predecessors(self.states.len(), &|state| &self.states[state].transitions)
    }
}
