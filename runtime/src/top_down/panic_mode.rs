//! Recovery for a grammar with no `error` rules.
//!
//! It is the panic mode of Wirth's "Algorithms + Data Structures = Programs" (1976): tokens are
//! dropped up to one in FIRST of the symbol that is due, or of a symbol that follows it in an open
//! rule. No type has to have a default, so a symbol that is left out leaves a *hole* where its value
//! would be. An action over a hole does not run, and leaves a hole itself.

use super::tables::{Item, Tables, contains};
use super::{Caller, Step, TopDown, TopDownMachine};
use crate::Span;
use crate::parser::{Context, END, ERROR};
use crate::parser::{lookahead::Lookahead, recovery::Recover};
use crate::source::Source;
use alloc::vec::Vec;

#[derive(Debug, Default)]
pub(super) struct PanicMode {
    /// Their places on the stack, ascending.
    holes: Vec<usize>,
    /// Whether the start symbol could have gone on where the last reported error was.
    pub could_go_on: bool,
    /// Whether a value of the start symbol was dropped, to look for errors in the input after it.
    has_restarted: bool,
}

impl PanicMode {
    #[inline(always)]
    pub fn has_holes(&self) -> bool {
        !self.holes.is_empty()
    }

    /// Whether a parse that has reached its end has a value to give.
    pub fn has_value(&self) -> bool {
        !self.has_holes() && !self.has_restarted
    }
}

impl<T> TopDown<T> {
    /// One step of panic mode: drops the lookahead, or gets past the symbol that is due.
    pub(super) fn panic_step<M: TopDownMachine<Token = T>>(
        &mut self,
        cx: &mut Context<M, impl Source<M, T>>,
    ) {
        if self.queue.give_back_all(&mut self.lookahead, cx.source) {
            let (_, stops) =
                self.follows
                    .ahead(cx.machine.tables(), &mut self.callers, self.position);
            let parser = &mut |kind| contains(stops, kind);
            self.lookahead = Lookahead::new::<M>(cx.source.next_asking(cx.machine, parser));
        }
        let (tables, position, kind) = (cx.machine.tables(), self.position, self.lookahead.kind);
        let item = tables.items[position];
        if item == Item::Token(END as u32) && self.callers.is_empty() {
            return self.pass_trailing_token(cx);
        }
        if !contains(
            self.follows.ahead(tables, &mut self.callers, position).1,
            kind,
        ) {
            return self.skip(cx);
        }
        let empty = match item {
            Item::Call(choice) | Item::Loop(choice) => tables.choices[choice as usize].empty,
            _ => None,
        };
        let symbol = tables.symbol(position).unwrap_or(ERROR);
        if let Some(target) = empty {
            cx.machine
                .observe(Step::Expand(target as usize), position, &self.callers);
            self.callers
                .extend(matches!(item, Item::Call(_)).then(|| Caller::at(position)));
            self.position = target as usize;
        } else {
            cx.machine.observe(Step::Omit, position, &self.callers);
            let start = cx.source.span().start;
            self.push_missing(symbol, Span::new(start, start), cx.machine);
            self.position += 1;
        }
    }

    /// A stray closing bracket can end the start symbol early. The rest is still worth parsing.
    fn pass_trailing_token<M: TopDownMachine<Token = T>>(
        &mut self,
        cx: &mut Context<M, impl Source<M, T>>,
    ) {
        let (tables, kind) = (cx.machine.tables(), self.lookahead.kind);
        if self.resume_loop(tables, kind) {
            return;
        }
        if !self.panic.could_go_on || !tables.starts_with(self.position - 1, kind) {
            return self.skip(cx);
        }
        self.position -= 1;
        let start = tables.symbol(self.position).unwrap_or(ERROR);
        if tables.has_value[start] {
            self.panic.has_restarted = true;
            self.discard(start, cx.machine);
        }
    }

    /// Goes back into the loop of the nonterminal just parsed, if `kind` continues it.
    pub(super) fn resume_loop(&mut self, tables: &Tables<'_>, kind: usize) -> bool {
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

    /// Completes a rule without its action, if that would reach a hole. A left-recursive rule then
    /// keeps the value that it started with, so a list loses only its bad element.
    #[cold]
    pub(super) fn reduce_around_holes<M: TopDownMachine>(
        &mut self,
        number: usize,
        machine: &mut M,
    ) -> bool {
        let rule = machine.tables().rules[number];
        let reach = self
            .stack
            .height
            .saturating_sub((rule.length + rule.context) as usize);
        if self.panic.holes.last().is_none_or(|&hole| hole < reach) {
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
            self.push_missing(rule.lhs as usize, span, machine);
        }
        true
    }

    /// Pushes a symbol that was not parsed.
    pub(super) fn push_missing<M: TopDownMachine>(
        &mut self,
        symbol: usize,
        span: Span,
        machine: &mut M,
    ) {
        if machine.tables().has_value[symbol] {
            self.panic.holes.push(self.stack.height);
        }
        _ = self.stack.push(0, Some(span));
        machine.omit(span);
    }

    /// Pops the top symbol, with its value unless it is a hole.
    pub(super) fn discard<M: TopDownMachine>(&mut self, symbol: usize, machine: &mut M) {
        self.stack.pop();
        let hole = self.panic.holes.pop_if(|hole| *hole == self.stack.height);
        if hole.is_none() {
            machine.discard(symbol);
        }
    }
}
