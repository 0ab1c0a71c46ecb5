//! What the engine does when its inner loop stops: above all, yacc's recovery by `error` rules.

use super::lookahead::UNREAD;
use super::probe::mix;
use super::tables::{Entry, Step};
use super::{Lr, LrMachine};
use crate::fault::Fault;
use crate::parser::control::Control;
use crate::parser::log::Log;
use crate::parser::{END, ERROR, Halt, Outcome, UNDEFINED};
use crate::source::Source;
use crate::{Error, ErrorKind, Span};
use alloc::vec::Vec;
use core::mem;

/// What recovery remembers from one error to the next.
#[derive(Debug, Default)]
pub(super) struct History {
    /// Tokens shifted or dropped when `attempts` began.
    progress: usize,
    /// The recoveries since: a hash of the stack's top, and its height.
    attempts: Vec<(u64, usize)>,
    /// The last lexical error, and the number of tokens dropped before it.
    lexical: Option<(usize, Error)>,
    /// Steps spent on expected tokens.
    pub probing: usize,
    pub budget: super::repair::Budget,
}

impl<T> Lr<T> {
    /// Deals with `halt`. `None` means that the inner loop goes on.
    #[cold]
    pub(super) fn handle<M: LrMachine<Token = T>>(
        &mut self,
        halt: Halt,
        machine: &mut M,
        source: &mut impl Source<M, T>,
        control: &mut Control,
        log: &mut Log<'_>,
    ) -> Option<Outcome> {
        let span = self.queue.span(source);
        log.here =
            (source.position()).map(|it| crate::position::Locator::at(source.span().start, it));
        log.report_requested(control);
        if mem::take(&mut control.clears_lookahead) {
            self.skip(span, machine, control);
        }
        match halt {
            Halt::Accept => Some(Outcome::Accepted),
            Halt::Waiting => Some(Outcome::Waiting),
            Halt::Interrupted => control.accepts.then_some(Outcome::Accepted),
            Halt::Unexpected => self.reject_lookahead(span, machine, source, control, log),
            Halt::Failed(fault, length, positions) => {
                let stack = &mut self.registers.stack;
                let covered = if M::TRACKS_SPANS {
                    stack.span(length, positions)
                } else {
                    span
                };
                let whole = if M::TRACKS_SPANS {
                    stack.span(length, 0..length as isize)
                } else {
                    span
                };
                self.registers.state = (0..length)
                    .filter_map(|_| stack.pop())
                    .last()
                    .unwrap_or(self.registers.state);
                machine.abandon(length);
                if let Some(outcome) = self.fail_action(fault, covered, span, machine, control, log)
                {
                    return Some(outcome);
                }
                if M::REPAIRS && !self.can_shift_error(machine) {
                    return (!self.resynchronize(span, machine, source, control))
                        .then_some(Outcome::Failed);
                }
                self.shift_error(whole, machine, control, log)
            }
            Halt::TooDeep => {
                log.report_too_deep(control.max_depth.unwrap_or(usize::MAX), span);
                Some(Outcome::Failed)
            }
            Halt::Spinning => {
                log.report(Error::new(
                    ErrorKind::Limit,
                    span,
                    "the grammar's tables reduce for ever here",
                ));
                Some(Outcome::Failed)
            }
        }
    }

    /// Records the fault, and gives the outcome if it ends the parse.
    fn fail_action<M: LrMachine<Token = T>>(
        &mut self,
        fault: Fault,
        covered: Span,
        lookahead: Span,
        machine: &mut M,
        control: &mut Control,
        log: &mut Log<'_>,
    ) -> Option<Outcome> {
        let outcome = match fault {
            Fault::Accept => Some(Outcome::Accepted),
            Fault::Abort => Some(Outcome::Failed),
            Fault::Failed(_) | Fault::Recover => None,
        };
        if outcome.is_none() && self.is_circling(control) {
            match self.registers.lookahead.kind {
                END | UNREAD => return Some(Outcome::Failed),
                _ => self.skip(lookahead, machine, control),
            }
        } else {
            log.report_fault(fault, covered);
        }
        control.error_count += usize::from(outcome.is_none());
        outcome
    }

    fn reject_lookahead<M: LrMachine<Token = T>>(
        &mut self,
        span: Span,
        machine: &mut M,
        source: &mut impl Source<M, T>,
        control: &mut Control,
        log: &mut Log<'_>,
    ) -> Option<Outcome> {
        let kind = self.registers.lookahead.kind;
        let lexical = (kind == UNDEFINED).then(|| self.lexical_error(source, control));
        if let Some(error) = lexical
            .as_ref()
            .filter(|error| error.kind() == ErrorKind::Input)
        {
            log.report(error.clone());
            return Some(Outcome::Failed);
        }
        let is_circling = self.is_circling(control);
        if !control.is_recovering() && !is_circling {
            control.error_count += 1;
            let mut diagnosis = self.diagnose(lexical, span, machine, control, log.text);
            let is_mended = M::REPAIRS && self.mend(&mut diagnosis, span, machine, source, control);
            log.report(diagnosis.error);
            if is_mended {
                return None;
            }
        }
        let span = self.queue.span(source);
        if M::REPAIRS && !self.can_shift_error(machine) {
            return (!self.resynchronize(span, machine, source, control))
                .then_some(Outcome::Failed);
        }
        if control.has_just_recovered() || is_circling {
            if kind == END {
                return Some(Outcome::Failed);
            }
            self.skip(span, machine, control);
        }
        self.shift_error(span, machine, control, log)
    }

    /// A source gives its error once, but the same lookahead can be rejected again.
    fn lexical_error<M>(&mut self, source: &mut impl Source<M, T>, control: &Control) -> Error {
        self.history
            .lexical
            .take_if(|(skips, _)| *skips != control.skips);
        self.history
            .lexical
            .get_or_insert_with(|| (control.skips, self.queue.take_error(source)))
            .1
            .clone()
    }

    /// Whether an earlier error on this very token found the stack as this one does. On such a
    /// circle, as with `error { yyerrok; }`, yacc never ends; here the token is dropped.
    fn is_circling(&mut self, control: &Control) -> bool {
        const DEPTH: usize = 8;
        let (history, registers) = (&mut self.history, &self.registers);
        if history.progress != control.shifts + control.skips {
            history.progress = control.shifts + control.skips;
            history.attempts.clear();
        }
        let top = registers.stack.live().iter().rev().take(DEPTH);
        let hash = top.fold(
            mix(registers.state as u64, registers.lookahead.kind),
            |hash, frame| mix(hash, frame.state as usize),
        );
        let height = registers.stack.height;
        // A lower stack is progress too, and makes the attempts on higher ones moot.
        history
            .attempts
            .retain(|&(other, other_height)| other != hash || other_height <= height);
        let is_repeated = history.attempts.iter().any(|&(other, _)| other == hash);
        history.attempts.push((hash, height));
        is_repeated
    }

    fn can_shift_error<M: LrMachine<Token = T>>(&self, machine: &M) -> bool {
        let below = self
            .registers
            .stack
            .live()
            .iter()
            .rev()
            .map(|frame| frame.state as usize);
        let mut states = core::iter::once(self.registers.state).chain(below);
        states.any(|state| matches!(machine.tables().step(state, ERROR), Step::Shift(_)))
    }

    /// Pops until `error` can be shifted, and shifts it. It spans what was popped, and `span`.
    fn shift_error<M: LrMachine<Token = T>>(
        &mut self,
        mut span: Span,
        machine: &mut M,
        control: &mut Control,
        log: &mut Log<'_>,
    ) -> Option<Outcome> {
        control.start_recovering();
        let target = loop {
            if let Step::Shift(target) = machine.tables().step(self.registers.state, ERROR) {
                break target;
            }
            let popped = self.registers.stack.live().last().map(|frame| frame.span);
            if !self.discard(machine) {
                return Some(Outcome::Failed);
            }
            span.start = popped
                .filter(|popped| !popped.is_empty())
                .map_or(span.start, |popped| popped.start);
        };
        let registers = &mut self.registers;
        if !registers.stack.push(registers.state, Some(span)) {
            log.report_too_deep(control.max_depth.unwrap_or(usize::MAX), span);
            return Some(Outcome::Failed);
        }
        machine.shift(ERROR, None, span);
        registers.state = target;
        registers.stack.mark(target);
        None
    }

    /// Pops the top symbol with its value. False if there is none.
    pub(super) fn discard<M: LrMachine<Token = T>>(&mut self, machine: &mut M) -> bool {
        let Some(below) = self.registers.stack.pop() else {
            return false;
        };
        let top = mem::replace(&mut self.registers.state, below);
        machine.discard(machine.tables().symbols[top].get());
        true
    }
}
