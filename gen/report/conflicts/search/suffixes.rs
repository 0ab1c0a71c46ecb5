//! What can lie on the stack below a state.
//!
//! Hundreds of states can precede one, and they mostly lead on alike. So the search does not choose
//! among them: it knows the symbols on the stack, and keeps the set of all states that fit.

use super::SearchSpace;
use oxyacc_grammar::SymbolId;
use oxyacc_syntax::util::hash::{Map, Set};
use oxyacc_syntax::util::index::index_type;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;
use oxyacc_tables::lr::{ItemId, StateId};

index_type!(SuffixId);

/// The top `depth` symbols of a stack. Suffixes form a tree, each under the one that is a symbol shorter.
#[derive(Clone, Copy)]
pub struct Suffix {
    pub depth: u32,
    pub shorter: SuffixId,
    /// The deepest.
    pub symbol: SymbolId,
    /// The states that can lie below it.
    set: u32,
    /// Whether there are any.
    is_possible: bool,
}

/// One serves all the searches in a grammar.
#[derive(Default)]
pub struct Suffixes {
    suffixes: Vec<Suffix>,
    /// Numbers the suffixes by the shorter one and the symbol, and each root by its state and [`ROOT`].
    ids: Set<(u32, SymbolId)>,
    sets: Set<Vec<StateId>>,
    sets_below: Map<(u32, SymbolId), u32>,
    parents: Map<(u32, SymbolId), Vec<ItemId>>,
}

const ROOT: SymbolId = SymbolId(u32::MAX);

impl Suffixes {
    pub fn get(&self, suffix: SuffixId) -> Suffix {
        self.suffixes[suffix]
    }

    fn states(&self, set: u32) -> &[StateId] {
        &self.sets.iter().as_slice()[set as usize]
    }

    /// The states below `suffix` that have a goto on `symbol`.
    pub fn holders(&self, space: &SearchSpace, suffix: SuffixId, symbol: SymbolId) -> Vec<StateId> {
        let states = self.states(self.get(suffix).set).iter().copied();
        states.filter_vec(|&state| space.has_goto(state, symbol))
    }

    /// No symbols, with `state` on top.
    pub fn root(&mut self, state: StateId) -> SuffixId {
        let id = SuffixId::new(self.ids.intern((state.0, ROOT)));
        if id.index() == self.suffixes.len() {
            self.suffixes.push(Suffix {
                depth: 0,
                shorter: id,
                symbol: ROOT,
                set: self.sets.intern(vec![state]) as u32,
                is_possible: true,
            });
        }
        id
    }

    /// `suffix` with `symbol` below it, if a stack can be so.
    pub fn extend(
        &mut self,
        space: &mut SearchSpace,
        suffix: SuffixId,
        symbol: SymbolId,
    ) -> Option<SuffixId> {
        let id = SuffixId::new(self.ids.intern((suffix.0, symbol)));
        if id.index() == self.suffixes.len() {
            let shorter = self.get(suffix);
            let set = self.set_below(space, shorter.set, symbol);
            self.suffixes.push(Suffix {
                depth: shorter.depth + 1,
                shorter: suffix,
                symbol,
                set,
                is_possible: !self.states(set).is_empty(),
            });
        }
        self.get(id).is_possible.then_some(id)
    }

    fn set_below(&mut self, space: &mut SearchSpace, set: u32, symbol: SymbolId) -> u32 {
        if let Some(&known) = self.sets_below.get(&(set, symbol)) {
            return known;
        }
        let mut states = Vec::new();
        for &state in self.states(set) {
            if space.symbol_before(state) == Some(symbol) {
                states.extend_from_slice(&space.predecessors[state]);
            }
        }
        space.work += (self.states(set).len() + states.len()) / 4;
        states.order();
        let below = self.sets.intern(states) as u32;
        self.sets_below.insert((set, symbol), below);
        below
    }

    /// The items with `symbol` after the dot, in any state below `suffix`.
    pub fn parents(
        &mut self,
        space: &mut SearchSpace,
        suffix: SuffixId,
        symbol: SymbolId,
    ) -> Vec<ItemId> {
        let set = self.get(suffix).set;
        if let Some(known) = self.parents.get(&(set, symbol)) {
            return known.clone();
        }
        let (states, mut found) = (self.holders(space, suffix, symbol), Vec::new());
        for &state in &states {
            space.add_kernel_items(state, symbol, &mut found);
        }
        found.order();
        found.dedup();
        let misses = space.add_first_items(&states, symbol, &mut found);
        space.work += self.states(set).len() / 2 + misses / 4;
        self.parents.insert((set, symbol), found.clone());
        found
    }
}
