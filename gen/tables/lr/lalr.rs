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
    pub count: usize,
}

impl Gotos {
    pub fn new(states: &[State]) -> Self {
        let (mut first, mut count) = (Vec::new(), 0);
        for state in states {
            first.push(count);
            count += state.gotos().len();
        }
        let first = first.into();
        Self { first, count }
    }

    /// The number of a state's first goto.
    pub fn first(&self, state: StateId) -> usize {
        self.first[state]
    }

    pub fn find(&self, states: &[State], state: StateId, symbol: SymbolId) -> usize {
        let from = &states[state];
        self.first[state] + from.position(symbol) - from.shift_count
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
    let nothing = BitSet::new(grammar.token_count());
    automaton.set_lookaheads(grammar, &|_| &nothing);
    let relations = Relations::new(grammar, automaton);
    let mut follows = read_sets(grammar, automaton);
    close_sets(&relations.includes, &mut follows);
    for &(state, rule, goto) in &relations.lookbacks {
        let state = &mut automaton.states[state];
        let at = state.reduction_position(rule);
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
    let (mut targets, mut is_target) = (Vec::new(), vec![false; states.len()]);
    for state in states {
        for &(_, target) in state.gotos() {
            targets.push(target);
            is_target[target] = true;
        }
    }
    let mut sets = vec![BitSet::default(); states.len()];
    let mut reads = vec![Vec::new(); states.len()];
    for (index, state) in states.iter().enumerate() {
        if is_target[index] {
            sets[index] = state.shifted_tokens(grammar);
            for &(symbol, target) in state.gotos() {
                if automaton.items.nullable[symbol] {
                    reads[index].push(target.0);
                }
            }
        }
    }
    close_sets(&reads, &mut sets);
    targets.iter().map_vec(|&target| sets[target].clone())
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
        let mut includes = vec![Vec::new(); gotos.count];
        let mut lookbacks = Vec::new();
        // Most rules are short, so their first step is looked up in a dense row.
        let mut row = vec![0; grammar.symbol_count()].into_boxed_slice();
        let mut goto = 0;
        for origin in StateId::all(states.len()) {
            let (transitions, mut position) = (&states[origin].transitions, 0);
            while position < transitions.len() {
                row[transitions[position].0] = position;
                position += 1;
            }
            for &(lhs, _) in states[origin].gotos() {
                for &rule in &rules_of[lhs] {
                    let first = items.first(rule);
                    let (mut at, mut item) = (origin, first);
                    while let Some(symbol) = items.next(item) {
                        let state = &states[at];
                        let position = match item.0 == first.0 {
                            true => row[symbol],
                            false => super::position(&state.transitions, symbol),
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
                goto += 1;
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
    for state in states {
        for &rule in &state.reductions {
            needs_lookaheads[rule] |= !state.lookaheads.is_empty();
        }
    }
    let mut rules_of = vec![Vec::new(); grammar.symbol_count()];
    for (index, rule) in grammar.rules.iter().enumerate() {
        if needs_lookaheads[index] || matches!(rule.rhs[..], [.., last] if !grammar.is_token(last))
        {
            rules_of[rule.lhs].push(RuleId::new(index));
        }
    }
    rules_of
}
