//! Resolved tables: one action for each state and token.

use super::StateId;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::bits::BitSet;
use std::sync::Arc;

/// Bison's states, in Bison's order. Parsing starts in state 0.
pub struct Tables {
    pub states: Vec<State>,
}

pub struct State {
    /// The shifts that survived precedence, then the gotos, in symbol order.
    pub transitions: Arc<[(SymbolId, StateId)]>,
    /// In rule order, each with the tokens on which it wins. The default reduction is among them,
    /// unless it is the state's only action and so was given no lookaheads.
    pub reductions: Vec<(RuleId, BitSet)>,
    /// The tokens that `%nonassoc` made errors.
    pub errors: Vec<SymbolId>,
    /// Reducing an `$accept` rule accepts.
    pub default: Option<RuleId>,
    /// Under GLR, each token that has a conflict, with the rules that are reduced on it. The other
    /// fields still have only yacc's choice.
    pub forks: Vec<(SymbolId, Vec<RuleId>)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Shift(StateId),
    Reduce(RuleId),
    Error,
}

impl Tables {
    /// Whether a parse by them can split.
    pub fn split(&self, grammar: &Grammar) -> bool {
        self.states.iter().any(|state| !state.forks.is_empty()) || grammar.tries_alternatives()
    }

    /// For each state, the states with a transition to it, ascending.
    pub fn predecessors(&self) -> Vec<Vec<StateId>> {
        super::predecessors(self.states.len(), &|state| &self.states[state].transitions)
    }
}

impl State {
    /// The reductions that win on some token, but for the default.
    pub fn explicit_reductions(&self) -> impl Iterator<Item = &(RuleId, BitSet)> {
        (self.reductions.iter()).filter(|(rule, on)| Some(*rule) != self.default && !on.is_empty())
    }

    pub fn forks_on(&self, token: SymbolId) -> bool {
        self.forks.iter().any(|fork| fork.0 == token)
    }

    /// The rules that it reduces on some token. One may come twice.
    pub fn reduced_rules(&self) -> Vec<RuleId> {
        let mut rules = self.default.as_slice().to_vec();
        for (rule, tokens) in &self.reductions {
            if !tokens.is_empty() {
                rules.push(*rule);
            }
        }
        for (_, competing) in &self.forks {
            rules.extend_from_slice(competing);
        }
        rules
    }

    pub fn successor(&self, symbol: SymbolId) -> Option<StateId> {
        super::successor(&self.transitions, symbol)
    }

    /// As `successor`, and quick for symbols that are asked for in their order, as a list of keywords
    /// mostly is. `hint` is the place after the last one found.
    #[inline]
    pub fn successor_after(&self, hint: &mut usize, symbol: SymbolId) -> Option<StateId> {
        let transitions: &[(SymbolId, StateId)] = &self.transitions;
        if *hint >= transitions.len() || transitions[*hint].0.0 != symbol.0 {
            let at = super::position(transitions, symbol);
            if at == transitions.len() || transitions[at].0.0 != symbol.0 {
                return None;
            }
            *hint = at;
        }
        *hint += 1;
        Some(transitions[*hint - 1].1)
    }

    /// The action on `token`, if it is not left to the default.
    pub fn explicit_action(&self, token: SymbolId) -> Option<Action> {
        if self.errors.contains(&token) {
            return Some(Action::Error);
        }
        if let Some(target) = self.successor(token) {
            return Some(Action::Shift(target));
        }
        let wins = |it: &&(RuleId, BitSet)| it.1.contains(token.index());
        Some(Action::Reduce(self.reductions.iter().find(wins)?.0))
    }

    pub fn action(&self, token: SymbolId) -> Action {
        self.explicit_action(token)
            .or(self.default.map(Action::Reduce))
            .unwrap_or(Action::Error)
    }
}
