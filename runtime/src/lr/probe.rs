//! Tries tokens on a stack without changing it and without running actions.

use super::MOST_IDLE_STEPS;
use super::tables::{Entry, Step, Tables};
use crate::parser::END;
use crate::parser::stack::Frame;
use alloc::vec::Vec;

/// A stack that might be: some of the real frames, and a list of its own on top of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Probe {
    state: usize,
    height: usize,
    /// One more than the index of its top link, or 0.
    top: usize,
}

#[derive(Clone, Copy)]
struct Link {
    state: usize,
    below: usize,
    hash: u64,
}

pub(crate) struct Prober<'a, E> {
    tables: &'a Tables<'a, E>,
    frames: &'a [Frame],
    /// The lists of all probes, which share their tails.
    links: Vec<Link>,
    /// Steps taken so far.
    pub work: usize,
}

impl<'a, E: Entry> Prober<'a, E> {
    pub fn new(tables: &'a Tables<'a, E>, frames: &'a [Frame]) -> Self {
        Self {
            tables,
            frames,
            links: Vec::new(),
            work: 0,
        }
    }

    /// The real stack, with `state` on top.
    pub fn start(&self, state: usize) -> Probe {
        Probe {
            state,
            height: self.frames.len(),
            top: 0,
        }
    }

    /// The real stack without its top `count` symbols, at least one.
    pub fn popped(&self, count: usize) -> Option<Probe> {
        let height = self.frames.len().checked_sub(count)?;
        Some(Probe {
            state: self.frames[height].state as usize,
            height,
            top: 0,
        })
    }

    /// The stack after a token of this kind is shifted, if it can be.
    pub fn feed(&mut self, mut probe: Probe, kind: usize) -> Option<Probe> {
        self.advance(&mut probe, kind, |_, _| None).then_some(probe)
    }

    pub fn accepts(&mut self, state: usize, kind: usize) -> bool {
        self.accepts_within(state, kind, usize::MAX)
    }

    /// Gives the token the benefit of the doubt once it has reduced `reach` real symbols.
    pub fn accepts_within(&mut self, state: usize, kind: usize, reach: usize) -> bool {
        let lowest = self.frames.len().saturating_sub(reach);
        let links = self.links.len();
        let accepts = self.advance(&mut self.start(state), kind, |probe, _| {
            (probe.height < lowest).then_some(true)
        });
        self.links.truncate(links);
        accepts
    }

    /// Whether the input could end. A push parser asks after each token, and the end reduces all of
    /// a right-recursive list, so the answers are noted in the frames.
    pub fn can_end(&mut self, state: usize) -> bool {
        let mut visited = Vec::new();
        let can_end = self.advance(&mut self.start(state), END, |probe, frames| {
            let memo = &frames[..probe.height]
                .last()
                .filter(|_| probe.top == 0)?
                .memo;
            let key = 2 * (probe.state as u32 + 1);
            if memo.get() & !1 == key {
                return Some(memo.get() & 1 == 1);
            }
            visited.push((memo, key));
            None
        });
        visited
            .into_iter()
            .for_each(|(memo, key)| memo.set(key + u32::from(can_end)));
        can_end
    }

    /// Makes the reductions that need no token, so that equal futures look equal.
    pub fn settle(&mut self, mut probe: Probe) -> Probe {
        let reading = self.tables.reading;
        self.advance(&mut probe, END, |probe, _| {
            (probe.state < reading).then_some(true)
        });
        probe
    }

    /// Equal for equal stacks, and all but surely different for others.
    pub fn fingerprint(&self, probe: Probe) -> u64 {
        mix(mix(self.hash(probe.top), probe.height), probe.state)
    }

    /// Runs the tables until `kind` is shifted or refused, or `verdict` knows the answer.
    fn advance(
        &mut self,
        probe: &mut Probe,
        kind: usize,
        mut verdict: impl FnMut(&Probe, &'a [Frame]) -> Option<bool>,
    ) -> bool {
        let (mut idle_steps, mut lowest) = (0, probe.height);
        while idle_steps < MOST_IDLE_STEPS {
            if let Some(verdict) = verdict(probe, self.frames) {
                return verdict;
            }
            self.work += 1;
            match self.tables.step(probe.state, kind) {
                Step::Error => return false,
                Step::Shift(target) => {
                    self.push(probe);
                    probe.state = target;
                    return true;
                }
                Step::Reduce(code) if self.tables.accepts(code) => return kind == END,
                Step::Reduce(code) => {
                    let reduction = self.tables.reduction(code);
                    (0..reduction.length).for_each(|_| self.pop(probe));
                    self.push(probe);
                    probe.state = self.tables.gotos.get(probe.state, reduction.nonterminal);
                }
                Step::Chain(chain) => {
                    self.pop(probe);
                    self.push(probe);
                    probe.state = self.tables.chains.get(chain, probe.state);
                }
            }
            (idle_steps, lowest) = if probe.height < lowest {
                (0, probe.height)
            } else {
                (idle_steps + 1, lowest)
            };
        }
        false
    }

    fn push(&mut self, probe: &mut Probe) {
        if probe.top == 0
            && self
                .frames
                .get(probe.height)
                .is_some_and(|frame| frame.state as usize == probe.state)
        {
            probe.height += 1;
        } else {
            self.links.push(Link {
                state: probe.state,
                below: probe.top,
                hash: mix(self.hash(probe.top), probe.state),
            });
            probe.top = self.links.len();
        }
    }

    fn pop(&self, probe: &mut Probe) {
        if let Some(top) = probe.top.checked_sub(1) {
            (probe.state, probe.top) = (self.links[top].state, self.links[top].below);
        } else {
            probe.height -= 1;
            probe.state = self.frames[probe.height].state as usize;
        }
    }

    fn hash(&self, top: usize) -> u64 {
        top.checked_sub(1).map_or(1, |top| self.links[top].hash)
    }
}

pub(crate) fn mix(hash: u64, value: usize) -> u64 {
    let product = (hash ^ value as u64)
        .wrapping_add(0x632b_e59b_d9b4_e019)
        .wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ (product >> 29)
}
