//! LALR(1) lookaheads, by the relations of DeRemer and Pennello, "Efficient Computation of LALR(1)
//! Look-Ahead Sets" (TOPLAS, 1982).

use super::automaton::State;
use super::{Automaton, StateId};
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::graph::close_sets;
use oxyacc_syntax::util::iter::Gather;

/// Numbers the transitions on nonterminals, state by state.
pub struct Gotos {
    first: Box<[usize]>,
}

impl Gotos {
    pub fn new(states: &[State]) -> Self {
        let mut first = vec![0];
        for state in states {
            first.push(first[first.len() - 1] + state.gotos().len());
        }
        Self {
            first: first.into(),
        }
    }

    pub fn count(&self) -> usize {
        self.first[self.first.len() - 1]
    }

    /// The number of a state's first goto.
    pub fn first(&self, state: StateId) -> usize {
        self.first[state]
    }

    pub fn find(&self, states: &[State], state: StateId, symbol: SymbolId) -> usize {
        self.first[state] + states[state].position(symbol) - states[state].shift_count
    }
}

/// How the lookaheads came about.
pub struct Origins {
    /// For each goto, the tokens that can follow it.
    pub follows: Vec<BitSet>,
    pub lookbacks: Vec<Lookback>,
}

/// A reduction that needs lookaheads, and a goto that can come after it.
pub type Lookback = (StateId, RuleId, u32);

pub fn add_lookaheads(grammar: &Grammar, automaton: &mut Automaton) -> Origins {
    for state in &mut automaton.states {
        if state.needs_lookaheads(grammar, automaton.method) {
            state.lookaheads = vec![BitSet::new(grammar.token_count()); state.reductions.len()];
        }
    }
    let relations = Relations::new(grammar, automaton);
    let mut follows = read_sets(grammar, automaton);
    close_sets(&relations.includes, &mut follows);
    for &(state, rule, goto) in &relations.lookbacks {
        let state = &mut automaton.states[state];
        let at = state.reductions.partition_point(|other| other.0 < rule.0);
        state.lookaheads[at].union_with(&follows[goto as usize]);
    }
    Origins {
        follows,
        lookbacks: relations.lookbacks,
    }
}

/// For each goto, the tokens that can be shifted after it with only empty reductions between.
pub fn read_sets(grammar: &Grammar, automaton: &Automaton) -> Vec<BitSet> {
    // They depend only on the goto's target, and there are far fewer targets than gotos.
    let states = &automaton.states;
    let targets = || states.iter().concat_map(State::gotos).map(|goto| goto.1);
    let mut is_target = vec![false; states.len()];
    for target in targets() {
        is_target[target] = true;
    }
    let mut sets = vec![BitSet::default(); states.len()];
    let mut reads = vec![Vec::new(); states.len()];
    for index in (0..states.len()).filter(|&index| is_target[index]) {
        sets[index] = shifted_tokens(grammar, &states[index]);
        for &(symbol, target) in states[index].gotos() {
            if automaton.items.nullable[symbol] {
                reads[index].push(target.0);
            }
        }
    }
    close_sets(&reads, &mut sets);
    targets().map_vec(|target| sets[target].clone())
}

pub fn shifted_tokens(grammar: &Grammar, state: &State) -> BitSet {
    let mut tokens = BitSet::new(grammar.token_count());
    for (token, _) in state.shifts() {
        tokens.insert(token.index());
    }
    tokens
}

struct Relations {
    /// For each goto, those whose followers follow it too.
    includes: Vec<Vec<u32>>,
    lookbacks: Vec<Lookback>,
}

impl Relations {
    fn new(grammar: &Grammar, automaton: &Automaton) -> Self {
        let (states, items): (&[State], _) = (&automaton.states, &automaton.items);
        let gotos = Gotos::new(states);
        let rules_of = rules_that_matter(grammar, states);
        let mut includes = vec![Vec::new(); gotos.count()];
        let mut lookbacks = Vec::new();
        // Most rules are short, so their first step is looked up in a dense row.
        let mut row = vec![0; grammar.symbol_count()].into_boxed_slice();
        for origin in StateId::all(states.len()) {
            let (transitions, mut position) = (&states[origin].transitions, 0);
            while position < transitions.len() {
                row[transitions[position].0] = position;
                position += 1;
            }
            for (offset, &(lhs, _)) in states[origin].gotos().iter().enumerate() {
                let goto = (gotos.first(origin) + offset) as u32;
                for &rule in &rules_of[lhs] {
                    let first = items.first(rule);
                    let (mut at, mut item) = (origin, first);
                    while let Some(symbol) = items.next(item) {
                        let state = &states[at];
                        let position = if item.0 == first.0 {
                            row[symbol]
                        } else {
                            state.position(symbol)
                        };
                        item = item.advanced();
                        if position >= state.shift_count && items.ends_nullable(item) {
                            includes[gotos.first(at) + position - state.shift_count].push(goto);
                        }
                        at = state.transitions[position].1;
                    }
                    if !states[at].lookaheads.is_empty() {
                        lookbacks.push((at, rule, goto));
                    }
                }
            }
        }
        Self {
            includes,
            lookbacks,
        }
    }
}

/// For each symbol, those of its rules that can add to a relation. That leaves out most of a long
/// list of keywords, which would be walked from every state that expects one.
fn rules_that_matter(grammar: &Grammar, states: &[State]) -> Vec<Vec<RuleId>> {
    let mut needs_lookaheads = vec![false; grammar.rules.len()];
    for state in states.iter().filter(|state| !state.lookaheads.is_empty()) {
        for &rule in &state.reductions {
            needs_lookaheads[rule] = true;
        }
    }
    let mut rules_of = vec![Vec::new(); grammar.symbol_count()];
    for (index, rule) in grammar.rules.iter().enumerate() {
        if needs_lookaheads[index] || rule.rhs.last().is_some_and(|&last| !grammar.is_token(last)) {
            rules_of[rule.lhs].push(RuleId::new(index));
        }
    }
    rules_of
}
