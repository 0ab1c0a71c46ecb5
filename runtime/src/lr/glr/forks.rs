//! What a GLR parser knows beyond its LR tables.
//!
//! A cell with a conflict is stored as a chain past the last real one. Its number leads to a list of
//! the competing actions, with yacc's choice first. These lists follow the tables' `reductions`.

use crate::lr::tables::{Entry, Step, Tables};

/// The tables of a parse that has split.
#[derive(Clone, Copy, Debug)]
pub struct Forks<'t, E> {
    /// The machine's own, except that they skip no unit rule, since readings may differ in those.
    pub tables: &'t Tables<'t, E>,
    /// Five numbers for each rule; see `RuleFacts` and `can_start_empty`.
    pub rules: &'t [u32],
    /// The right-hand sides, one after the other.
    pub symbols: &'t [u32],
    /// The names of the nonterminals. That of a mid-rule action is empty.
    pub nonterminals: &'t [&'t str],
    /// The `%contextual` tokens.
    pub contextual: &'t [u32],
    /// Whether some nonterminal derives itself. Then no reduction is final until the next shift.
    pub is_cyclic: bool,
    /// Whether `%merge` calls its function. A tree or a recognizer takes just one of the readings.
    pub merges_values: bool,
    /// Whether the parse goes on after an ambiguity, with one of the readings.
    pub survives_ambiguity: bool,
    /// `glr.max-forest`, in bytes.
    pub max_forest: usize,
}

/// What was declared for a rule.
#[derive(Clone, Copy)]
pub(super) struct RuleFacts<'t> {
    /// `%dprec`, or 0.
    pub rank: u32,
    /// A number for the function of `%merge`, or 0.
    pub merger: u32,
    /// For the empty rule of a predicate, how many of the tokens before it are in its reach.
    pub predicate: Option<usize>,
    pub lhs: usize,
    pub rhs: &'t [u32],
}

impl<'t, E: Entry> Forks<'t, E> {
    /// The rule that a code reduces.
    #[inline(always)]
    pub(super) fn facts(&self, code: usize) -> RuleFacts<'t> {
        let reduction = self.tables.reduction(code);
        let [rank, merger, reach, start, _] = self.rules.as_chunks().0[reduction.rule];
        let rhs = start as usize..start as usize + reduction.length;
        RuleFacts {
            rank,
            merger,
            predicate: (reach as usize).checked_sub(1),
            lhs: self.tables.actions.width + reduction.nonterminal,
            rhs: self.symbols.get(rhs).unwrap_or(&[]),
        }
    }

    /// Whether a rule's first symbol may be empty, so that the rule can start later than that does.
    #[inline(always)]
    pub fn can_start_empty(&self, rule: usize) -> bool {
        self.rules.get(5 * rule + 4) == Some(&1)
    }

    /// The symbol that leads to a code.
    #[inline(always)]
    pub(super) fn symbol(&self, code: usize) -> usize {
        match self.tables.symbols.get(code) {
            Some(symbol) => symbol.get(),
            None => self.facts(code).rhs.last().map_or(0, |&it| it as usize),
        }
    }
}

impl<'t, E: Entry> Tables<'t, E> {
    /// Whether the number of a [`Step::Chain`] stands for a conflict.
    #[inline(always)]
    pub(crate) fn is_fork(&self, chain: usize) -> bool {
        chain * self.chains.width >= self.chains.entries.len()
    }

    /// The actions of a conflict.
    #[inline]
    pub(crate) fn competing(&self, chain: usize) -> impl Iterator<Item = Step> + use<'t, E> {
        let chains = self.chains.entries.len() / self.chains.width.max(1);
        let (codes, lists) = (self.codes, 3 * (self.codes - self.reading));
        let list = &self.reductions[lists + chain - chains..];
        let step = move |entry: &E| match entry.get().checked_sub(codes) {
            Some(code) => Step::Reduce(code),
            None => Step::Shift(entry.get()),
        };
        list[1..=list[0].get()].iter().map(step)
    }
}
