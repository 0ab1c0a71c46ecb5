//! The packed LR tables.
//!
//! States that read no token have no row of actions, so the tables deal in *codes*:
//!
//! | code | stands for |
//! |---|---|
//! | `..reading` | a state that reads a token |
//! | `reading..states` | a state that only reduces an empty rule |
//! | `states..codes` | a rule; as a target, any state that only reduces that rule |
//!
//! So a shift or a goto is fused with the reduction after it.

/// A table entry: `u16`, or `u32` for huge grammars.
pub trait Entry: Copy + 'static {
    /// The entry as an index.
    fn get(self) -> usize;
}

impl Entry for u16 {
    #[inline(always)]
    fn get(self) -> usize {
        self as usize
    }
}

impl Entry for u32 {
    #[inline(always)]
    fn get(self) -> usize {
        self as usize
    }
}

/// A table with rows and columns. A small one is dense. In a big one each row has a default, and
/// its other entries lie among those of the other rows, from a base of its own.
#[derive(Clone, Copy, Debug)]
pub struct Matrix<'t, E> {
    /// The number of columns.
    pub width: usize,
    /// For each row. Empty if dense.
    pub bases: &'t [u32],
    /// For each row. Empty if dense.
    pub defaults: &'t [E],
    /// For each entry, the column that it is for. Empty if dense.
    pub columns: &'t [E],
    /// The entries.
    pub entries: &'t [E],
}

impl<E: Entry> Matrix<'_, E> {
    /// The entry in a row and a column.
    #[inline(always)]
    pub fn get(&self, row: usize, column: usize) -> usize {
        if self.bases.is_empty() {
            return self.entries[row * self.width + column].get();
        }
        let slot = self.bases[row] as usize + column;
        match self.columns.get(slot) {
            Some(owner) if owner.get() == column => self.entries[slot].get(),
            _ => self.defaults[row].get(),
        }
    }
}

/// All the tables of one grammar.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'t, E> {
    /// The number of states that read a token.
    pub reading: usize,
    /// The number of states with a code of their own.
    pub states: usize,
    /// The number of codes.
    pub codes: usize,
    /// The first code for each start symbol. As many rules, the first, accept.
    pub starts: &'t [E],
    /// By reading state and token; see `Step`.
    pub actions: Matrix<'t, E>,
    /// By state and nonterminal, the code to go to.
    pub gotos: Matrix<'t, E>,
    /// By chain and the state under the top symbol, the code that a run of unit rules ends in.
    pub chains: Matrix<'t, E>,
    /// For each state, the symbol that leads to it.
    pub symbols: &'t [E],
    /// For each code from `reading` on: its rule, that rule's length, and its nonterminal.
    pub reductions: &'t [E],
}

/// An action, unpacked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// Stored as the code.
    Shift(usize),
    /// Stored as `codes`.
    Error,
    /// Stored as `codes` + the code.
    Reduce(usize),
    /// Stored as 2 * `codes` + the chain.
    Chain(usize),
}

/// What reducing does to the stack.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reduction {
    pub rule: usize,
    pub length: usize,
    pub nonterminal: usize,
}

impl<E: Entry> Tables<'_, E> {
    #[inline(always)]
    pub(crate) fn step(&self, state: usize, kind: usize) -> Step {
        if state >= self.reading {
            return Step::Reduce(state);
        }
        match self.actions.get(state, kind) {
            entry if entry < self.codes => Step::Shift(entry),
            entry if entry >= 2 * self.codes => Step::Chain(entry - 2 * self.codes),
            entry if entry == self.codes => Step::Error,
            entry => Step::Reduce(entry - self.codes),
        }
    }

    #[inline(always)]
    pub(crate) fn reduction(&self, code: usize) -> Reduction {
        let entry = &self.reductions[3 * (code - self.reading)..][..3];
        Reduction {
            rule: entry[0].get(),
            length: entry[1].get(),
            nonterminal: entry[2].get(),
        }
    }

    #[inline(always)]
    pub(crate) fn accepts(&self, code: usize) -> bool {
        code.wrapping_sub(self.states) < self.starts.len()
    }
}
