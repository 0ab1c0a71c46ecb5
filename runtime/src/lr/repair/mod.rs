//! `parse.recovery repair`: edits the tokens at an error so that the parse can go on.
//!
//! [`search`] finds the edits, and they are made in the [`queue`]. If there are none and no `error`
//! rule applies, the parser falls back to panic mode. Reductions that were made before the error
//! stand, so a repair never reaches back past the token at fault.

pub(super) mod queue;
pub(super) mod search;

use super::simulate::{Simulator, VirtualStack};
use super::tables::Entry;
use super::{Lr, LrMachine};
use crate::parser::expects::Expects;
use crate::parser::lookahead::Lookahead;
use crate::parser::recovery::{Flow, Recover};
use crate::parser::{Context, END, Outcome, UNDEFINED};
use crate::source::Source;
use crate::{Error, ErrorKind};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::{iter, mem};
use search::{Edit, Search};

/// Panic mode resumes where this many tokens fit.
const RESUMING_SHIFTS: usize = 3;
/// Before the end of input, panic mode pops no more symbols than this.
const MOST_POPS: usize = 64;

impl<T> Lr<T> {
    /// Repairs the input at the lookahead and says how, or else changes nothing and gives false.
    /// `keyword` is the one that the lookahead may be a misspelling of.
    pub(super) fn repair_input<M: LrMachine<Token = T>>(
        &mut self,
        error: &mut Error,
        keyword: Option<usize>,
        cx: &mut Context<M, impl Source<M, T>>,
    ) -> bool {
        // Once a rule has taken the end of input, insertions could be asked for without end.
        if cx.history.ends_shifted > 0 {
            return false;
        }
        let Self {
            registers,
            queue,
            budget,
            ..
        } = self;
        queue.unread(mem::take(&mut registers.lookahead), cx.source);
        let insertable = (cx.machine.names()).select(|kind| cx.machine.invent(kind).is_some());
        let simulator = Simulator::new(cx.machine.tables(), &registers.stack);
        budget.reach(cx.control.shifts);
        let mut input =
            |index, parser: &mut dyn Expects| queue.peek(index, cx.machine, cx.source, parser);
        let search = Search::new(simulator, &mut input);
        let Some(edits) = search.run(registers.state, &insertable, keyword, budget) else {
            registers.lookahead = queue.next(cx.machine).unwrap_or_default();
            return false;
        };
        let description = self.apply(&edits, cx);
        let is_self_evident = error.kind() != ErrorKind::Syntax && edits == [Edit::Delete];
        if !is_self_evident {
            let separator = if error.message().ends_with('?') {
                ""
            } else {
                ";"
            };
            error.extend_message(&format!("{separator} repair: {description}"));
        }
        true
    }

    /// Edits the queue, and gives the edits in words.
    fn apply<M: LrMachine<Token = T>, S>(
        &mut self,
        edits: &[Edit],
        cx: &mut Context<M, S>,
    ) -> String {
        let mut words = Vec::new();
        for (index, &edit) in edits.iter().enumerate() {
            let verb = match edit {
                Edit::Insert(kind) => {
                    let token = cx.machine.invent(kind);
                    self.queue.insert(index, Lookahead { kind, token });
                    "insert"
                }
                Edit::Delete => {
                    self.queue.delete(index);
                    cx.control.skips += 1;
                    "delete"
                }
                Edit::Keep => "keep",
            };
            words.push(format!(
                "{verb} {}",
                cx.machine.names().shown(self.queue.kind(index))
            ));
        }
        words.join(", ")
    }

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
                if S::ASKS && index >= self.queue.len() {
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
            let fits = |stack| first != UNDEFINED && simulator.takes_all(stack, &next);
            if let Some(pops) = stacks.into_iter().position(fits) {
                return (0..pops).try_for_each(|_| self.back_up(cx.machine));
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
    let popped = (1..most).map_while(|pops| simulator.popped(pops));
    iter::once(top).chain(popped).collect()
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
