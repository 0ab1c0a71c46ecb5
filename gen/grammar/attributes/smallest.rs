//! The smallest tree below each symbol, and the smallest one around it.
//!
//! They tell which productions are useful, and they complete the tree that shows a circle. The size
//! of a tree is the number of its nodes that are not auxiliary.

use super::AttributeGrammar;

/// The size of a tree that does not exist.
pub(super) const NONE: u64 = u64::MAX;

/// Sizes can be exponential in the grammar, so a sum stops growing short of [`NONE`].
pub(super) fn add(a: u64, b: u64) -> u64 {
    if a == NONE || b == NONE {
        NONE
    } else {
        (a + b).min(NONE / 4)
    }
}

pub(super) struct Smallest {
    /// For each symbol, the size of its smallest tree, and the production at the root of that.
    below: Vec<u64>,
    pub roots: Vec<usize>,
    /// For each symbol, the size of the smallest whole tree with a hole for it, and the production
    /// and position of the hole. For a start symbol the position is 0.
    pub around: Vec<u64>,
    pub holes: Vec<(usize, usize)>,
}

impl Smallest {
    pub fn new(grammar: &AttributeGrammar) -> Self {
        let mut smallest = Self {
            below: vec![NONE; grammar.symbols.len()],
            roots: vec![0; grammar.symbols.len()],
            around: vec![NONE; grammar.symbols.len()],
            holes: vec![(0, 0); grammar.symbols.len()],
        };
        for (index, symbol) in grammar.symbols.iter().enumerate() {
            if symbol.is_token {
                smallest.below[index] = grammar.weight(index);
            }
        }
        grammar.sweep(&mut |production| {
            let size = smallest.size(grammar, production, 0);
            let symbol = grammar.productions[production].symbols[0];
            let is_better = size < smallest.below[symbol];
            if is_better {
                (smallest.below[symbol], smallest.roots[symbol]) = (size, production);
            }
            is_better
        });
        for &start in &grammar.starts {
            smallest.around[start] = 0;
        }
        grammar.sweep(&mut |production| {
            let (symbols, mut changed) = (&grammar.productions[production].symbols, false);
            for position in 1..symbols.len() {
                let beside = smallest.size(grammar, production, position);
                let size = add(smallest.around[symbols[0]], beside);
                if size < smallest.around[symbols[position]] {
                    smallest.holes[symbols[position]] = (production, position);
                    (smallest.around[symbols[position]], changed) = (size, true);
                }
            }
            changed
        });
        smallest
    }

    /// The size of a production's smallest tree, without the subtree at `hole` unless that is 0.
    fn size(&self, grammar: &AttributeGrammar, production: usize, hole: usize) -> u64 {
        let symbols = &grammar.productions[production].symbols;
        let mut size = grammar.weight(symbols[0]);
        for (position, &symbol) in symbols.iter().enumerate() {
            if position != 0 && position != hole {
                size = add(size, self.below[symbol]);
            }
        }
        size
    }

    pub fn useful(&self, grammar: &AttributeGrammar) -> Vec<bool> {
        let mut useful = Vec::new();
        for (index, production) in grammar.productions.iter().enumerate() {
            let around = self.around[production.symbols[0]];
            useful.push(add(around, self.size(grammar, index, 0)) != NONE);
        }
        useful
    }
}

impl AttributeGrammar {
    /// For each production, whether it is in the tree of some sentence.
    pub fn useful_productions(&self) -> Vec<bool> {
        Smallest::new(self).useful(self)
    }

    /// What a node of this symbol adds to the size of a tree.
    pub(super) fn weight(&self, symbol: usize) -> u64 {
        u64::from(!self.symbols[symbol].is_auxiliary)
    }

    /// Visits all productions until no visit changes anything. It goes up and down in turns, so that
    /// a long chain of rules takes few rounds in whichever order it is written.
    pub(super) fn sweep(&self, visit: &mut dyn FnMut(usize) -> bool) {
        let (count, mut upwards, mut changed) = (self.productions.len(), true, true);
        while changed {
            changed = false;
            for step in 0..count {
                changed |= visit(if upwards { count - 1 - step } else { step });
            }
            upwards = !upwards;
        }
    }
}
