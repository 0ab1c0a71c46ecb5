//! Canonical LR(1) (Knuth, 1965), by splitting LR(0) states. As in Bison, the first copy of each
//! keeps its number, and the others follow in the order in which they are found.

use super::automaton::State;
use super::flow::{Flow, Source};
use super::limit::Limit;
use super::{Automaton, StateId};
use oxyacc_grammar::Grammar;
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::lists::Lists;

pub fn split(
    grammar: &Grammar,
    automaton: &mut Automaton,
    limit: &mut Limit,
) -> Result<(), Diagnostic> {
    let flow = Flow::new(grammar, automaton);
    let mut splitter = Splitter::new(&flow);
    while splitter.targets.len() < splitter.cores.len() {
        let sets_before = splitter.sets.len();
        let work = splitter.expand_next();
        let words = work + (splitter.sets.len() - sets_before) * 2 * limit.set_words();
        if !limit.allows(splitter.cores.len(), words) {
            let way_out = "use `%define lr.type ielr`, which parses alike with far fewer states";
            return Err(limit.refusal(automaton, &splitter.cores, way_out));
        }
    }
    automaton.states = (0..splitter.cores.len()).map_vec(|copy| splitter.finish(copy));
    Ok(())
}

struct Splitter<'a> {
    flow: &'a Flow<'a>,
    /// For each copy, its LR(0) state.
    cores: Vec<StateId>,
    /// For each copy that is reached, the number of its key.
    key_of: Vec<Option<usize>>,
    /// For each copy that is expanded, its successors.
    targets: Vec<Vec<StateId>>,
    /// A key is the number of each kernel item's set, and then the core.
    keys: Lists,
    by_key: Vec<StateId>,
    /// Few sets of tokens are distinct, so each is kept once and known by its number.
    sets: Set<BitSet>,
    /// For each core, and each kernel item of each of its successors in turn: where its lookaheads
    /// are among those of the core's kernel and then gotos.
    sources: Vec<Vec<u32>>,
}

impl<'a> Splitter<'a> {
    fn new(flow: &'a Flow<'a>) -> Self {
        let cores = &flow.cores.states;
        let mut splitter = Self {
            flow,
            cores: StateId::all(cores.len()).collect_vec(),
            key_of: vec![None; cores.len()],
            targets: Vec::new(),
            keys: Lists::default(),
            by_key: Vec::new(),
            sets: Set::default(),
            sources: StateId::all(cores.len()).map_vec(|core| sources(flow, core)),
        };
        // The first state and the empty set both have the number 0.
        let nothing = BitSet::new(flow.grammar.token_count());
        splitter.sets.intern(nothing);
        splitter.find_or_add(StateId(0), &vec![0; cores[0].kernel.len() + 1]);
        splitter
    }

    fn key(&self, copy: usize) -> &[u32] {
        (self.keys).get(self.key_of[copy].expect("an earlier state leads to it"))
    }

    fn set(&self, number: u32) -> &BitSet {
        &self.sets.iter().as_slice()[number as usize]
    }

    /// Finds a copy's successors. Returns how many items they have.
    fn expand_next(&mut self) -> usize {
        let copy = self.targets.len();
        let (flow, core) = (self.flow, self.cores[copy]);
        let state = &flow.cores.states[core];
        let mut available = self.key(copy).to_vec();
        available.pop();
        for offset in 0..state.gotos().len() {
            let goto = flow.gotos.first(core) + offset;
            let follow = flow.follow(goto, &|position| self.set(available[position]));
            available.push(self.sets.intern(follow) as u32);
        }
        let mut targets = Vec::with_capacity(state.transitions.len());
        let (mut key, mut passed, available) = (Vec::new(), 0, &*available);
        for &(_, target) in &*state.transitions {
            let sources: &[u32] = &self.sources[core];
            let end = passed + flow.cores.states[target].kernel.len();
            key.clear();
            while passed < end {
                key.push(available[sources[passed] as usize]);
                passed += 1;
            }
            key.push(target.0);
            targets.push(self.find_or_add(target, &key));
        }
        self.targets.push(targets);
        passed
    }

    fn find_or_add(&mut self, core: StateId, key: &[u32]) -> StateId {
        let number = self.keys.number(key);
        if number == self.by_key.len() {
            if self.key_of[core].is_none() {
                self.by_key.push(core);
                self.key_of[core] = Some(number);
            } else {
                self.by_key.push(StateId::new(self.cores.len()));
                self.cores.push(core);
                self.key_of.push(Some(number));
            }
        }
        self.by_key[number]
    }

    fn finish(&mut self, copy: usize) -> State {
        let (flow, core) = (self.flow, self.cores[copy]);
        let mut state = flow.copy_state(core, &std::mem::take(&mut self.targets[copy]));
        if state.needs_lookaheads(flow.grammar, flow.cores.method) {
            let key = self.key(copy);
            for &rule in &state.reductions {
                let item = flow.cores.items.last(flow.grammar, rule);
                let lookaheads = flow.lookaheads(core, item, &|position| self.set(key[position]));
                state.lookaheads.push(lookaheads);
            }
        }
        state
    }
}

fn sources(flow: &Flow, core: StateId) -> Vec<u32> {
    let (state, mut sources) = (&flow.cores.states[core], Vec::new());
    for &(_, target) in &*state.transitions {
        for item in &flow.cores.states[target].kernel {
            sources.push(match flow.source(core, item.retreated()) {
                Source::Kernel(position) => position,
                Source::Goto(goto) => state.kernel.len() + goto - flow.gotos.first(core),
            } as u32);
        }
    }
    sources
}
