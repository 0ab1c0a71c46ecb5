//! The last resort of `parse.recovery repair`, where it finds no edits and no `error` rule applies.

use super::simulate::Simulator;
use super::tables::Entry;
use super::{Lr, LrMachine};
use crate::parser::recovery::{Flow, Recover};
use crate::parser::simulate::VirtualStack;
use crate::parser::{Context, END, Outcome, UNDEFINED};
use crate::source::Source;
use alloc::vec::Vec;
use core::mem;

/// Panic mode resumes where this many tokens fit.
const RESUMING_SHIFTS: usize = 3;
/// Before the end of input, panic mode pops no more symbols than this.
const MOST_POPS: usize = 64;

impl<T> Lr<T> {
    /// Panic mode: drops tokens until the next few fit some state on the stack, and pops to that
    /// state. It fails if not even the end of input fits.
    pub(super) fn resynchronize<M: LrMachine<Token = T>, S: Source<M, T>>(
        &mut self,
        is_circling: bool,
        cx: &mut Context<M, S>,
    ) -> Flow {
        if is_circling && self.registers.lookahead.kind == END {
            return Flow::Break(Outcome::Failed);
        }
        self.queue
            .unread(mem::take(&mut self.registers.lookahead), cx.source);
        loop {
            let mut simulator = Simulator::new(cx.machine.tables(), &self.registers.stack);
            let top = simulator.start(self.registers.state);
            let mut next = Vec::new();
            for index in 0..RESUMING_SHIFTS {
                if S::REREADS || S::ASKS && index >= self.queue.len() {
                    wait_after(&next, top, &mut simulator);
                }
                match self
                    .queue
                    .peek(index, cx.machine, cx.source, &mut simulator)
                {
                    Some(kind) => next.push(kind),
                    None => break,
                }
            }
            let Some(&first) = next.first() else {
                return Flow::Continue(());
            };
            let most_pops = if first == END { usize::MAX } else { MOST_POPS };
            let stacks = after_pops(top, most_pops, &simulator);
            let fits = |it: &VirtualStack| first != UNDEFINED && simulator.takes_all(*it, &next);
            if let Some(pops) = stacks.iter().position(fits) {
                for _ in 0..pops {
                    self.back_up(cx.machine)?;
                }
                return Flow::Continue(());
            }
            if first == END {
                return Flow::Break(Outcome::Failed);
            }
            self.registers.lookahead = self.queue.next(cx.machine).unwrap_or_default();
            self.skip(cx);
        }
    }
}

/// `top`, and what is left of it after each of fewer than `most` pops.
fn after_pops<E: Entry>(
    top: VirtualStack,
    most: usize,
    simulator: &Simulator<'_, E>,
) -> Vec<VirtualStack> {
    let mut stacks = alloc::vec![top];
    while stacks.len() < most
        && let Some(popped) = simulator.popped(stacks.len())
    {
        stacks.push(popped);
    }
    stacks
}

/// Has the lexer scan for every stack that panic mode could resume in, after as many of the last
/// tokens in `read` as fit any.
fn wait_after<E: Entry>(read: &[usize], top: VirtualStack, simulator: &mut Simulator<'_, E>) {
    for dropped in 0..=read.len() {
        let mut stacks = after_pops(top, MOST_POPS, simulator);
        for &kind in &read[dropped..] {
            stacks.retain_mut(|it| simulator.feed(*it, kind).map(|next| *it = next).is_some());
        }
        if !stacks.is_empty() {
            simulator.waiting_in(stacks);
            return;
        }
    }
}
