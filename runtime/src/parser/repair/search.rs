//! Searches for the cheapest insertions and deletions that let a parse go on.
//!
//! The search is CPCT+ (Diekmann and Tratt, "Don't Panic! Better, Fewer, Syntax Errors for LR
//! Parsers", ECOOP 2020) with two changes. It is bounded by steps, not by time. And a repair after
//! which the parse soon fails again is kept only if no slightly dearer one does better.
//!
//! On input that is no program at all, every search would run to its bound. So the searches of one
//! parse share a [`Budget`], and once that is spent they try only single edits.

use crate::containers::NumberMap;
use crate::parser::expects::Expects;
use crate::parser::simulate::{Automaton, Simulator, VirtualStack};
use crate::parser::{END, mix};
use alloc::vec::Vec;

/// The steps of the tables that one repair may take.
pub(super) const MOST_WORK: usize = 200_000;
/// A repair counts once this many tokens after it are shifted.
pub(super) const CONFIRMING_SHIFTS: usize = 3;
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
/// The symbols that a repair looks at once the budget is spent.
const SHALLOW_REACH: usize = 32;
/// It may always look at so many before that. Those of deeper stacks are limited in all, to
/// [`FREE_DEPTH`] and four for each token, or many errors would each cost the whole depth.
const USUAL_REACH: usize = 512;
const FREE_DEPTH: usize = 1 << 20;

/// Keeps the time for repairs in proportion to the input that parses well.
#[derive(Debug, Default)]
pub(crate) struct Budget {
    debt: usize,
    /// The number of tokens that were shifted before the last error.
    shifts: usize,
    /// The sum of the deep stacks that repairs have looked at.
    depth: usize,
}

impl Budget {
    /// Notes an error after this many tokens, and gives how many symbols its repair may look at.
    pub(super) fn reach(&mut self, shifts: usize, height: usize) -> usize {
        let run = shifts - core::mem::replace(&mut self.shifts, shifts);
        let earned = run
            .saturating_sub(GOOD_DISTANCE)
            .saturating_mul(STEPS_PER_GOOD_TOKEN);
        self.debt = self.debt.saturating_sub(earned);
        if self.is_spent() {
            return SHALLOW_REACH;
        } else if height <= USUAL_REACH || self.depth.saturating_sub(FREE_DEPTH) / 4 > shifts {
            return USUAL_REACH;
        }
        self.depth = self.depth.saturating_add(height);
        height
    }

    pub(super) fn is_spent(&self) -> bool {
        self.debt >= MOST_DEBT
    }

    pub(super) fn spend(&mut self, work: usize) {
        self.debt += if self.is_spent() { 0 } else { work };
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Edit {
    Insert(usize),
    Delete,
    Keep,
}

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub stack: VirtualStack,
    /// The tokens of the input that are used up.
    pub position: usize,
    last_edit: Option<EditId>,
}

impl Candidate {
    pub fn unedited(stack: VirtualStack) -> Self {
        Self {
            stack,
            position: 0,
            last_edit: None,
        }
    }
}

#[derive(Clone, Copy)]
struct EditId(usize);

/// The kind of the input's token at an index, or `None` if that is not to be had yet. A token that
/// depends on the parser is scanned again if the source can, and the ones after it are then forgotten.
type Input<'i> = &'i mut dyn FnMut(usize, &mut dyn Expects) -> Option<usize>;

pub(super) struct Search<'a, 'i, A> {
    pub simulator: Simulator<'a, A>,
    input: Input<'i>,
    /// Whether the budget is spent.
    is_brief: bool,
    /// The edits of all candidates, each with the one before it.
    edits: Vec<(Edit, Option<EditId>)>,
    /// The fingerprints of stacks with their positions.
    seen: NumberMap,
    /// Where all candidates start, if each may read the input in its own way.
    pub origin: Option<VirtualStack>,
}

impl<'a, 'i, A: Automaton> Search<'a, 'i, A> {
    pub fn new(simulator: Simulator<'a, A>, input: Input<'i>, is_brief: bool) -> Self {
        Self {
            simulator,
            input,
            is_brief,
            edits: Vec::new(),
            seen: NumberMap::default(),
            origin: None,
        }
    }

    /// The best repair. Putting `keyword` in place of the first token costs one edit.
    pub fn best(
        &mut self,
        stack: VirtualStack,
        insertable: &[usize],
        keyword: Option<usize>,
    ) -> Option<Candidate> {
        let start = Candidate::unedited(stack);
        let mut edited = Vec::new();
        edited.extend(
            keyword
                .and_then(|kind| self.edit(start, Edit::Insert(kind)))
                .and_then(|it| self.edit(it, Edit::Delete)),
        );
        let mut open = Vec::from([start]);
        let mut best: Option<(usize, Candidate)> = None;
        let mut extra_cost = 0;
        while !open.is_empty() && self.simulator.work < MOST_WORK && extra_cost <= MOST_EXTRA_COST {
            for candidate in core::mem::take(&mut open) {
                self.branch(candidate, insertable, &mut edited);
            }
            let confirmed: Vec<Candidate> = edited
                .drain(..)
                .filter_map(|candidate| self.confirm(candidate, &mut open))
                .collect();
            if let Some((distance, candidate)) = self.furthest(confirmed) {
                if distance >= candidate.position + GOOD_DISTANCE {
                    return Some(candidate);
                }
                best.get_or_insert((distance, candidate));
            }
            if self.is_brief {
                break;
            }
            extra_cost += usize::from(best.is_some());
        }
        best.map(|(_, candidate)| candidate)
    }

    /// Adds the candidates that are one edit further. Insertions come first, and so win ties: they
    /// lose none of the user's text.
    fn branch(&mut self, candidate: Candidate, insertable: &[usize], edited: &mut Vec<Candidate>) {
        self.return_to(candidate);
        // An insertion after a deletion is the same as one before it.
        let follows_deletion = candidate
            .last_edit
            .is_some_and(|EditId(last)| self.edits[last].0 == Edit::Delete);
        let insertions = insertable
            .iter()
            .filter(|_| !follows_deletion)
            .map(|&kind| Edit::Insert(kind));
        for edit in insertions.chain([Edit::Delete]) {
            if self.simulator.work < MOST_WORK {
                edited.extend(self.edit(candidate, edit));
            }
        }
    }

    fn return_to(&mut self, candidate: Candidate) {
        if self.origin.is_some() && candidate.position > 0 && self.simulator.work < 2 * MOST_WORK {
            self.follow(&self.path_of(candidate));
        }
    }

    /// Reads the input as it is under these edits. Gives how many of them come before its end.
    pub fn follow(&mut self, edits: &[Edit]) -> usize {
        let Some(mut at) = self.origin.map(Candidate::unedited) else {
            return edits.len();
        };
        let steps = edits.iter().map_while(|&edit| {
            let kind = match edit {
                Edit::Insert(kind) => kind,
                _ => self.next_for(at).filter(|&kind| kind != END)?,
            };
            at.position += usize::from(!matches!(edit, Edit::Insert(_)));
            let next = (edit != Edit::Delete).then(|| self.simulator.feed(at.stack, kind));
            at.stack = next.flatten().unwrap_or(at.stack);
            Some(())
        });
        let count = steps.count();
        self.next_for(at);
        self.simulator.work += count;
        count
    }

    pub fn next_for(&mut self, candidate: Candidate) -> Option<usize> {
        self.simulator.waiting_in([candidate.stack]);
        self.read(candidate.position)
    }

    /// The lexer's questions are no work of the search, which so goes the same way over kept tokens.
    fn read(&mut self, position: usize) -> Option<usize> {
        let work = self.simulator.work;
        let kind = (self.input)(position, &mut self.simulator);
        self.simulator.work = work;
        kind
    }

    /// Applies one edit, unless it is impossible or leads where another candidate has been.
    fn edit(&mut self, mut candidate: Candidate, edit: Edit) -> Option<Candidate> {
        let kind = match edit {
            Edit::Insert(kind) => kind,
            _ => self.next_for(candidate)?,
        };
        let stack = match edit {
            Edit::Delete => (kind != END).then_some(candidate.stack)?,
            _ => self.simulator.feed(candidate.stack, kind)?,
        };
        candidate.stack = self.simulator.reduce_by_default(stack);
        candidate.position += usize::from(!matches!(edit, Edit::Insert(_)));
        self.simulator.work += 1;
        let place = self.simulator.fingerprint(candidate.stack);
        let is_new = self.seen.insert(mix(place, candidate.position), 0);
        is_new.then(|| self.extend(candidate, edit))
    }

    /// Adds an edit to those of a candidate, whose stack and position already show it.
    pub fn extend(&mut self, mut candidate: Candidate, edit: Edit) -> Candidate {
        self.edits.push((edit, candidate.last_edit));
        candidate.last_edit = Some(EditId(self.edits.len() - 1));
        candidate
    }

    /// Shifts the tokens after an edit. The stops on the way are where further edits may go.
    fn confirm(
        &mut self,
        mut candidate: Candidate,
        open: &mut Vec<Candidate>,
    ) -> Option<Candidate> {
        self.return_to(candidate);
        for _ in 0..CONFIRMING_SHIFTS {
            open.push(candidate);
            match self.next_for(candidate) {
                None => break,
                Some(END) => return self.simulator.feed(candidate.stack, END).map(|_| candidate),
                Some(_) => candidate = self.edit(candidate, Edit::Keep)?,
            }
        }
        Some(candidate)
    }

    /// Runs the candidates side by side, and gives the one that gets furthest, with how far. It reads
    /// no more than it must, since a lexer that depends on the parser's actions is ahead of them.
    pub fn furthest(&mut self, candidates: Vec<Candidate>) -> Option<(usize, Candidate)> {
        let mut rivals: Vec<(Candidate, VirtualStack)> = candidates
            .into_iter()
            .map(|candidate| (candidate, candidate.stack))
            .collect();
        let first = rivals
            .iter()
            .map(|(candidate, _)| candidate.position)
            .min()?;
        for position in first..first + HORIZON {
            let leader = rivals[0].0;
            if position == first {
                self.return_to(leader);
            }
            if (rivals.len() == 1 || self.simulator.work > 2 * MOST_WORK)
                && position >= leader.position + GOOD_DISTANCE
            {
                break;
            }
            self.simulator.waiting_in(rivals.iter().map(|it| it.1));
            let Some(kind) = self.read(position) else {
                break;
            };
            let mut stacks = NumberMap::default();
            rivals.retain_mut(|(candidate, stack)| {
                candidate.position > position
                    || self.simulator.feed(*stack, kind).is_some_and(|next| {
                        *stack = self.simulator.reduce_by_default(next);
                        stacks.insert(self.simulator.fingerprint(*stack), 0)
                    })
            });
            match rivals.first() {
                None => return Some((position, leader)),
                Some(_) if kind == END => break,
                Some(_) => {}
            }
        }
        Some((usize::MAX, rivals[0].0))
    }

    pub fn edits_of(&self, candidate: Candidate) -> Vec<Edit> {
        let mut edits = self.path_of(candidate);
        while edits.pop_if(|edit| *edit == Edit::Keep).is_some() {}
        edits
    }

    fn path_of(&self, candidate: Candidate) -> Vec<Edit> {
        let path =
            core::iter::successors(candidate.last_edit, |&EditId(index)| self.edits[index].1);
        let mut edits: Vec<Edit> = path.map(|EditId(index)| self.edits[index].0).collect();
        edits.reverse();
        edits
    }
}

#[test]
fn many_errors_do_not_each_cost_the_whole_depth() {
    let mut budget = Budget::default();
    let reaches = [(); 100].map(|()| budget.reach(FREE_DEPTH, FREE_DEPTH));
    assert_eq!(reaches[..6], [FREE_DEPTH; 6]);
    assert_eq!(reaches[6..], [USUAL_REACH; 94]);
}
