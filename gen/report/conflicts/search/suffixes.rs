//! What can lie on the stack below a state.
//!
//! Hundreds of states can precede one, and they mostly lead on alike. So the search does not choose
//! among them: it knows the symbols on the stack, and keeps the set of all states that fit.

use super::SearchSpace;
use oxyacc_grammar::SymbolId;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::index::index_type;
use oxyacc_syntax::util::order::Order;
use oxyacc_tables::lr::{ItemId, StateId};
use std::rc::Rc;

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
    sets: Vec<Rc<[StateId]>>,
    set_numbers: Map<Rc<[StateId]>, usize>,
    sets_below: Map<(usize, SymbolId), usize>,
    parents: Map<(usize, SymbolId), Rc<[ItemId]>>,
}

impl Suffixes {
    pub fn get(&self, suffix: SuffixId) -> Suffix {
        self.suffixes[suffix]
    }

    pub fn states(&self, suffix: SuffixId) -> Rc<[StateId]> {
        self.sets[self.suffixes[suffix].set].clone()
    }

    /// No symbols, with `state` on top.
    pub fn root(&mut self, state: StateId) -> SuffixId {
        let set = self.number(vec![state]);
        *self.roots.entry(state).or_insert_with(|| {
            self.suffixes.push(Suffix {
                depth: 0,
                shorter: SuffixId(0),
                symbol: SymbolId::END,
                set,
            });
            SuffixId::new(self.suffixes.len() - 1)
        })
    }

    fn number(&mut self, states: Vec<StateId>) -> usize {
        *(self.set_numbers.entry(states.into())).or_insert_with_key(|states| {
            self.sets.push(states.clone());
            self.sets.len() - 1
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
        let set = self.set_below(space, self.suffixes[suffix].set, symbol);
        let longer = (!self.sets[set].is_empty()).then(|| {
            self.suffixes.push(Suffix {
                depth: self.suffixes[suffix].depth + 1,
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
        let mut states: Vec<StateId> = Vec::new();
        for &state in self.sets[set].iter().filter(|&&state| state != StateId(0)) {
            if space.items.next(space.kernel(state)[0].retreated()) == Some(symbol) {
                states.extend(&space.predecessors[state]);
            }
        }
        space.work += (self.sets[set].len() + states.len()) / 4;
        states.order();
        let below = self.number(states);
        self.sets_below.insert((set, symbol), below);
        below
    }

    /// The items with `symbol` after the dot, in any state below `suffix`.
    pub fn parents(
        &mut self,
        space: &mut SearchSpace,
        suffix: SuffixId,
        symbol: SymbolId,
    ) -> Rc<[ItemId]> {
        let set = self.suffixes[suffix].set;
        let parents = self.parents.entry((set, symbol)).or_insert_with(|| {
            let mut states = self.sets[set].to_vec();
            space.work += states.len() / 2;
            states.retain(|&state| space.has_goto(state, symbol));
            let mut found: Vec<ItemId> = Vec::new();
            for &state in &states {
                let kernel = space.kernel(state).iter();
                found.extend(kernel.filter(|&&item| space.items.next(item) == Some(symbol)));
            }
            found.order();
            found.dedup();
            let mut asked = 0;
            for rules in space.starting_with[symbol].chunk_by(|&a, &b| space.lhs(a) == space.lhs(b))
            {
                let lhs = space.lhs(rules[0]);
                let holder = states.iter().position(|&state| space.has_goto(state, lhs));
                asked += holder.unwrap_or(states.len());
                if holder.is_some() {
                    found.extend(rules);
                }
            }
            space.work += asked / 4;
            found.into()
        });
        parents.clone()
    }
}
