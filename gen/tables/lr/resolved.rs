//! From an automaton to tables: precedence first, then yacc's defaults for the conflicts left.

use super::tables::{self, Tables};
use super::{Automaton, ItemId, Outcome, Settlement, StateId, automaton};
use oxyacc_grammar::settings::DefaultReductions;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::iter::Gather;
use std::sync::Arc;

/// The tables, and how they came about. State numbers are those of the tables.
pub struct Resolved {
    pub tables: Tables,
    /// What precedence left undecided, by state and then token.
    pub conflicts: Vec<Conflict>,
    /// For each state.
    pub details: Vec<Details>,
    /// It has its own state numbers, if precedence made some states unreachable.
    pub automaton: Arc<Automaton>,
}

pub struct Details {
    /// The state's number in the automaton.
    pub origin: StateId,
    /// By rule and then token.
    pub settlements: Vec<Settlement>,
    /// The automaton's lookaheads, less those that precedence took away.
    pub lookaheads: Vec<BitSet>,
}

/// The actions that compete for one token in one state. A shift wins, else the first rule.
pub struct Conflict {
    pub state: StateId,
    pub token: SymbolId,
    pub has_shift: bool,
    /// Ascending.
    pub rules: Vec<RuleId>,
}

#[derive(Clone, Copy, Default)]
pub struct ConflictCount {
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
}

impl ConflictCount {
    /// A shift against n reductions is one shift/reduce and n - 1 reduce/reduce conflicts.
    pub fn of(conflicts: &[Conflict]) -> Self {
        let mut count = Self::default();
        for conflict in conflicts {
            count.shift_reduce += usize::from(conflict.has_shift);
            count.reduce_reduce += conflict.rules.len() - 1;
        }
        count
    }

    pub fn total(self) -> usize {
        self.shift_reduce + self.reduce_reduce
    }
}

impl Resolved {
    /// A state as it was before precedence.
    pub fn unresolved(&self, state: StateId) -> &automaton::State {
        &self.automaton.states[self.details[state].origin]
    }

    /// All the items of a state, ascending.
    pub fn closure(&self, grammar: &Grammar, state: StateId) -> Vec<ItemId> {
        self.automaton.closure(grammar, self.details[state].origin)
    }

    /// The tokens on which a state may reduce a rule, conflicts included. `None` if it does not
    /// look at the next token.
    pub fn lookaheads(&self, state: StateId, rule: RuleId) -> Option<&BitSet> {
        let at = self.unresolved(state).reductions.binary_search(&rule);
        self.details[state].lookaheads.get(at.ok()?)
    }

    pub fn conflicts_in(&self, state: StateId) -> &[Conflict] {
        let start = |state| self.conflicts.partition_point(|it| it.state < state);
        &self.conflicts[start(state)..start(StateId(state.0 + 1))]
    }

    /// The rules that lose every conflict, or whose states precedence cut off.
    pub fn never_reduced(&self, grammar: &Grammar) -> Vec<RuleId> {
        let mut is_reduced = vec![false; grammar.rules.len()];
        for state in &self.tables.states {
            for &rule in &state.reduced_rules() {
                is_reduced[rule] = true;
            }
        }
        let rules = RuleId::all(is_reduced.len());
        rules.filter_vec(|&rule| !is_reduced[rule])
    }
}

pub fn resolve(grammar: &Grammar, automaton: impl Into<Arc<Automaton>>) -> Resolved {
    let settle = |rule, token| Settlement::of(grammar, rule, token);
    resolve_by(grammar, automaton.into(), &settle)
}

/// What precedence makes of a rule against a token.
type Settle<'a> = dyn Fn(RuleId, SymbolId) -> Option<Settlement> + 'a;

/// [`resolve`], with other precedence than the grammar's.
pub fn resolve_by(grammar: &Grammar, automaton: Arc<Automaton>, settle: &Settle<'_>) -> Resolved {
    let mut states = Vec::with_capacity(automaton.states.len());
    let mut details = Vec::with_capacity(automaton.states.len());
    let mut conflicts = Vec::new();
    for origin in StateId::all(automaton.states.len()) {
        let mut resolver = Resolver::new(grammar, &automaton.states[origin], origin);
        if !resolver.details.lookaheads.is_empty() {
            resolver.apply_precedence(settle);
            resolver.choose_reductions(&mut conflicts);
        }
        resolver.choose_default(automaton.method.defaults);
        states.push(resolver.state);
        details.push(resolver.details);
    }
    let mut resolved = Resolved {
        tables: Tables { states },
        conflicts,
        details,
        automaton,
    };
    if !grammar.settings.keep_unreachable_states {
        remove_unreachable_states(&mut resolved);
    }
    for conflict in &resolved.conflicts {
        // `error` is only ever shifted, and `%nonassoc` overrides every action.
        let (state, token) = (&mut resolved.tables.states[conflict.state], conflict.token);
        if grammar.settings.is_glr && token != SymbolId::ERROR && !state.errors.contains(&token) {
            state.forks.push((token, conflict.rules.clone()));
        }
    }
    resolved
}

struct Resolver<'a> {
    grammar: &'a Grammar,
    unresolved: &'a automaton::State,
    state: tables::State,
    details: Details,
    /// The tokens that are still shifted.
    shifted: BitSet,
}

impl<'a> Resolver<'a> {
    fn new(grammar: &'a Grammar, unresolved: &'a automaton::State, origin: StateId) -> Self {
        Self {
            grammar,
            unresolved,
            state: tables::State {
                transitions: unresolved.transitions.clone(),
                reductions: Vec::new(),
                errors: Vec::new(),
                default: None,
                forks: Vec::new(),
            },
            details: Details {
                origin,
                settlements: Vec::new(),
                lookaheads: unresolved.lookaheads.clone(),
            },
            shifted: BitSet::default(),
        }
    }

    fn apply_precedence(&mut self, settle: &Settle<'_>) {
        self.shifted = self.unresolved.shifted_tokens(self.grammar);
        for (at, &rule) in self.unresolved.reductions.iter().enumerate() {
            let lookaheads = &mut self.details.lookaheads[at];
            for token in lookaheads.intersection(&self.shifted).iter() {
                let Some(settled) = settle(rule, SymbolId::new(token)) else {
                    continue;
                };
                if settled.outcome != Outcome::Shift {
                    self.shifted.remove(token);
                }
                if settled.outcome != Outcome::Reduce {
                    lookaheads.remove(token);
                }
                if settled.outcome == Outcome::Error {
                    self.state.errors.push(settled.token);
                }
                self.details.settlements.push(settled);
            }
        }
        if !self.details.settlements.is_empty() {
            let mut kept = self.state.transitions.to_vec();
            kept.retain(|it| !self.grammar.is_token(it.0) || self.shifted.contains(it.0.index()));
            self.state.transitions = kept.into();
        }
    }

    fn choose_reductions(&mut self, conflicts: &mut Vec<Conflict>) {
        let rules = &self.unresolved.reductions;
        let mut taken = self.shifted.clone();
        let mut contested = BitSet::new(self.grammar.token_count());
        for (at, lookaheads) in self.details.lookaheads.iter().enumerate() {
            let mut won = lookaheads.clone();
            contested.union_with(&won.intersection(&taken));
            won.subtract(&taken);
            for token in &self.state.errors {
                won.remove(token.index());
            }
            taken.union_with(lookaheads);
            self.state.reductions.push((rules[at], won));
        }
        for token in contested.iter() {
            let mut rivals = Vec::new();
            for (at, lookaheads) in self.details.lookaheads.iter().enumerate() {
                if lookaheads.contains(token) {
                    rivals.push(rules[at]);
                }
            }
            conflicts.push(Conflict {
                state: self.details.origin,
                token: SymbolId::new(token),
                has_shift: self.shifted.contains(token),
                rules: rivals,
            });
        }
    }

    fn choose_default(&mut self, defaults: DefaultReductions) {
        if self.details.lookaheads.is_empty() {
            self.state.default = self.unresolved.reductions.first().copied();
        } else if defaults == DefaultReductions::Most
            && !self.shifted.contains(SymbolId::ERROR.index())
        {
            let mut most = 0;
            for (rule, tokens) in &self.state.reductions {
                let count = tokens.len();
                // A predicate that failed on a wrong token would hide the syntax error.
                if count > most && !self.grammar.rules[*rule].is_predicate {
                    (most, self.state.default) = (count, Some(*rule));
                }
            }
        }
    }
}

fn remove_unreachable_states(resolved: &mut Resolved) {
    let states = &mut resolved.tables.states;
    let mut is_reached = vec![false; states.len()].into_boxed_slice();
    is_reached[0] = true;
    let mut pending = [StateId(0)].to_vec();
    while let Some(state) = pending.pop() {
        for &(_, target) in &*states[state].transitions {
            if !is_reached[target] {
                is_reached[target] = true;
                pending.push(target);
            }
        }
    }
    if !is_reached.contains(&false) {
        return;
    }
    let mut numbers = vec![0; states.len()];
    resolved.details.retain(|state| is_reached[state.origin]);
    for (number, state) in resolved.details.iter().enumerate() {
        numbers[state.origin] = number;
        states.swap(number, state.origin.index());
    }
    states.truncate(resolved.details.len());
    for state in states {
        let renumber = |&(symbol, target): &(_, StateId)| (symbol, StateId::new(numbers[target]));
        state.transitions = state.transitions.iter().map_vec(renumber).into();
    }
    resolved.conflicts.retain_mut(|conflict| {
        let old = conflict.state;
        conflict.state = StateId::new(numbers[old]);
        is_reached[old]
    });
}
