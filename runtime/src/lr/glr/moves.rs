//! Makes a deferred shift or reduction, as the inner loop would have.
//!
//! It goes through the machine and the linear stack, so values move, and spans and trees come out as
//! they do without a split.

use super::{Deferred, Role};
use crate::Span;
use crate::fault::Fault;
use crate::lr::{LrMachine, Registers};
use crate::parser::lookahead::Lookahead;
use crate::parser::{Context, END, Halt};
use crate::source::Source;

pub(super) struct Mover<'a, 'log, M: LrMachine, S> {
    pub tokens: &'a mut [Deferred<M::Token>],
    /// How many of them have been passed.
    pub shifted: usize,
    /// Each move is made in its state, and leaves it to the caller to set the next.
    pub registers: &'a mut Registers<M::Token>,
    pub cx: &'a mut Context<'log, M, S>,
}

impl<M: LrMachine, S: Source<M, M::Token>> Mover<'_, '_, M, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn shift(&mut self, index: usize) -> Result<(), Halt> {
        let Context {
            machine, control, ..
        } = self.cx;
        let (stack, is_repaired) = (&mut self.registers.stack, M::REPAIRS || M::KEEPS_WHOLE);
        while is_repaired && self.shifted < index {
            self.tokens[self.shifted].pass(*machine);
            self.shifted += 1;
        }
        let deferred = &mut self.tokens[index];
        let Lookahead { kind, token } = &mut deferred.lookahead;
        if !stack.push(self.registers.state, Some(deferred.span)) {
            return Err(Halt::TooDeep);
        }
        if is_repaired && deferred.role == Role::MadeUp {
            (control.holes).make_up(*kind, token.is_some(), stack.height - 1, *machine);
        }
        machine.shift(*kind, token.take(), deferred.span);
        control.shifts += 1;
        if M::MAY_SPIN && *kind == END {
            self.cx.history.ends_shifted += 1;
        }
        self.shifted = self.shifted.max(index + 1);
        Ok(())
    }

    /// With `is_bare`, the action does not run. The actions are inlined into this, once each.
    #[inline(never)]
    pub fn reduce(&mut self, code: usize, mut is_bare: bool) -> Result<(), Halt> {
        if M::KEEPS_WHOLE && self.cx.control.holes.exist() {
            let (rule, cx) = (self.cx.machine.tables().reduction(code).rule, &mut *self.cx);
            is_bare |=
                (cx.control.holes).skips_action(rule, self.registers.stack.height, cx.machine);
        }
        self.swap_lookahead();
        let (Registers { stack, state, .. }, cx) = (&mut *self.registers, &mut *self.cx);
        let reduced = match (M::KEEPS_WHOLE || M::HAS_PREDICATES) && is_bare {
            true => cx.machine.reduce_by_table(code, *state, stack),
            false => cx.machine.reduce(code, *state, stack, cx.control),
        };
        self.swap_lookahead();
        let cx = &mut *self.cx;
        match reduced {
            Ok(next) => self.registers.state = next,
            Err(Halt::Failed(fault @ (Fault::Failed(_) | Fault::Recover), length, positions))
                if M::KEEPS_WHOLE && cx.machine.keeps_whole() =>
            {
                let span = self.registers.stack.span(length, positions);
                cx.log.report_fault(fault, span);
                cx.control.error_count += 1;
                cx.control.holes.follows_failure = true;
                return self.reduce(code, true);
            }
            Err(halt) => return Err(halt),
        }
        if M::INTERRUPTS && cx.control.interrupts() {
            cx.control.clears_lookahead = false;
            cx.attend_source(self.tokens.get(self.shifted).map_or(0, |it| it.span.start));
            cx.log.report_requested(cx.control);
            if cx.control.accepts || cx.log.is_full() {
                return Err(Halt::Interrupted);
            }
        }
        Ok(())
    }

    /// Lends an action the token that came after its rule, or takes that back.
    #[inline(always)]
    fn swap_lookahead(&mut self) {
        if M::READS_LOOKAHEAD {
            let mut later = self.tokens[self.shifted..].iter_mut();
            let (next, span) = match later.find(|it| it.is_primary()) {
                Some(next) => (&mut next.lookahead, next.span),
                None => (&mut self.registers.lookahead, Span::default()),
            };
            (self.cx.machine).swap_lookahead(next.kind, &mut next.token, span);
        }
    }
}
