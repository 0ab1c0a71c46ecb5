//! Longest match in linear time, after Reps, "Maximal-munch tokenization in linear time" (1998).
//!
//! A scan that fails far beyond its last accepting state leaves a record of the states it was in,
//! and a later scan stops as soon as it is in one of them at the same place. Only every
//! `STRIDE`th place is recorded: two scans that have met stay together until the next.

use super::automaton::{Dfa, MAX_BACKUP, UNMATCHED};
use alloc::vec::Vec;

const STRIDE: usize = 16;

/// Pairs of a state and an offset from which no match can be reached.
#[derive(Default)]
pub(super) struct Failures {
    /// Stands for the rules that are left out of the present search. What it finds holds only for them.
    pub context: usize,
    /// The offset of `lists[0]`, in strides.
    first: usize,
    /// For each stride, 0 or one more than the index of its latest entry.
    lists: Vec<usize>,
    /// A state with its context, and the link to the entry before it.
    entries: Vec<([u32; 2], usize)>,
}

impl Failures {
    /// Nothing is known of this offset or any later.
    pub fn horizon(&self) -> usize {
        (self.first + self.lists.len()) * STRIDE
    }

    pub fn clear(&mut self) {
        self.first = 0;
        self.lists.clear();
        self.entries.clear();
    }

    fn contains(&self, state: usize, at: usize) -> bool {
        let list = self.lists.get((at / STRIDE).wrapping_sub(self.first));
        let mut link = list.copied().unwrap_or(0);
        while link != 0 && self.entries[link - 1].0 != [state as u32, self.context as u32] {
            link = self.entries[link - 1].1;
        }
        link != 0
    }

    fn insert(&mut self, state: usize, at: usize) {
        if self.lists.is_empty() {
            self.first = at / STRIDE;
        }
        let Some(index) = (at / STRIDE).checked_sub(self.first) else {
            return;
        };
        self.lists.resize(self.lists.len().max(index + 1), 0);
        self.entries
            .push(([state as u32, self.context as u32], self.lists[index]));
        self.lists[index] = self.entries.len();
    }
}

/// One match in progress. It counts from the match's start, so the text may move between runs.
pub(super) struct Search {
    state: usize,
    read: usize,
    /// The last accepting state, or the start state.
    best_state: usize,
    best_length: usize,
    verdict: u32,
}

impl Search {
    pub fn new(start: usize) -> Self {
        Self {
            state: start,
            read: 0,
            best_state: start,
            best_length: 0,
            verdict: UNMATCHED,
        }
    }

    /// Goes on as far as it can. Returns whether more text could make the match longer. `judge` gives
    /// the verdict of a state.
    pub fn run<const W: usize>(
        &mut self,
        dfa: &Dfa<'_, W>,
        bytes: &[u8],
        from: usize,
        failures: &Failures,
        judge: impl Fn(usize) -> u32,
    ) -> bool {
        let (mut state, mut at) = (self.state, from + self.read);
        while at < bytes.len() {
            state = dfa.step(state, bytes[at]);
            if state == 0 || ((at + 1) % STRIDE == 0 && failures.contains(state, at + 1)) {
                break;
            }
            at += 1;
            if let verdict @ 1.. = judge(state) {
                (self.verdict, self.best_state, self.best_length) = (verdict, state, at - from);
            }
        }
        (self.state, self.read) = (state, at - from);
        at == bytes.len() && dfa.can_go_on(state)
    }

    /// The verdict and the end of the match. What was read beyond it has failed.
    pub fn conclude<const W: usize>(
        self,
        dfa: &Dfa<'_, W>,
        bytes: &[u8],
        from: usize,
        failures: &mut Failures,
    ) -> (u32, usize) {
        let end = from + self.best_length;
        if from >= failures.horizon() {
            failures.clear();
        }
        if self.read - self.best_length > MAX_BACKUP {
            let mut state = self.best_state;
            for at in end + 1..from + self.read + 1 {
                state = dfa.step(state, bytes[at - 1]);
                if at % STRIDE == 0 {
                    failures.insert(state, at);
                }
            }
        }
        (self.verdict, end)
    }
}
