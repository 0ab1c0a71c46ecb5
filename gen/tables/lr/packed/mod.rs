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
use oxyacc_syntax::util::iter::Gather;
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
        Self::with(grammar, tables, &passes_on)
    }

    /// The part of `new` that is compiled once.
    fn with(grammar: &'a Grammar, tables: &'a Tables, passes_on: &dyn Fn(RuleId) -> bool) -> Self {
        let may_spin = spin::of(grammar).is_possible;
        let (mut coded, mut empty, mut code_of) = (Vec::new(), Vec::new(), Vec::new());
        for (index, state) in tables.states.iter().enumerate() {
            match lone_reduction(grammar, state) {
                None => coded.push(StateId::new(index)),
                Some(rule) if grammar.rules[rule].rhs.is_empty() => empty.push(StateId::new(index)),
                Some(_) => {}
            }
        }
        let reading = coded.len();
        coded.extend_from_slice(&empty);
        for state in &tables.states {
            code_of.push(coded.len() as u32 + state.default.unwrap_or_default().0);
        }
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
        let reads = (self.code_of[state] as usize) < self.reading;
        self.tables.states[state].default.filter(|_| !reads)
    }

    /// What a reading state does with the tokens that it does not list. Actions cannot be undone,
    /// so a parser that repairs makes no reduction on a token that it can see to be wrong.
    pub fn default_reduction(&self, state: StateId) -> Option<RuleId> {
        let repairs = self.grammar.settings.completes();
        self.tables.states[state].default.filter(|_| !repairs)
    }

    /// For a reading state. At a conflict of a GLR parser, LR stops as at an error.
    pub fn action(&self, state: StateId, token: SymbolId) -> Action {
        let state = &self.tables.states[state];
        match state.forks_on(token) {
            true => Action::Error,
            false if self.grammar.settings.completes() => {
                state.explicit_action(token).unwrap_or(Action::Error)
            }
            false => state.action(token),
        }
    }

    pub fn go_to(&self, origin: StateId, symbol: SymbolId) -> StateId {
        self.tables.states[origin]
            .successor(symbol)
            .expect("a state that starts a rule has a goto for it")
    }

    /// Where a move from `origin` to `target` ends, after the states that only pass a value on.
    pub fn arrival(&self, origin: StateId, mut target: StateId) -> StateId {
        while let Some(rule) = self.lone_reduction(target)
            && self.passes_on[rule]
        {
            target = self.go_to(origin, self.grammar.rules[rule].lhs);
        }
        target
    }

    /// The first state for each start symbol.
    pub fn starts(&self) -> impl Iterator<Item = StateId> {
        let first = StateId(0);
        let enter = move |token| self.go_to(first, token);
        (self.grammar.starts.iter()).map(move |start| start.selector.map_or(first, enter))
    }

    pub fn rule_code(&self, rule: RuleId) -> u32 {
        self.coded.len() as u32 + rule.0
    }

    pub fn pack(&self) -> Packed {
        let (grammar, tokens) = (self.grammar, self.grammar.token_count());
        let chains = match self.skips_rules {
            true => Chains::new(self),
            false => Chains::default(),
        };
        let (codes, mut lists) = (self.coded.len() + grammar.rules.len(), Vec::new());
        let first_fork = 2 * codes + chains.matrix.entries.len() / chains.matrix.width.max(1);
        let actions = Matrix::new(self.reading, tokens, &mut |code, cells| {
            let default = self.list_actions(code, cells, &chains);
            self.list_forks(code, first_fork as u32, cells, &mut lists);
            default
        });
        let nonterminals = grammar.nonterminals.len();
        let gotos = Matrix::new(self.coded.len(), nonterminals, &mut |code, cells| {
            self.list_moves(self.coded[code], tokens..tokens + nonterminals, cells);
            0
        });
        let mut reductions = self.reductions();
        reductions.extend_from_slice(&lists);
        Packed {
            reading: self.reading,
            states: self.coded.len(),
            codes,
            starts: self.starts().map_vec(|state| self.code_of[state]),
            actions,
            gotos,
            chains: chains.matrix,
            symbols: self.symbols(),
            reductions,
        }
    }

    /// For each state with a code, the symbol that leads to it.
    fn symbols(&self) -> Vec<u32> {
        let mut symbols = vec![0; self.coded.len()];
        for state in &self.tables.states {
            for &(symbol, target) in &*state.transitions {
                if let Some(entry) = symbols.get_mut(self.code_of[target] as usize) {
                    *entry = symbol.0;
                }
            }
        }
        symbols
    }

    /// For each code after the reading states: its rule, the rule's length and its nonterminal.
    fn reductions(&self) -> Vec<u32> {
        let (grammar, mut reductions) = (self.grammar, Vec::new());
        for code in self.reading..self.coded.len() + grammar.rules.len() {
            let id = match self.coded.get(code) {
                Some(&state) => self.tables.states[state].default.unwrap_or_default(),
                None => RuleId::new(code - self.coded.len()),
            };
            let rule = &grammar.rules[id];
            let nonterminal = rule.lhs.0 - grammar.token_count() as u32;
            reductions.extend_from_slice(&[id.0, rule.rhs.len() as u32, nonterminal]);
        }
        reductions
    }

    /// Gives the row's default.
    fn list_actions(&self, code: usize, cells: &mut Cells, chains: &Chains) -> u32 {
        let (id, tokens) = (self.coded[code], self.grammar.token_count());
        let codes = (self.coded.len() + self.grammar.rules.len()) as u32;
        let (state, default) = (&self.tables.states[id], self.default_reduction(id));
        for (rule, tokens) in &state.reductions {
            if Some(*rule) != default {
                let entry = codes + self.rule_code(*rule);
                for token in tokens.iter() {
                    cells.push([token as u32, entry]);
                }
            }
        }
        self.list_moves(id, 0..tokens, cells);
        for token in &state.errors {
            cells.push([token.0, codes]);
        }
        if self.skips_rules {
            for &(token, chain) in &chains.starts[code] {
                cells.push([token.0, 2 * codes + chain]);
            }
        }
        codes + default.map_or(0, |rule| self.rule_code(rule))
    }

    /// The moves on these symbols, the first of which is column 0.
    fn list_moves(&self, origin: StateId, symbols: Range<usize>, cells: &mut Cells) {
        let transitions = &self.tables.states[origin].transitions;
        let bound = |limit| super::position(transitions, SymbolId::new(limit));
        for &(symbol, mut target) in &transitions[bound(symbols.start)..bound(symbols.end)] {
            if self.skips_rules {
                target = self.arrival(origin, target);
            }
            cells.push([symbol.0 - symbols.start as u32, self.code_of[target]]);
        }
    }
}

/// The rule that `state` reduces without reading a token.
pub fn lone_reduction(grammar: &Grammar, state: &State) -> Option<RuleId> {
    let reads = matches!(*state.transitions, [(first, _), ..] if grammar.is_token(first))
        || state.explicit_reductions().next().is_some()
        || !state.errors.is_empty()
        || !state.forks.is_empty();
    if reads { None } else { state.default }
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
