//! Canonical LR(1) (Knuth, 1965), by splitting LR(0) states. As in Bison, the first copy of each
//! keeps its number, and the others follow in the order in which they are found.

use super::automaton::State;
use super::flow::{Flow, Source};
use super::limit::Limit;
use super::{Automaton, StateId};
use oxyacc_grammar::Grammar;
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::Gather;
use std::rc::Rc;

pub fn split(
    grammar: &Grammar,
    automaton: &mut Automaton,
    limit: &mut Limit,
) -> Result<(), Diagnostic> {
    let flow = Flow::new(grammar, automaton);
    let mut splitter = Splitter::new(&flow);
    let mut done = 0;
    while done < splitter.copies.len() {
        let sets_before = splitter.sets.len();
        let work = splitter.expand(done);
        let words = work + (splitter.sets.len() - sets_before) * 2 * limit.set_words();
        if !limit.allows(splitter.copies.len(), words) {
            let cores = splitter.copies.iter().map(|copy| copy.core);
            let kernels = cores.map_vec(|core| &*automaton.states[core].kernel);
            let way_out = "use `%define lr.type ielr`, which parses alike with far fewer states";
            return Err(limit.refusal(&automaton.items, &kernels, way_out));
        }
        done += 1;
    }
    let copies = std::mem::take(&mut splitter.copies);
    let states = copies.into_iter().map(|copy| splitter.finish(copy));
    automaton.states = states.collect_vec();
    Ok(())
}

struct Copy {
    core: StateId,
    /// The number of each kernel item's set. Empty until the state is first reached.
    lookaheads: Rc<[u32]>,
    targets: Box<[StateId]>,
}

struct Splitter<'a> {
    flow: &'a Flow<'a>,
    copies: Vec<Copy>,
    /// For each core, its copies by their lookaheads.
    known: Vec<Map<Rc<[u32]>, StateId>>,
    /// Few sets of tokens are distinct, so each is kept once and known by its number.
    sets: Vec<BitSet>,
    set_numbers: Map<BitSet, u32>,
    /// For each core, and each kernel item of each of its successors in turn: where its lookaheads
    /// are among those of the core's kernel and then gotos.
    sources: Vec<Vec<u32>>,
}

impl<'a> Splitter<'a> {
    fn new(flow: &'a Flow<'a>) -> Self {
        let cores = &flow.cores.states;
        let unreached = |core| Copy {
            core,
            lookaheads: Rc::default(),
            targets: Box::default(),
        };
        let mut splitter = Self {
            flow,
            copies: StateId::all(cores.len()).map_vec(unreached),
            known: vec![Map::default(); cores.len()],
            sets: Vec::new(),
            set_numbers: Map::default(),
            sources: StateId::all(cores.len()).map_vec(|core| sources(flow, core)),
        };
        let nothing = splitter.number(BitSet::new(flow.grammar.token_count()));
        splitter.copies[0].lookaheads = vec![nothing; cores[0].kernel.len()].into();
        splitter
    }

    fn number(&mut self, set: BitSet) -> u32 {
        *self.set_numbers.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            self.sets.len() as u32 - 1
        })
    }

    /// Finds a copy's successors. Returns how many items they have.
    fn expand(&mut self, copy: usize) -> usize {
        let (flow, core) = (self.flow, self.copies[copy].core);
        let state = &flow.cores.states[core];
        let mut available = self.copies[copy].lookaheads.to_vec();
        for offset in 0..state.gotos().len() {
            let goto = flow.gotos.first(core) + offset;
            let follow = flow.follow(goto, |position| &self.sets[available[position] as usize]);
            available.push(self.number(follow));
        }
        let sources = self.sources[core].iter();
        let passed = sources.map_vec(|&at| available[at as usize]);
        let mut rest = &passed[..];
        let targets = state.transitions.iter().map(|&(_, target)| {
            let lookaheads;
            (lookaheads, rest) = rest.split_at(flow.cores.states[target].kernel.len());
            self.find_or_add(target, lookaheads)
        });
        let targets = targets.collect_vec().into();
        self.copies[copy].targets = targets;
        passed.len()
    }

    fn find_or_add(&mut self, core: StateId, lookaheads: &[u32]) -> StateId {
        if let Some(&copy) = self.known[core].get(lookaheads) {
            return copy;
        }
        let lookaheads: Rc<[u32]> = lookaheads.into();
        let mut id = core;
        if self.known[core].is_empty() {
            self.copies[core].lookaheads = lookaheads.clone();
        } else {
            id = StateId::new(self.copies.len());
            self.copies.push(Copy {
                core,
                lookaheads: lookaheads.clone(),
                targets: Box::default(),
            });
        }
        self.known[core].insert(lookaheads, id);
        id
    }

    fn finish(&self, copy: Copy) -> State {
        let Flow { grammar, cores, .. } = self.flow;
        let mut state = self.flow.copy_state(copy.core, &copy.targets);
        if state.needs_lookaheads(grammar, cores.method) {
            let kernel = |position: usize| &self.sets[copy.lookaheads[position] as usize];
            for &rule in &state.reductions {
                let source = self.flow.source(copy.core, cores.items.last(grammar, rule));
                state.lookaheads.push(match source {
                    Source::Kernel(position) => kernel(position).clone(),
                    Source::Goto(goto) => self.flow.follow(goto, kernel),
                });
            }
        }
        state
    }
}

fn sources(flow: &Flow, core: StateId) -> Vec<u32> {
    let states = &flow.cores.states;
    let successors = states[core].transitions.iter();
    let items = successors.concat_map(|&(_, target)| &states[target].kernel);
    let place = |source| match source {
        Source::Kernel(position) => position,
        Source::Goto(goto) => states[core].kernel.len() + goto - flow.gotos.first(core),
    };
    items.map_vec(|item| place(flow.source(core, item.retreated())) as u32)
}
