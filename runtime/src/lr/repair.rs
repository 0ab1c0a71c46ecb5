//! Searches for the cheapest insertions and deletions that let a parse go on.
//!
//! The search is CPCT+ (Diekmann and Tratt, "Don't Panic! Better, Fewer, Syntax Errors for LR
//! Parsers", ECOOP 2020) with two changes. It is bounded by steps, not by time. And a repair after
//! which the parse soon fails again is kept only if no slightly dearer one does better.
//!
//! On input that is no program at all, every search would run to its bound. So the searches of one
//! parse share a [`Budget`], and once that is spent they try only single edits.

use super::probe::{Probe, Prober, mix};
use super::tables::Entry;
use crate::parser::END;
use alloc::collections::BTreeSet;
use alloc::vec::Vec;

/// The steps of the tables that one repair may take.
const MOST_WORK: usize = 200_000;
/// A repair counts once this many tokens after it are shifted.
const CONFIRMING_SHIFTS: usize = 3;
/// Repairs are compared on at most this many tokens.
const HORIZON: usize = 250;
/// A repair that gets this far is good, whatever comes later.
const GOOD_DISTANCE: usize = 12;
/// How much dearer than the cheapest a repair may be.
const MOST_EXTRA_COST: usize = 2;

/// The steps that the repairs of a stretch of input may take together.
const MOST_DEBT: usize = 20 * MOST_WORK;
/// What each token pays back, once the parse has gone [`GOOD_DISTANCE`] without an error.
const STEPS_PER_GOOD_TOKEN: usize = 2000;

/// Keeps the time for repairs in proportion to the input that parses well.
#[derive(Debug, Default)]
pub(super) struct Budget {
    debt: usize,
    /// The number of tokens that were shifted before the last error.
    shifts: usize,
}

impl Budget {
    /// Whether the error after this many tokens gets a whole search.
    fn allows_search(&mut self, shifts: usize) -> bool {
        let run = shifts - core::mem::replace(&mut self.shifts, shifts);
        let earned = run
            .saturating_sub(GOOD_DISTANCE)
            .saturating_mul(STEPS_PER_GOOD_TOKEN);
        self.debt = self.debt.saturating_sub(earned);
        self.debt < MOST_DEBT
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Edit {
    Insert(usize),
    Delete,
    Keep,
}

#[derive(Clone, Copy)]
struct Attempt {
    probe: Probe,
    /// The tokens of the input that are used up.
    position: usize,
    /// The index of its last edit.
    trail: Option<usize>,
}

pub(super) struct Search<'a, 'i, E> {
    prober: Prober<'a, E>,
    /// The kind of the input's token at an index, or `None` if that is not to be had yet.
    input: &'i mut dyn FnMut(usize) -> Option<usize>,
    edits: Vec<(Edit, Option<usize>)>,
    seen: BTreeSet<u64>,
}

impl<'a, 'i, E: Entry> Search<'a, 'i, E> {
    pub fn new(prober: Prober<'a, E>, input: &'i mut dyn FnMut(usize) -> Option<usize>) -> Self {
        Self {
            prober,
            input,
            edits: Vec::new(),
            seen: BTreeSet::new(),
        }
    }

    /// The best repair in `state`. Putting `keyword` in place of the first token costs one edit.
    pub fn run(
        mut self,
        state: usize,
        insertable: &[usize],
        keyword: Option<usize>,
        (budget, shifts): (&mut Budget, usize),
    ) -> Option<Vec<Edit>> {
        let is_whole = budget.allows_search(shifts);
        let edits = self.best(state, insertable, keyword, is_whole);
        budget.debt += if is_whole { self.prober.work } else { 0 };
        edits
    }

    fn best(
        &mut self,
        state: usize,
        insertable: &[usize],
        keyword: Option<usize>,
        is_whole: bool,
    ) -> Option<Vec<Edit>> {
        let start = Attempt {
            probe: self.prober.start(state),
            position: 0,
            trail: None,
        };
        let mut edited = Vec::new();
        edited.extend(
            keyword
                .and_then(|kind| self.edit(start, Edit::Insert(kind)))
                .and_then(|it| self.edit(it, Edit::Delete)),
        );
        let mut open = Vec::from([start]);
        let mut best: Option<(usize, Attempt)> = None;
        let mut extra_cost = 0;
        while !open.is_empty() && self.prober.work < MOST_WORK && extra_cost <= MOST_EXTRA_COST {
            for attempt in core::mem::take(&mut open) {
                self.branch(attempt, insertable, &mut edited);
            }
            let confirmed: Vec<Attempt> = edited
                .drain(..)
                .filter_map(|attempt| self.confirm(attempt, &mut open))
                .collect();
            if let Some((distance, attempt)) = self.furthest(confirmed) {
                if distance >= attempt.position + GOOD_DISTANCE {
                    return Some(self.edits_of(attempt));
                }
                best.get_or_insert((distance, attempt));
            }
            if !is_whole {
                break;
            }
            extra_cost += usize::from(best.is_some());
        }
        best.map(|(_, attempt)| self.edits_of(attempt))
    }

    /// Adds the attempts that are one edit further. Insertions come first, and so win ties: they
    /// lose none of the user's text.
    fn branch(&mut self, attempt: Attempt, insertable: &[usize], edited: &mut Vec<Attempt>) {
        // An insertion after a deletion is the same as one before it.
        let follows_deletion = attempt
            .trail
            .is_some_and(|last| self.edits[last].0 == Edit::Delete);
        let insertions = insertable
            .iter()
            .filter(|_| !follows_deletion)
            .map(|&kind| Edit::Insert(kind));
        for edit in insertions.chain([Edit::Delete]) {
            if self.prober.work < MOST_WORK {
                edited.extend(self.edit(attempt, edit));
            }
        }
    }

    /// Applies one edit, unless it is impossible or leads where another attempt has been.
    fn edit(&mut self, attempt: Attempt, edit: Edit) -> Option<Attempt> {
        let Attempt {
            probe,
            position,
            trail,
        } = attempt;
        let (probe, position) = match edit {
            Edit::Insert(kind) => (self.prober.feed(probe, kind)?, position),
            Edit::Delete => (self.input)(position)
                .filter(|&kind| kind != END)
                .map(|_| (probe, position + 1))?,
            Edit::Keep => (
                self.prober.feed(probe, (self.input)(position)?)?,
                position + 1,
            ),
        };
        let probe = self.prober.settle(probe);
        self.prober.work += 1;
        self.seen
            .insert(mix(self.prober.fingerprint(probe), position))
            .then(|| {
                self.edits.push((edit, trail));
                Attempt {
                    probe,
                    position,
                    trail: Some(self.edits.len() - 1),
                }
            })
    }

    /// Shifts the tokens after an edit. The stops on the way are where further edits may go.
    fn confirm(&mut self, mut attempt: Attempt, open: &mut Vec<Attempt>) -> Option<Attempt> {
        for _ in 0..CONFIRMING_SHIFTS {
            open.push(attempt);
            match (self.input)(attempt.position) {
                None => break,
                Some(END) => return self.prober.feed(attempt.probe, END).map(|_| attempt),
                Some(_) => attempt = self.edit(attempt, Edit::Keep)?,
            }
        }
        Some(attempt)
    }

    /// Runs the attempts side by side, and gives the one that gets furthest, with how far. It reads
    /// no more than it must, since a lexer that depends on the parser's actions is ahead of them.
    fn furthest(&mut self, attempts: Vec<Attempt>) -> Option<(usize, Attempt)> {
        let mut runners: Vec<(Attempt, Probe)> = attempts
            .into_iter()
            .map(|attempt| (attempt, attempt.probe))
            .collect();
        let first = runners.iter().map(|(attempt, _)| attempt.position).min()?;
        for position in first..first + HORIZON {
            let leader = runners[0].0;
            if (runners.len() == 1 || self.prober.work > 2 * MOST_WORK)
                && position >= leader.position + GOOD_DISTANCE
            {
                break;
            }
            let Some(kind) = (self.input)(position) else {
                break;
            };
            let mut stacks = BTreeSet::new();
            runners.retain_mut(|(attempt, probe)| {
                attempt.position > position
                    || self.prober.feed(*probe, kind).is_some_and(|next| {
                        *probe = self.prober.settle(next);
                        stacks.insert(self.prober.fingerprint(*probe))
                    })
            });
            match runners.first() {
                None => return Some((position, leader)),
                Some(_) if kind == END => break,
                Some(_) => {}
            }
        }
        Some((usize::MAX, runners[0].0))
    }

    fn edits_of(&self, attempt: Attempt) -> Vec<Edit> {
        let trail = core::iter::successors(attempt.trail, |&index| self.edits[index].1);
        let mut edits: Vec<Edit> = trail
            .map(|index| self.edits[index].0)
            .skip_while(|&edit| edit == Edit::Keep)
            .collect();
        edits.reverse();
        edits
    }
}
