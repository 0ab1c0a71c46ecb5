//! `parse.recovery repair`: edits the tokens at an error so that the parse can go on.
//!
//! [`search`] finds the edits, and they are made in the [`queue`]. If there are none and no `error`
//! rule applies, the parser falls back to panic mode. Reductions that were made before the error
//! stand, so a repair never reaches back past the token at fault.

pub(super) mod queue;
pub(super) mod search;

use super::simulate::{Simulator, VirtualStack};
use super::{Lr, LrMachine};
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
        let simulator = Simulator::new(cx.machine.tables(), registers.stack.live());
        budget.reach(cx.control.shifts);
        let mut input = |index| queue.peek(index, cx.machine, cx.source);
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
    pub(super) fn resynchronize<M: LrMachine<Token = T>>(
        &mut self,
        is_circling: bool,
        cx: &mut Context<M, impl Source<M, T>>,
    ) -> Flow {
        if is_circling && self.registers.lookahead.kind == END {
            return Flow::Break(Outcome::Failed);
        }
        self.queue
            .unread(mem::take(&mut self.registers.lookahead), cx.source);
        loop {
            let next: Vec<usize> = (0..RESUMING_SHIFTS)
                .map_while(|index| self.queue.peek(index, cx.machine, cx.source))
                .collect();
            let Some(&first) = next.first() else {
                return Flow::Continue(());
            };
            let mut simulator = Simulator::new(cx.machine.tables(), self.registers.stack.live());
            let most_pops = if first == END { usize::MAX } else { MOST_POPS };
            let stacks: Vec<VirtualStack> = iter::once(simulator.start(self.registers.state))
                .chain((1..most_pops).map_while(|pops| simulator.popped(pops)))
                .collect();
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
