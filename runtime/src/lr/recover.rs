//! The LR engine's moves in recovery. [`crate::parser::recovery`] decides when they are made.

use super::simulate::Simulator;
use super::tables::{Entry, Step};
use super::{Lr, LrMachine, Registers};
use crate::parser::control::Control;
use crate::parser::lookahead::Lookahead;
use crate::parser::recovery::{Flow, Recover};
use crate::parser::repair::{self, Repair, line_end::rewind, queue::Queue};
use crate::parser::stack::Stack;
use crate::parser::{Context, ERROR, Halt, Outcome, only_if};
use crate::source::Source;
use crate::{Error, Span};
use alloc::string::String;
use alloc::vec::Vec;
use core::{iter, mem};

impl<T, M: LrMachine<Token = T>> Recover<M> for Lr<T> {
    fn run_tables(&mut self, cx: &mut Context<M, impl Source<M, T>>) -> Halt {
        if let Some(run) = const { only_if(M::SPLITS, Self::run_splitting as fn(_, _) -> _) } {
            return run(self, cx);
        }
        self.inner_loop(
            cx.machine,
            cx.source,
            cx.control,
            &mut cx.history.ends_shifted,
        )
    }

    fn stack(&mut self) -> &mut Stack {
        &mut self.registers.stack
    }

    fn lookahead(&mut self) -> &mut Lookahead<T> {
        &mut self.registers.lookahead
    }

    fn queue(&mut self) -> &mut Queue<T> {
        &mut self.queue
    }

    fn depth_limit(&self, _: &M, control: &Control) -> usize {
        control.max_depth.unwrap_or(usize::MAX)
    }

    fn states(&self, _: &M) -> (usize, impl Iterator<Item = usize>) {
        let frames = self.registers.stack.live();
        let below = frames.iter().rev().map(|frame| frame.state as usize);
        (frames.len(), iter::once(self.registers.state).chain(below))
    }

    fn expected(&mut self, machine: &mut M, control: &Control) -> Vec<usize> {
        let of_all_stacks = self.split.as_mut().and_then(|split| split.expected.take());
        of_all_stacks.unwrap_or_else(|| self.expected_tokens(machine, control))
    }

    fn visit_places(
        &mut self,
        machine: &M,
        _: &Control,
        expected: &[usize],
        visit: &mut dyn FnMut(usize),
    ) {
        self.visit_states(machine.tables(), expected, visit);
    }

    fn pop_rule(&mut self, length: usize, _: &M) {
        let registers = &mut self.registers;
        for _ in 0..length {
            registers.state = registers.stack.pop().unwrap_or(registers.state);
        }
    }

    fn uses_panic_mode(&self, machine: &M) -> bool {
        let takes_error = |state| after_error(machine, state).is_some();
        // Most such grammars have no `error` rule, and then a deep stack need not be searched.
        M::REPAIRS && !(self.has_error_rules(machine) && self.states(machine).1.any(takes_error))
    }

    fn panic_mode(&mut self, is_circling: bool, cx: &mut Context<M, impl Source<M, T>>) -> Flow {
        match const { only_if(M::REPAIRS, Self::resynchronize as fn(_, _, _) -> _) } {
            Some(resynchronize) => resynchronize(self, is_circling, cx),
            None => Flow::Break(Outcome::Failed),
        }
    }

    fn takes_error(&self, machine: &M) -> bool {
        after_error(machine, self.registers.state).is_some()
    }

    fn back_up(&mut self, machine: &mut M) -> Flow {
        let Some(below) = self.registers.stack.pop() else {
            return Flow::Break(Outcome::Failed);
        };
        let top = mem::replace(&mut self.registers.state, below);
        // Only a parse that has stopped pops a state with no symbol, and it needs no values.
        machine.discard(
            machine
                .tables()
                .symbols
                .get(top)
                .map_or(ERROR, |it| it.get()),
        );
        Flow::Continue(())
    }

    fn read_after_error(&mut self, cx: &mut Context<M, impl Source<M, T>>) {
        let Registers {
            state,
            stack,
            lookahead,
            ..
        } = &mut self.registers;
        let target = after_error(cx.machine, *state).filter(|_| stack.push(*state, None));
        *lookahead =
            Lookahead::new::<M>(stack.call_read(target.unwrap_or(*state), cx.machine, cx.source));
        target.and_then(|_| stack.pop());
    }

    fn shift_error(&mut self, span: Span, machine: &mut M) -> bool {
        let registers = &mut self.registers;
        let target = after_error(machine, registers.state);
        let Some(target) = target.filter(|_| registers.stack.push(registers.state, Some(span)))
        else {
            return false;
        };
        machine.shift(ERROR, None, span);
        registers.state = target;
        registers.stack.mark(target);
        true
    }

    fn skip(&mut self, cx: &mut Context<M, impl Source<M, T>>) {
        let span = self.queue.span(cx.source);
        self.registers.lookahead.skip(span, cx.machine, cx.control);
    }

    fn advise<S>(
        &mut self,
        error: &mut Error,
        expected: &[usize],
        cx: &mut Context<M, S>,
    ) -> Option<usize> {
        self.find_misspelling(error, expected, cx.machine, cx.log.text)
    }

    fn repair(
        &mut self,
        keyword: Option<usize>,
        cx: &mut Context<M, impl Source<M, T>>,
    ) -> Option<String> {
        let edit = const { only_if(M::REPAIRS || M::KEEPS_WHOLE, Self::edit as fn(_, _, _) -> _) };
        edit?(self, keyword, cx)
    }
}

impl<T> Lr<T> {
    /// [`Recover::repair`], for a parser that does repair.
    fn edit<M: LrMachine<Token = T>>(
        &mut self,
        keyword: Option<usize>,
        cx: &mut Context<M, impl Source<M, T>>,
    ) -> Option<String> {
        // Once a rule has taken the end of input, insertions could be asked for without end.
        let keeps_whole = M::KEEPS_WHOLE && cx.machine.keeps_whole();
        if !keeps_whole && (!M::REPAIRS || cx.history.ends_shifted > 0) {
            return None;
        }
        let has_error_rules = !keeps_whole && self.has_error_rules(cx.machine);
        let rewound = (M::KEEPS_WHOLE && !M::SPLITS).then(|| rewind(self, cx));
        let Registers {
            state,
            stack,
            lookahead,
            ..
        } = &mut self.registers;
        let (mut simulator, exits) = (
            Simulator::new(cx.machine.tables(), stack),
            cx.machine.exits(),
        );
        let floor = repair::floor(lookahead.kind, stack.height, cx);
        simulator.floor = if exits.is_empty() { 0 } else { floor };
        let (state, queue) = (*state, &mut self.queue);
        let edits = Repair {
            simulator,
            state,
            exits,
            lookahead,
            queue,
            keyword,
            has_error_rules,
            rewound: rewound.flatten().unwrap_or_default(),
        }
        .run(cx)?;
        Some(if M::REPAIRS { edits } else { String::new() })
    }

    fn has_error_rules(&self, machine: &impl LrMachine) -> bool {
        let takes_error = |state| after_error(machine, state).is_some();
        *(self.has_error_rules).get_or_init(|| (0..machine.tables().reading).any(takes_error))
    }
}

/// The state that `error` is shifted to.
fn after_error(machine: &impl LrMachine, state: usize) -> Option<usize> {
    match machine.tables().step(state, ERROR) {
        Step::Shift(target) => Some(target),
        _ => None,
    }
}
