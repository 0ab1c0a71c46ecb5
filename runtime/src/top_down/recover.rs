//! The LL(1) engine's moves in recovery. [`crate::parser::recovery`] decides when they are made.
//!
//! The engine's state is a position in a rule, so it pops a symbol by stepping back over it. It
//! cannot shift `error` at once either: rules may have to be entered first, so `error` stands in as
//! the lookahead until the inner loop takes it.

use super::tables::{Item, contains};
use super::{Step, TopDown, TopDownMachine, expects};
use crate::Span;
use crate::parser::control::Control;
use crate::parser::lookahead::{Lookahead, UNREAD};
use crate::parser::recovery::{Flow, Recover};
use crate::parser::repair::{self, Repair, line_end::rewind, queue::Queue};
use crate::parser::simulate::Simulator;
use crate::parser::stack::Stack;
use crate::parser::{Context, END, ERROR, Halt, Outcome};
use crate::source::Source;
use alloc::string::String;
use alloc::vec::Vec;
use core::{iter, mem};

impl<T, M: TopDownMachine<Token = T>> Recover<M> for TopDown<T> {
    fn run_tables(&mut self, cx: &mut Context<M, impl Source<M, T>>) -> Halt {
        self.inner_loop(
            cx.machine,
            cx.source,
            cx.control,
            &mut cx.history.ends_shifted,
        )
    }

    fn stack(&mut self) -> &mut Stack {
        &mut self.stack
    }

    fn lookahead(&mut self) -> &mut Lookahead<T> {
        &mut self.lookahead
    }

    fn queue(&mut self) -> &mut Queue<T> {
        &mut self.queue
    }

    fn depth_limit(&self, machine: &M, control: &Control) -> usize {
        control.max_depth.unwrap_or(machine.tables().max_nesting)
    }

    /// Panic mode rejects one token in many states, all for one error, so there they count as one.
    fn states(&self, machine: &M) -> (usize, impl Iterator<Item = usize>) {
        let depth = if self.uses_panic_mode(machine) {
            0
        } else {
            self.callers.len() + 1
        };
        let callers = self.callers.iter().rev().map(|it| it.position as usize);
        // Each rule of a left-recursive nonterminal ends in a copy of the same loop.
        let items = machine.tables().items;
        let top = match items[self.position] {
            Item::Loop(choice) => items.len() + choice as usize,
            _ => self.position,
        };
        (depth, iter::once(top).chain(callers).take(depth))
    }

    fn expected(&mut self, machine: &mut M, control: &Control) -> Vec<usize> {
        machine.observe(Step::Reject, self.position, &self.callers);
        let tokens = self.expected_set(machine.tables(), control);
        let expected = machine.names().select(&mut |kind| contains(&tokens, kind));
        self.panic.could_go_on = expected != [END];
        expected
    }

    fn visit_places(
        &mut self,
        machine: &M,
        control: &Control,
        _: &[usize],
        visit: &mut dyn FnMut(usize),
    ) {
        self.visit_choices(machine.tables(), super::token_number(control), visit);
    }

    fn pop_rule(&mut self, length: usize, machine: &M) {
        self.stack.height -= length;
        if !self.uses_panic_mode(machine)
            && let Some(caller) = self.callers.pop()
        {
            self.position = caller.position as usize;
        }
    }

    /// The input fits, so in panic mode nothing is dropped.
    fn omit_rule(&mut self, span: Span, machine: &mut M) -> bool {
        if !self.uses_panic_mode(machine) {
            return false;
        }
        let tables = machine.tables();
        let lhs = tables.rules[tables.rule_at(self.position)].lhs;
        self.push_missing(lhs as usize, span, machine);
        self.position += 1;
        true
    }

    fn uses_panic_mode(&self, machine: &M) -> bool {
        !machine.tables().has_error_rules
    }

    fn panic_mode(&mut self, _: bool, cx: &mut Context<M, impl Source<M, T>>) -> Flow {
        self.panic_step(cx);
        Flow::Continue(())
    }

    fn takes_error(&self, machine: &M) -> bool {
        machine.tables().starts_with(self.position, ERROR)
    }

    fn back_up(&mut self, machine: &mut M) -> Flow {
        let tables = machine.tables();
        let rule = tables.rules[tables.rule_at(self.position)];
        let is_finished = matches!(tables.items[self.position], Item::Loop(_) | Item::Return);
        let popped = if is_finished || (self.position == rule.start as usize && !rule.repeats) {
            let Some(caller) = self.callers.pop() else {
                return Flow::Break(Outcome::Failed);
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
            self.discard(symbol, machine);
        }
        Flow::Continue(())
    }

    fn read_after_error(&mut self, cx: &mut Context<M, impl Source<M, T>>) {
        let depth = self.callers.len();
        let position = expects::pass_error(cx.machine.tables(), &mut self.callers, self.position);
        let (inner, open) = (self.callers.len(), (&mut self.follows, &mut self.callers));
        let scanned = expects::read(cx.machine, cx.source, open, inner, Some(position));
        self.lookahead = Lookahead::new::<M>(scanned);
        self.callers.truncate(depth);
    }

    fn shift_error(&mut self, span: Span, _: &mut M) -> bool {
        self.pending_error = Some((mem::replace(&mut self.lookahead.kind, ERROR), span));
        true
    }

    fn skip(&mut self, cx: &mut Context<M, impl Source<M, T>>) {
        if self.pending_error.is_some() {
            return;
        }
        if !matches!(self.lookahead.kind, END | UNREAD) {
            cx.machine.observe(Step::Skip, self.position, &self.callers);
        }
        (self.lookahead).skip(self.queue.span(cx.source), cx.machine, cx.control);
    }

    fn repair(
        &mut self,
        keyword: Option<usize>,
        cx: &mut Context<M, impl Source<M, T>>,
    ) -> Option<String> {
        if !M::KEEPS_WHOLE || !cx.machine.keeps_whole() {
            return None;
        }
        let rewound = rewind(self, cx).unwrap_or_default();
        let floor = repair::floor(self.lookahead.kind, self.callers.len(), cx);
        let mut callers = Stack::default();
        for caller in &self.callers[floor..] {
            _ = callers.push(caller.position as usize, None);
        }
        let mut simulator = Simulator::new(cx.machine.lasting_tables()?, &callers);
        simulator.work = callers.height;
        let repair = Repair {
            simulator,
            state: self.position,
            exits: cx.machine.exits(),
            lookahead: &mut self.lookahead,
            queue: &mut self.queue,
            keyword,
            has_error_rules: false,
            rewound,
        };
        repair.run(cx).map(|_| String::new())
    }
}
