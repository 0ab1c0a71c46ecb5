//! Tries tokens on the stack without changing it and without running actions.
//!
//! Expected tokens, lookahead correction and repair all rest on this. A virtual stack shares the
//! real frames and the links of other virtual stacks, so it is copied in constant time.

use super::tables::{Entry, Step, Tables};
use crate::parser::loop_guard::LoopGuard;
use crate::parser::stack::Frame;
use crate::parser::{END, mix};
use alloc::vec::Vec;

/// Some of the real frames, and a list of its own on top of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct VirtualStack {
    state: usize,
    height: usize,
    top: Option<LinkId>,
}

#[derive(Clone, Copy, Debug)]
struct LinkId(u32);

#[derive(Clone, Copy)]
struct Link {
    state: usize,
    below: Option<LinkId>,
    hash: u64,
}

pub(crate) struct Simulator<'a, E> {
    tables: &'a Tables<'a, E>,
    frames: &'a [Frame],
    /// The lists of all virtual stacks, which share their tails.
    links: Vec<Link>,
    /// Steps taken so far.
    pub work: usize,
}

impl<'a, E: Entry> Simulator<'a, E> {
    pub fn new(tables: &'a Tables<'a, E>, frames: &'a [Frame]) -> Self {
        Self {
            tables,
            frames,
            links: Vec::new(),
            work: 0,
        }
    }

    /// The real stack, with `state` on top.
    pub fn start(&self, state: usize) -> VirtualStack {
        VirtualStack {
            state,
            height: self.frames.len(),
            top: None,
        }
    }

    /// The real stack without its top `count` symbols, at least one.
    pub fn popped(&self, count: usize) -> Option<VirtualStack> {
        let height = self.frames.len().checked_sub(count)?;
        Some(VirtualStack {
            state: self.frames[height].state as usize,
            height,
            top: None,
        })
    }

    /// The stack after a token of this kind is shifted, if it can be.
    pub fn feed(&mut self, mut stack: VirtualStack, kind: usize) -> Option<VirtualStack> {
        self.advance(&mut stack, kind, |_, _| None).then_some(stack)
    }

    /// Whether all these tokens can be shifted in turn.
    pub fn takes_all(&mut self, stack: VirtualStack, kinds: &[usize]) -> bool {
        (kinds.iter())
            .try_fold(stack, |stack, &kind| self.feed(stack, kind))
            .is_some()
    }

    pub fn accepts(&mut self, state: usize, kind: usize) -> bool {
        self.accepts_within(state, kind, usize::MAX)
    }

    /// Gives the token the benefit of the doubt once it has reduced `reach` real symbols.
    pub fn accepts_within(&mut self, state: usize, kind: usize, reach: usize) -> bool {
        let lowest = self.frames.len().saturating_sub(reach);
        let links = self.links.len();
        let accepts = self.advance(&mut self.start(state), kind, |stack, _| {
            (stack.height < lowest).then_some(true)
        });
        self.links.truncate(links);
        accepts
    }

    /// Whether the input could end. A push parser asks after each token, and the end reduces all of
    /// a right-recursive list, so the answers are noted in the frames.
    pub fn can_end(&mut self, state: usize) -> bool {
        let mut visited = Vec::new();
        let can_end = self.advance(&mut self.start(state), END, |stack, frames| {
            let memo = &frames[..stack.height]
                .last()
                .filter(|_| stack.top.is_none())?
                .memo;
            let key = 2 * (stack.state as u32 + 1);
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
    pub fn reduce_by_default(&mut self, mut stack: VirtualStack) -> VirtualStack {
        let reading = self.tables.reading;
        self.advance(&mut stack, END, |stack, _| {
            (stack.state < reading).then_some(true)
        });
        stack
    }

    /// Equal for equal stacks, and all but surely different for others.
    pub fn fingerprint(&self, stack: VirtualStack) -> u64 {
        mix(mix(self.hash(stack.top), stack.height), stack.state)
    }

    /// Runs the tables until `kind` is shifted or refused, or `verdict` knows the answer.
    fn advance(
        &mut self,
        stack: &mut VirtualStack,
        kind: usize,
        mut verdict: impl FnMut(&VirtualStack, &'a [Frame]) -> Option<bool>,
    ) -> bool {
        let mut guard = LoopGuard::FRESH;
        while !guard.is_looping(stack.height) {
            if let Some(verdict) = verdict(stack, self.frames) {
                return verdict;
            }
            self.work += 1;
            match self.tables.step(stack.state, kind) {
                Step::Error => return false,
                Step::Shift(target) => {
                    self.push(stack);
                    stack.state = target;
                    return true;
                }
                Step::Reduce(code) if self.tables.accepts(code) => return kind == END,
                Step::Reduce(code) => {
                    let reduction = self.tables.reduction(code);
                    (0..reduction.length).for_each(|_| self.pop(stack));
                    self.push(stack);
                    stack.state = self.tables.gotos.get(stack.state, reduction.nonterminal);
                }
                Step::Chain(chain) => {
                    self.pop(stack);
                    self.push(stack);
                    stack.state = self.tables.chains.get(chain, stack.state);
                }
            }
        }
        false
    }

    fn push(&mut self, stack: &mut VirtualStack) {
        if stack.top.is_none()
            && self
                .frames
                .get(stack.height)
                .is_some_and(|frame| frame.state as usize == stack.state)
        {
            stack.height += 1;
        } else {
            self.links.push(Link {
                state: stack.state,
                below: stack.top,
                hash: mix(self.hash(stack.top), stack.state),
            });
            stack.top = Some(LinkId(self.links.len() as u32 - 1));
        }
    }

    fn pop(&self, stack: &mut VirtualStack) {
        if let Some(LinkId(top)) = stack.top {
            let link = self.links[top as usize];
            (stack.state, stack.top) = (link.state, link.below);
        } else {
            stack.height -= 1;
            stack.state = self.frames[stack.height].state as usize;
        }
    }

    fn hash(&self, top: Option<LinkId>) -> u64 {
        top.map_or(1, |LinkId(top)| self.links[top as usize].hash)
    }
}
