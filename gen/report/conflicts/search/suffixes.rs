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
    set: usize,
}

/// One serves all the searches in a grammar.
#[derive(Default)]
pub struct Suffixes {
    suffixes: Vec<Suffix>,
    roots: Map<StateId, SuffixId>,
    longer: Map<(SuffixId, SymbolId), Option<SuffixId>>,
    sets: Set<Vec<StateId>>,
    sets_below: Map<(usize, SymbolId), usize>,
    parents: Map<(usize, SymbolId), Vec<ItemId>>,
}

impl Suffixes {
    pub fn get(&self, suffix: SuffixId) -> Suffix {
        self.suffixes[suffix]
    }

    fn states(&self, set: usize) -> &[StateId] {
        &self.sets.iter().as_slice()[set]
    }

    /// The states below `suffix` that have a goto on `symbol`.
    pub fn holders(&self, space: &SearchSpace, suffix: SuffixId, symbol: SymbolId) -> Vec<StateId> {
        let states = self.states(self.get(suffix).set).iter().copied();
        states.filter_vec(|&state| space.has_goto(state, symbol))
    }

    /// No symbols, with `state` on top.
    pub fn root(&mut self, state: StateId) -> SuffixId {
        *self.roots.entry(state).or_insert_with(|| {
            self.suffixes.push(Suffix {
                depth: 0,
                shorter: SuffixId(0),
                symbol: SymbolId::END,
                set: self.sets.intern(vec![state]),
            });
            SuffixId::new(self.suffixes.len() - 1)
        })
    }

    /// `suffix` with `symbol` below it, if a stack can be so.
    pub fn extend(
        &mut self,
        space: &mut SearchSpace,
        suffix: SuffixId,
        symbol: SymbolId,
    ) -> Option<SuffixId> {
        if let Some(&known) = self.longer.get(&(suffix, symbol)) {
            return known;
        }
        let set = self.set_below(space, self.get(suffix).set, symbol);
        let longer = (!self.states(set).is_empty()).then(|| {
            self.suffixes.push(Suffix {
                depth: self.get(suffix).depth + 1,
                shorter: suffix,
                symbol,
                set,
            });
            SuffixId::new(self.suffixes.len() - 1)
        });
        self.longer.insert((suffix, symbol), longer);
        longer
    }

    fn set_below(&mut self, space: &mut SearchSpace, set: usize, symbol: SymbolId) -> usize {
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
        let below = self.sets.intern(states);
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
