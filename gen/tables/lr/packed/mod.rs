//! Packs resolved tables for the runtime's engine, whose `lr::tables` describes the format.
//!
//! A state that only reduces a rule gets no row: a move to it is coded as that reduction. Unit
//! rules that only pass a value on are skipped in small tables. So the packed states have other
//! numbers than those of the report.

mod chains;
pub mod forks;
mod matrix;
mod spin;

use super::StateId;
use super::tables::{Action, State, Tables};
use crate::completion::checked_tokens;
use chains::Chains;
use matrix::Cells;
pub use matrix::Matrix;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
#[cfg(feature = "runtime")]
use oxyacc_runtime::format2 as runtime;
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use std::ops::Range;

/// A chain of unit rules is followed to its end from each of its members, which is quadratic.
const LONGEST_SKIPPED_CHAIN: usize = 200;

/// Gives codes to the states, and answers as the packed tables will.
pub struct StateCodes<'a> {
    pub grammar: &'a Grammar,
    pub tables: &'a Tables,
    /// For each rule, whether it may be left out: it has one symbol, and passes its value on.
    pub passes_on: Vec<bool>,
    pub skips_rules: bool,
    pub may_spin: bool,
    /// The states with a code of their own, by code.
    pub coded: Vec<StateId>,
    /// How many of those read a token.
    pub reading: usize,
    pub code_of: Vec<u32>,
    /// The tokens that are tried on the stack before any reduction on them.
    pub checked: BitSet,
}

/// The owner of the runtime's `Tables`.
#[derive(Clone, Debug)]
pub struct Packed {
    pub reading: usize,
    pub states: usize,
    pub codes: usize,
    pub starts: Vec<u32>,
    pub actions: Matrix,
    pub gotos: Matrix,
    pub chains: Matrix,
    pub symbols: Vec<u32>,
    pub reductions: Vec<u32>,
}

impl<'a> StateCodes<'a> {
    pub fn new(
        grammar: &'a Grammar,
        tables: &'a Tables,
        passes_on: impl Fn(RuleId) -> bool,
    ) -> Self {
        let may_spin = spin::of(grammar).is_possible;
        let lone: Vec<Option<RuleId>> = tables
            .states
            .iter()
            .map_vec(|state| lone_reduction(grammar, state));
        let states = || StateId::all(tables.states.len());
        let mut coded = states().filter_vec(|&state| lone[state].is_none());
        let reading = coded.len();
        coded.push_all(
            states().filter(|&state| {
                lone[state].is_some_and(|rule| grammar.rules[rule].rhs.is_empty())
            }),
        );
        let mut code_of = lone
            .iter()
            .map_vec(|rule| rule.map_or(0, |rule| coded.len() as u32 + rule.0));
        for (code, &state) in coded.iter().enumerate() {
            code_of[state] = code as u32;
        }

        // Skipping rules makes rows differ that could otherwise be stored once.
        let is_small = reading * grammar.token_count() <= 4 * matrix::MOST_DENSE_ENTRIES;
        let mut passes_on = RuleId::all(grammar.rules.len())
            .map_vec(|rule| is_small && !may_spin && passes_on(rule));
        if chains::longest(grammar, &passes_on) > LONGEST_SKIPPED_CHAIN {
            passes_on.fill(false);
        }
        Self {
            grammar,
            tables,
            skips_rules: passes_on.contains(&true),
            passes_on,
            may_spin,
            checked: checked_tokens(grammar, tables, &coded[..reading]),
            coded,
            reading,
            code_of,
        }
    }

    /// The rule that `state` reduces without reading a token.
    pub fn lone_reduction(&self, state: StateId) -> Option<RuleId> {
        self.tables.states[state]
            .default
            .filter(|_| self.code_of[state] as usize >= self.reading)
    }

    /// What a reading state does with the tokens that it does not list. Actions cannot be undone,
    /// so a parser that repairs makes no reduction on a token that it can see to be wrong.
    pub fn default_reduction(&self, state: StateId) -> Option<RuleId> {
        self.tables.states[state]
            .default
            .filter(|_| !self.grammar.settings.completes())
    }

    /// For a reading state. At a conflict of a GLR parser, LR stops as at an error.
    pub fn action(&self, state: StateId, token: SymbolId) -> Action {
        if self.tables.states[state].forks_on(token) {
            return Action::Error;
        }
        let explicit = self.tables.states[state].explicit_action(token);
        explicit
            .or(self.default_reduction(state).map(Action::Reduce))
            .unwrap_or(Action::Error)
    }

    pub fn go_to(&self, origin: StateId, symbol: SymbolId) -> StateId {
        self.tables.states[origin]
            .successor(symbol)
            .expect("a state that starts a rule has a goto for it")
    }

    /// Where a move from `origin` to `target` ends, after the states that only pass a value on.
    pub fn arrival(&self, origin: StateId, mut target: StateId) -> StateId {
        while let Some(rule) = self
            .lone_reduction(target)
            .filter(|&rule| self.passes_on[rule])
        {
            target = self.go_to(origin, self.grammar.rules[rule].lhs);
        }
        target
    }

    /// The first state for each start symbol.
    pub fn starts(&self) -> impl Iterator<Item = StateId> {
        self.grammar.starts.iter().map(|start| {
            start
                .selector
                .map_or(StateId(0), |token| self.go_to(StateId(0), token))
        })
    }

    pub fn rule_code(&self, rule: RuleId) -> u32 {
        self.coded.len() as u32 + rule.0
    }

    pub fn pack(&self) -> Packed {
        let (grammar, tokens) = (self.grammar, self.grammar.token_count());
        let chains = if self.skips_rules {
            Chains::new(self)
        } else {
            Chains::default()
        };
        let mut symbols = vec![0; self.coded.len()];
        for &(symbol, target) in self
            .tables
            .states
            .iter()
            .concat_map(|state| &*state.transitions)
        {
            if let Some(entry) = symbols.get_mut(self.code_of[target] as usize) {
                *entry = symbol.0;
            }
        }
        let empty_rules = self.coded[self.reading..]
            .iter()
            .filter_map(|&state| self.lone_reduction(state));
        let reductions = empty_rules
            .chain(RuleId::all(grammar.rules.len()))
            .concat_map(|id| {
                let rule = &grammar.rules[id];
                [id.0, rule.rhs.len() as u32, rule.lhs.0 - tokens as u32]
            });
        let (codes, mut lists) = (self.coded.len() + grammar.rules.len(), Vec::new());
        let first_fork = 2 * codes + chains.matrix.entries.len() / chains.matrix.width.max(1);
        Packed {
            reading: self.reading,
            states: self.coded.len(),
            codes,
            starts: self.starts().map_vec(|state| self.code_of[state]),
            actions: Matrix::new(self.reading, tokens, |code, cells| {
                let default = self.list_actions(code, cells, &chains);
                self.list_forks(code, first_fork as u32, cells, &mut lists);
                default
            }),
            gotos: Matrix::new(
                self.coded.len(),
                grammar.nonterminals.len(),
                |code, cells| {
                    self.list_moves(self.coded[code], tokens..grammar.symbol_count(), cells);
                    0
                },
            ),
            chains: chains.matrix,
            symbols,
            reductions: [reductions.collect_vec(), lists].concat(),
        }
    }

    /// Gives the row's default.
    fn list_actions(&self, code: usize, cells: &mut Cells, chains: &Chains) -> u32 {
        let (id, tokens) = (self.coded[code], self.grammar.token_count());
        let codes = (self.coded.len() + self.grammar.rules.len()) as u32;
        let (state, default) = (&self.tables.states[id], self.default_reduction(id));
        for (rule, tokens) in state
            .reductions
            .iter()
            .filter(|(rule, _)| Some(*rule) != default)
        {
            cells.push_all(
                tokens
                    .iter()
                    .map(|token| [token as u32, codes + self.rule_code(*rule)]),
            );
        }
        self.list_moves(id, 0..tokens, cells);
        cells.push_all(state.errors.iter().map(|token| [token.0, codes]));
        let started = chains.starts.get(code).map_or(&[][..], Vec::as_slice);
        cells.push_all(
            started
                .iter()
                .map(|&(token, chain)| [token.0, 2 * codes + chain]),
        );
        codes + default.map_or(0, |rule| self.rule_code(rule))
    }

    /// The moves on these symbols, the first of which is column 0.
    fn list_moves(&self, origin: StateId, symbols: Range<usize>, cells: &mut Cells) {
        let transitions = &self.tables.states[origin].transitions;
        let bound =
            |limit: usize| transitions.partition_point(|(symbol, _)| symbol.index() < limit);
        for &(symbol, target) in &transitions[bound(symbols.start)..bound(symbols.end)] {
            let target = if self.skips_rules {
                self.arrival(origin, target)
            } else {
                target
            };
            cells.push([symbol.0 - symbols.start as u32, self.code_of[target]]);
        }
    }
}

/// The rule that `state` reduces without reading a token.
pub fn lone_reduction(grammar: &Grammar, state: &State) -> Option<RuleId> {
    let shifts = state
        .transitions
        .first()
        .is_some_and(|&(symbol, _)| grammar.is_token(symbol));
    let has_rival = state.explicit_reductions().next().is_some();
    state
        .default
        .filter(|_| !shifts && !has_rival && state.errors.is_empty() && state.forks.is_empty())
}

#[cfg(feature = "runtime")]
impl Packed {
    pub fn view(&self) -> runtime::Tables<'_, u32> {
        runtime::Tables {
            reading: self.reading,
            states: self.states,
            codes: self.codes,
            starts: &self.starts,
            actions: self.actions.view(),
            gotos: self.gotos.view(),
            chains: self.chains.view(),
            symbols: &self.symbols,
            reductions: &self.reductions,
        }
    }
}
