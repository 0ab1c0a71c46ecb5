//! How lookaheads flow from a state's kernel to its gotos and successors. This depends only on the
//! LR(0) state, so it serves all the copies that canonical LR and IELR make of it.

use super::automaton::State;
use super::lalr::{Gotos, read_sets};
use super::{Automaton, ItemId, StateId};
use oxyacc_grammar::{Grammar, RuleId};
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::graph::close_sets;

pub struct Flow<'a> {
    pub grammar: &'a Grammar,
    pub cores: &'a Automaton,
    pub gotos: Gotos,
    /// For each goto, the tokens that follow it whatever the kernel's lookaheads.
    pub always: Vec<BitSet>,
    /// For each goto, the positions of the kernel items whose lookaheads follow it too.
    pub inherited: Vec<BitSet>,
}

/// Where an item of a state gets its lookaheads.
pub enum Source {
    Kernel(usize),
    Goto(usize),
}

/// Gives the lookaheads of each position in a kernel.
pub type Kernel<'s> = dyn Fn(usize) -> &'s BitSet + 's;

impl<'a> Flow<'a> {
    pub fn new(grammar: &'a Grammar, cores: &'a Automaton) -> Self {
        let (states, items) = (&cores.states, &cores.items);
        let gotos = Gotos::new(states);
        let passes_on = |item: ItemId| {
            let symbol = items.next(item)?;
            (!grammar.is_token(symbol) && items.ends_nullable(item.advanced())).then_some(symbol)
        };
        let mut heirs = vec![Vec::new(); grammar.symbol_count()];
        for (index, rule) in grammar.rules.iter().enumerate() {
            if let Some(heir) = passes_on(items.first(RuleId::new(index))) {
                heirs[rule.lhs].push(heir);
            }
        }

        let mut internal = vec![Vec::new(); gotos.count];
        let mut inherited = Vec::with_capacity(gotos.count);
        for (index, state) in states.iter().enumerate() {
            let id = StateId::new(index);
            for &(lhs, _) in state.gotos() {
                for &heir in &heirs[lhs] {
                    internal[gotos.find(states, id, heir)].push(inherited.len() as u32);
                }
                inherited.push(BitSet::new(state.kernel.len()));
            }
            for (position, &item) in state.kernel.iter().enumerate() {
                if let Some(heir) = passes_on(item) {
                    inherited[gotos.find(states, id, heir)].insert(position);
                }
            }
        }
        let mut always = read_sets(grammar, cores);
        close_sets(&internal, &mut always);
        close_sets(&internal, &mut inherited);
        Self {
            grammar,
            cores,
            gotos,
            always,
            inherited,
        }
    }

    pub fn source(&self, core: StateId, item: ItemId) -> Source {
        let (states, items) = (&self.cores.states, &self.cores.items);
        let rule = items.rule(item);
        if items.dot(item) > 0 || self.grammar.is_accept_rule(rule) {
            Source::Kernel(states[core].kernel_position(item))
        } else {
            Source::Goto(self.gotos.find(states, core, self.grammar.rules[rule].lhs))
        }
    }

    pub fn lookaheads(&self, core: StateId, item: ItemId, kernel: &Kernel<'_>) -> BitSet {
        match self.source(core, item) {
            Source::Kernel(position) => kernel(position).clone(),
            Source::Goto(goto) => self.follow(goto, kernel),
        }
    }

    /// The tokens that follow a goto.
    pub fn follow(&self, goto: usize, kernel: &Kernel<'_>) -> BitSet {
        let mut tokens = self.always[goto].clone();
        for position in self.inherited[goto].iter() {
            tokens.union_with(kernel(position));
        }
        tokens
    }

    /// A copy of an LR(0) state with other successors, and no lookaheads yet.
    pub fn copy_state(&self, core: StateId, targets: &[StateId]) -> State {
        let core = &self.cores.states[core];
        let mut transitions = core.transitions.to_vec();
        for (position, &target) in targets.iter().enumerate() {
            transitions[position].1 = target;
        }
        State {
            kernel: core.kernel.to_vec().into(),
            transitions: transitions.into(),
            shift_count: core.shift_count,
            reductions: core.reductions.clone(),
            lookaheads: Vec::new(),
        }
    }
}
