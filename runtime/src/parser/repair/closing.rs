//! Repairs that close some of what is open, and drop tokens up to one that fits there.
//!
//! The idea is Röhrich's (1980): the shortest completion of the input so far passes through every
//! construct that is open, so a later token most likely fits somewhere along it. As in Fischer, Milton
//! and Quiring (1980), costs choose the place. Nothing is popped, so what was parsed stays as it is.

use super::search::{CONFIRMING_SHIFTS, Candidate, Edit, Search};
use crate::containers::order_by_key;
use crate::parser::END;
use crate::parser::simulate::{Automaton, VirtualStack};
use alloc::vec::Vec;

/// The most tokens that one repair drops.
pub(super) const MOST_DROPS: usize = 16;
/// Dropping a token costs as much as inserting this many. Text that is being typed lacks tokens far
/// more often than it has too many.
const DROP_COST: usize = 3;
/// The same where dropping is likely to be wrong.
const DOUBTFUL_DROP_COST: usize = 8;
/// A repair may cost this much more than the cheapest, if the parse then gets further.
const SLACK: usize = 8;

/// What is known of the token at fault, besides that it does not fit.
pub(super) struct Clues {
    /// The keyword that it may be a misspelling of.
    pub keyword: Option<usize>,
    /// It closes a construct. If no completion makes room for it, it is a stray.
    pub is_closer: bool,
    /// It starts a line, and so most likely the next statement; or no later token can be read.
    pub should_stay: bool,
}

impl<A: Automaton> Search<'_, '_, A> {
    /// The best of `rival` and the repairs that insert the first tokens of `completion`.
    pub fn close_or_drop(
        &mut self,
        stack: VirtualStack,
        completion: &[usize],
        rival: Option<Candidate>,
        clues: Clues,
    ) -> Option<Candidate> {
        let drop_cost = if clues.should_stay {
            DOUBTFUL_DROP_COST
        } else {
            DROP_COST
        };
        let mut stops = Vec::from([Candidate::unedited(stack)]);
        for &kind in completion.iter().take_while(|&&kind| kind != END) {
            stops.push(self.take(stops[stops.len() - 1], kind, Edit::Insert(kind))?);
        }
        let surcharge = if clues.is_closer { drop_cost } else { 0 };
        let rival_cost = rival.map(|rival| match (&self.edits_of(rival)[..], clues.keyword) {
            (&[Edit::Insert(kind), Edit::Delete], Some(keyword)) if kind == keyword => 0,
            (edits, _) => edits.iter().fold(surcharge, |sum, edit| match edit {
                Edit::Insert(_) => sum + 1,
                Edit::Delete => sum + drop_cost,
                Edit::Keep => sum,
            }),
        });
        let (mut repairs, mut most_cost) = (Vec::new(), usize::MAX);
        for dropped in 0..=MOST_DROPS {
            if dropped * drop_cost > most_cost.min(rival_cost.map_or(usize::MAX, |it| it + SLACK)) {
                break;
            }
            let mut unclosed = stops[0];
            unclosed.position = dropped;
            let next = self.next_for(unclosed);
            // Dropping all the rest only looks cheap: what is open has to be closed after it too.
            if next == Some(END) && !repairs.is_empty() {
                break;
            }
            for (cost, &(mut stop)) in (dropped * drop_cost..=most_cost).zip(&stops) {
                stop.position = dropped;
                if cost <= most_cost && self.resumes(stop) {
                    most_cost = most_cost.min(cost + SLACK);
                    repairs.push((
                        cost,
                        (0..dropped).fold(stop, |it, _| self.extend(it, Edit::Delete)),
                    ));
                }
            }
            if matches!(next, None | Some(END)) {
                break;
            }
        }
        // The rival loses a tie, since it may insert an operator that joins two statements.
        repairs.retain(|repair| repair.0 <= most_cost);
        repairs.extend(rival_cost.zip(rival));
        Some(self.furthest(cheapest_first(repairs))?.1)
    }

    /// Shifts a token that is not the next of the input, and notes that as `edit`.
    pub fn take(&mut self, mut candidate: Candidate, kind: usize, edit: Edit) -> Option<Candidate> {
        let stack = self.simulator.feed(candidate.stack, kind)?;
        candidate.stack = self.simulator.reduce_by_default(stack);
        Some(self.extend(candidate, edit))
    }

    /// Whether the next few tokens fit. What is open at the end of input is another error.
    pub fn resumes(&mut self, mut candidate: Candidate) -> bool {
        for _ in 0..CONFIRMING_SHIFTS {
            let Some(kind) = self.next_for(candidate).filter(|&kind| kind != END) else {
                break;
            };
            let Some(stack) = self.simulator.feed(candidate.stack, kind) else {
                return false;
            };
            (candidate.stack, candidate.position) = (stack, candidate.position + 1);
        }
        true
    }
}

/// This is not generic, so that the user's crate does not compile the sort.
fn cheapest_first(repairs: Vec<(usize, Candidate)>) -> Vec<Candidate> {
    let order = order_by_key(repairs.len(), &|at| repairs[at].0);
    let mut sorted = Vec::new();
    for at in order {
        sorted.push(repairs[at].1);
    }
    sorted
}
