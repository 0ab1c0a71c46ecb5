//! What the engine does when its inner loop stops.
//!
//! A grammar with `error` rules recovers by them, as in yacc. Any other recovers in panic mode, as
//! in Wirth's "Algorithms + Data Structures = Programs" (1976): tokens are dropped up to one in
//! FIRST of the symbol that is due, or of a symbol that follows it in an open rule.
//!
//! No type has to have a default, so a symbol that is left out leaves a *hole* where its value
//! would be. An action over a hole does not run, and leaves a hole itself.

use super::tables::{Item, Tables, contains};
use super::{Caller, Step, TopDown, TopDownMachine, stamp};
use crate::fault::Fault;
use crate::lr::lookahead::UNREAD;
use crate::parser::control::Control;
use crate::parser::log::Log;
use crate::parser::{END, ERROR, Halt, Outcome, UNDEFINED};
use crate::source::Source;
use crate::{Error, ErrorKind, Span};
use alloc::vec::Vec;
use core::mem;

const MOST_ENDS_TAKEN: usize = 1 << 16;

#[derive(Debug, Default)]
pub(super) struct Recovery {
    /// Their places on the stack, ascending.
    holes: Vec<usize>,
    /// While `error` stands in as the lookahead: the kind of the real one, and the span of `error`.
    held: Option<(usize, Span)>,
    /// The [`stamp`] of the last error.
    last_error: usize,
    /// Whether the start symbol could have gone on where the last reported error was.
    could_go_on: bool,
    /// Whether a value of the start symbol was dropped, to look for errors in the input after it.
    has_restarted: bool,
    /// How often a rule took the end of input, which never runs out.
    ends_taken: usize,
}

impl Recovery {
    #[inline(always)]
    pub fn has_holes(&self) -> bool {
        !self.holes.is_empty()
    }
}

impl<T> TopDown<T> {
    /// Deals with `halt`. `None` means that the inner loop goes on.
    #[cold]
    pub(super) fn handle<M: TopDownMachine<Token = T>>(
        &mut self,
        halt: Halt,
        limit: usize,
        machine: &mut M,
        source: &mut impl Source<M, T>,
        control: &mut Control,
        log: &mut Log<'_>,
    ) -> Option<Outcome> {
        let span = source.span();
        log.here =
            (source.position()).map(|it| crate::position::Locator::at(source.span().start, it));
        log.report_requested(control);
        if let Halt::Failed(..) = halt
            && let Some((kind, _)) = self.recovery.held.take()
        {
            self.lookahead.kind = kind;
        }
        if mem::take(&mut control.clears_lookahead) && self.recovery.held.is_none() {
            self.skip(span, machine, control);
        }
        match halt {
            Halt::Accept => Some(self.acceptance()),
            Halt::Waiting => {
                self.acceptable = self.expected(machine.tables(), control);
                Some(Outcome::Waiting)
            }
            Halt::Interrupted => control.accepts.then(|| self.acceptance()),
            Halt::Unexpected => self.reject_lookahead(machine, source, control, log),
            Halt::Failed(fault, length, positions) => {
                let spans = [positions, 0..length as isize];
                let [covered, whole] = spans.map(|range| {
                    if M::TRACKS_SPANS {
                        self.stack.span(length, range)
                    } else {
                        span
                    }
                });
                self.stack.height -= length;
                machine.abandon(length);
                let outcome = match fault {
                    Fault::Accept => Some(self.acceptance()),
                    Fault::Abort => Some(Outcome::Failed),
                    Fault::Failed(_) | Fault::Recover => None,
                };
                log.report_fault(fault, covered);
                outcome.or_else(|| self.fail_rule([whole, span], machine, control))
            }
            Halt::Spinning => {
                log.report(Error::new(
                    ErrorKind::Limit,
                    span,
                    "the grammar takes the end of input for ever here",
                ));
                Some(Outcome::Failed)
            }
            Halt::TooDeep => {
                log.report_too_deep(limit, span);
                Some(Outcome::Failed)
            }
        }
    }

    #[cold]
    pub(super) fn is_spinning(&mut self) -> bool {
        self.recovery.ends_taken += 1;
        self.recovery.ends_taken > MOST_ENDS_TAKEN
    }

    fn acceptance(&self) -> Outcome {
        let is_spoilt = self.recovery.has_holes() || self.recovery.has_restarted;
        if is_spoilt {
            Outcome::Failed
        } else {
            Outcome::Accepted
        }
    }

    /// The input fits, so in panic mode nothing is dropped: the rule just has no value.
    fn fail_rule<M: TopDownMachine<Token = T>>(
        &mut self,
        [rule, lookahead]: [Span; 2],
        machine: &mut M,
        control: &mut Control,
    ) -> Option<Outcome> {
        control.error_count += 1;
        let tables = machine.tables();
        if !tables.has_error_rules {
            let lhs = tables.rules[tables.rule_at(self.position)].lhs;
            self.stand_in(lhs as usize, rule, machine);
            self.position += 1;
            return None;
        }
        if self.is_circling(control) {
            if matches!(self.lookahead.kind, END | UNREAD) {
                return Some(Outcome::Failed);
            }
            self.skip(lookahead, machine, control);
        }
        self.position = self
            .callers
            .pop()
            .map_or(self.position, |caller| caller.position as usize);
        self.unwind(rule, machine, control)
    }

    fn reject_lookahead<M: TopDownMachine<Token = T>>(
        &mut self,
        machine: &mut M,
        source: &mut impl Source<M, T>,
        control: &mut Control,
        log: &mut Log<'_>,
    ) -> Option<Outcome> {
        let (kind, span) = (self.lookahead.kind, source.span());
        let lexical = (kind == UNDEFINED).then(|| source.take_error());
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
            machine.observe(Step::Reject, self.position, &self.callers);
            let (names, tokens) = (machine.names(), self.expected(machine.tables(), control));
            let expected = names.select(|kind| contains(&tokens, kind));
            self.recovery.could_go_on = expected != [END];
            log.report(match lexical {
                Some(error) => error.expecting(names.spell(&expected)),
                None => names.unexpected(kind, span, &expected, log.text),
            });
        }
        if !machine.tables().has_error_rules {
            control.start_recovering();
            self.panic(span, machine, control);
            return None;
        }
        if control.has_just_recovered() || is_circling {
            if kind == END {
                return Some(Outcome::Failed);
            }
            self.skip(span, machine, control);
        }
        self.unwind(span, machine, control)
    }

    /// Whether the last error was at this very token, as after `error { yyerrok; }`.
    fn is_circling(&mut self, control: &Control) -> bool {
        mem::replace(&mut self.recovery.last_error, stamp(control)) == stamp(control)
    }

    /// One step of panic mode: drops the lookahead, or gets past the symbol that is due.
    fn panic<M: TopDownMachine<Token = T>>(
        &mut self,
        span: Span,
        machine: &mut M,
        control: &mut Control,
    ) {
        let (tables, position, kind) = (machine.tables(), self.position, self.lookahead.kind);
        let item = tables.items[position];
        if item == Item::Token(END as u32) && self.callers.is_empty() {
            return self.pass_leftover(span, machine, control);
        }
        if !contains(
            self.follows.ahead(tables, &mut self.callers, position).1,
            kind,
        ) {
            return self.skip(span, machine, control);
        }
        let empty = match item {
            Item::Call(choice) | Item::Loop(choice) => tables.choices[choice as usize].empty,
            _ => None,
        };
        let symbol = tables.symbol(position).unwrap_or(ERROR);
        if let Some(target) = empty {
            machine.observe(Step::Expand(target as usize), position, &self.callers);
            self.callers
                .extend(matches!(item, Item::Call(_)).then(|| Caller::at(position)));
            self.position = target as usize;
        } else {
            machine.observe(Step::Omit, position, &self.callers);
            self.stand_in(symbol, Span::new(span.start, span.start), machine);
            self.position += 1;
        }
    }

    /// A stray closing bracket can end the start symbol early. The rest is still worth parsing.
    fn pass_leftover<M: TopDownMachine<Token = T>>(
        &mut self,
        span: Span,
        machine: &mut M,
        control: &mut Control,
    ) {
        let (tables, kind) = (machine.tables(), self.lookahead.kind);
        if self.resume_loop(tables, kind) {
            return;
        }
        if !self.recovery.could_go_on || !tables.starts_with(self.position - 1, kind) {
            return self.skip(span, machine, control);
        }
        self.position -= 1;
        let start = tables.symbol(self.position).unwrap_or(ERROR);
        if tables.has_value[start] {
            self.recovery.has_restarted = true;
            self.discard(start, machine);
        }
    }

    /// Goes back into the loop of the nonterminal just parsed, if `kind` continues it.
    fn resume_loop(&mut self, tables: &Tables<'_>, kind: usize) -> bool {
        let call = self.position - 1;
        let again = tables
            .loop_of(call)
            .filter(|&again| tables.starts_with(again, kind));
        if let Some(again) = again {
            self.callers.push(Caller::at(call));
            self.position = again;
        }
        again.is_some()
    }

    /// Backs up to where `error` can come next, and makes that the lookahead. It spans what was
    /// popped, and `span`.
    fn unwind<M: TopDownMachine<Token = T>>(
        &mut self,
        mut span: Span,
        machine: &mut M,
        control: &mut Control,
    ) -> Option<Outcome> {
        control.start_recovering();
        while !machine.tables().starts_with(self.position, ERROR) {
            let tables = machine.tables();
            let rule = tables.rules[tables.rule_at(self.position)];
            let is_finished = matches!(tables.items[self.position], Item::Loop(_) | Item::Return);
            let popped = if is_finished || (self.position == rule.start as usize && !rule.repeats) {
                let Some(caller) = self.callers.pop() else {
                    return Some(Outcome::Failed);
                };
                self.position = caller.position as usize;
                is_finished.then_some(rule.lhs as usize)
            } else if self.position == rule.start as usize {
                self.position += rule.length as usize;
                None
            } else if self.resume_loop(tables, ERROR) {
                None
            } else {
                self.position -= 1;
                tables.symbol(self.position)
            };
            if let Some(symbol) = popped {
                let top = self.stack.live().last().map(|frame| frame.span);
                span.start = top
                    .filter(|top| !top.is_empty())
                    .map_or(span.start, |top| top.start);
                self.discard(symbol, machine);
            }
        }
        self.recovery.held = Some((mem::replace(&mut self.lookahead.kind, ERROR), span));
        None
    }

    /// Shifts `error`, and gives the kind of the real lookahead.
    #[cold]
    pub(super) fn shift_error<M: TopDownMachine<Token = T>>(&mut self, machine: &mut M) -> usize {
        let (kind, span) = self
            .recovery
            .held
            .take()
            .unwrap_or((UNREAD, Span::default()));
        self.shift(ERROR, None, span, machine);
        kind
    }

    /// Completes a rule without its action, if that would reach a hole. A left-recursive rule then
    /// keeps the value that it started with, so a list loses only its bad element.
    #[cold]
    pub(super) fn reduce_around_holes<M: TopDownMachine<Token = T>>(
        &mut self,
        number: usize,
        machine: &mut M,
    ) -> bool {
        let rule = machine.tables().rules[number];
        let reach = self
            .stack
            .height
            .saturating_sub((rule.length + rule.context) as usize);
        if self.recovery.holes.last().is_none_or(|&hole| hole < reach) {
            return false;
        }
        let span = self
            .stack
            .span(rule.length as usize, 0..rule.length as isize);
        for offset in (0..rule.length - u32::from(rule.repeats)).rev() {
            let symbol = machine.tables().symbol((rule.start + offset) as usize);
            self.discard(symbol.unwrap_or(ERROR), machine);
        }
        if !rule.repeats {
            self.stand_in(rule.lhs as usize, span, machine);
        }
        true
    }

    /// Pushes a symbol that was not parsed.
    fn stand_in<M: TopDownMachine<Token = T>>(
        &mut self,
        symbol: usize,
        span: Span,
        machine: &mut M,
    ) {
        if machine.tables().has_value[symbol] {
            self.recovery.holes.push(self.stack.height);
        }
        _ = self.stack.push(0, Some(span));
        machine.omit(span);
    }

    /// Pops the top symbol, with its value unless it is a hole.
    fn discard<M: TopDownMachine<Token = T>>(&mut self, symbol: usize, machine: &mut M) {
        self.stack.pop();
        let hole = self
            .recovery
            .holes
            .pop_if(|hole| *hole == self.stack.height);
        if hole.is_none() {
            machine.discard(symbol);
        }
    }

    /// Drops the lookahead, unless it is the end of input or was not read.
    fn skip<M: TopDownMachine<Token = T>>(
        &mut self,
        span: Span,
        machine: &mut M,
        control: &mut Control,
    ) {
        let kind = mem::take(&mut self.lookahead).kind;
        if kind != END && kind != UNREAD {
            machine.observe(Step::Skip, self.position, &self.callers);
            machine.skip(kind, span);
            control.skips += 1;
        }
    }
}
