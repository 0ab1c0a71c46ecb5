//! The LR engine: a tight loop over packed tables.
//!
//! The loop is generic over the generated machine, so the lexer and the actions are inlined into it.
//! It handles only input that fits, and stops with a [`Halt`] at anything else. A small grammar also
//! has direct code, which runs first and keeps the same stack; once that has stopped, as at an
//! error, the tables do the rest of the parse.

mod diagnose;
mod expects;
pub mod glr;
mod panic_mode;
mod recover;
mod simulate;
pub mod tables;

use crate::parser::control::Control;
use crate::parser::lookahead::{Lookahead, UNREAD};
use crate::parser::loop_guard::LoopGuard;
use crate::parser::recovery;
use crate::parser::repair::queue::Queue;
use crate::parser::stack::Stack;
use crate::parser::{Context, END, Engine, Halt, Machine, Outcome, UNDEFINED};
use crate::source::Source;
use alloc::boxed::Box;
use core::cell::OnceCell;
use core::mem;
use glr::{Split, ask::alternative_for, forks::Forks, shared::Sharing};
use simulate::Simulator;
use tables::{Entry, Step, Tables};

/// A [`Machine`] with LR tables.
pub trait LrMachine: Machine {
    /// The type of the tables' entries.
    type Entry: Entry;

    /// `parse.recovery repair`.
    const REPAIRS: bool = false;
    /// `parse.lac full`.
    const CORRECTS_LOOKAHEAD: bool = false;
    /// Whether the grammar is one of the few whose tables could reduce for ever.
    const MAY_SPIN: bool = true;
    /// Whether some action can leave a request in the [`Control`].
    const INTERRUPTS: bool = false;

    /// Whether it is a GLR parser. Only then are [`Self::forks`] and the methods after it called.
    const SPLITS: bool = false;
    /// Whether the grammar has a `%?{ }`.
    const HAS_PREDICATES: bool = false;

    /// The tables, if the lexer asks the parser. As constants they answer in a third of the instructions.
    const TABLES: Option<&'static Tables<'static, Self::Entry>> = None;

    /// The tables.
    fn tables<'t>(&self) -> &'t Tables<'t, Self::Entry>
    where
        Self: 't;

    /// What the open rules of each state still lack, if recovery completes them.
    fn exits<'t>(&self) -> &'t [Self::Entry]
    where
        Self: 't,
    {
        &[]
    }

    /// Whether a token of this kind is tried on the stack before any reduction on it.
    #[inline(always)]
    fn checks(&self, _kind: usize) -> bool {
        false
    }

    /// Reduces by `code` in `state`, and gives the code to go on with.
    #[inline(always)]
    fn reduce(
        &mut self,
        code: usize,
        state: usize,
        stack: &mut Stack,
        _: &mut Control,
    ) -> Result<usize, Halt> {
        self.reduce_by_table(code, state, stack)
    }

    /// [`Self::reduce`] for a rule that does nothing with values.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn reduce_by_table(
        &mut self,
        code: usize,
        state: usize,
        stack: &mut Stack,
    ) -> Result<usize, Halt> {
        if self.tables().accepts(code) {
            return Err(Halt::Accept);
        }
        let reduction = self.tables().reduction(code);
        self.go_to(
            reduction.rule,
            reduction.length,
            reduction.nonterminal,
            state,
            stack,
        )
    }

    /// The part of a reduction that comes after its action.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn go_to(
        &mut self,
        rule: usize,
        length: usize,
        nonterminal: usize,
        state: usize,
        stack: &mut Stack,
    ) -> Result<usize, Halt> {
        let origin = match length {
            0 if Self::SPLITS && !Self::TRACKS_SPANS && stack.push_placeholder(state) => state,
            0 if stack.push_empty(state, Self::TRACKS_SPANS) => state,
            0 => return Err(Halt::TooDeep),
            _ => stack.merge(
                length,
                Self::TRACKS_SPANS || Self::SPLITS && self.forks().can_start_empty(rule),
            ),
        };
        self.reduced(rule);
        Ok(self.tables().gotos.get(origin, nonterminal))
    }

    /// The tables of a parse that has split.
    fn forks<'t>(&self) -> &'t Forks<'t, Self::Entry>
    where
        Self: 't,
    {
        unreachable!("only a GLR parser splits")
    }

    /// Stores the top value, which is that of `symbol`, or brings one back. Gives its slot.
    fn share(&mut self, _symbol: usize, _: Sharing) -> usize {
        0
    }

    /// Makes one of the top two values by a rule's `%merge`. The upper one is the first argument.
    fn merge(&mut self, _rule: usize) {}

    /// Runs the predicate that is the action of `rule`, and does not reduce.
    fn holds(&mut self, _rule: usize, _: &Stack, _: &mut Control) -> bool {
        true
    }

    /// Moves the value of a token that a predicate can read to its stack, or else back from there.
    fn exchange(&mut self, _kind: usize, _token: &mut Option<Self::Token>) {}

    /// Parses from the start with states that are code, until anything unusual happens. The tables
    /// take over from there, with the same stack.
    #[inline(always)]
    fn run_directly<S: Source<Self, Self::Token>>(
        &mut self,
        _: &mut Registers<Self::Token>,
        _: &mut S,
        _: &mut Control,
    ) -> Option<Halt> {
        None
    }

    /// [`Self::run_directly`] from any state that reads a token, after a split.
    #[inline(always)]
    fn resume_directly<S: Source<Self, Self::Token>>(
        &mut self,
        _: &mut Registers<Self::Token>,
        _: &mut S,
        _: &mut Control,
    ) -> Option<Halt> {
        None
    }
}

/// Where an LR parse stands.
#[derive(Debug)]
pub struct Registers<T> {
    /// The code of the top state.
    pub state: usize,
    /// The symbols under it.
    pub stack: Stack,
    /// The lookahead, if one was read.
    pub lookahead: Lookahead<T>,
    /// Under GLR, another token that the lookahead's text can be.
    alternative: Option<T>,
}

impl<T> Registers<T> {
    /// The code of the state in which direct code starts.
    #[inline(always)]
    pub fn state(&self) -> usize {
        self.state
    }

    /// The symbols, for direct code.
    #[inline(always)]
    pub fn stack(&mut self) -> &mut Stack {
        &mut self.stack
    }

    /// Notes where direct code has stopped.
    #[inline(always)]
    pub fn stop(&mut self, state: usize, lookahead: Lookahead<T>) {
        (self.state, self.lookahead) = (state, lookahead);
    }
}

/// The LR engine, over tokens of type `T`.
#[derive(Debug)]
pub struct Lr<T> {
    registers: Registers<T>,
    has_started: bool,
    guard: LoopGuard,
    /// The steps spent on expected tokens.
    diagnosis_steps: usize,
    queue: Queue<T>,
    has_error_rules: OnceCell<bool>,
    split: Option<Box<Split<T>>>,
}

impl<M: LrMachine> Engine<M> for Lr<M::Token> {
    fn new(machine: &M, start: usize) -> Self {
        let state = machine.tables().starts[start].get();
        let registers = Registers {
            state,
            stack: Stack::default(),
            lookahead: Lookahead::default(),
            alternative: None,
        };
        Self {
            registers,
            has_started: false,
            guard: LoopGuard::FRESH,
            diagnosis_steps: 0,
            queue: Queue::new(),
            has_error_rules: OnceCell::new(),
            split: None,
        }
    }

    fn run(&mut self, cx: &mut Context<M, impl Source<M, M::Token>>) -> Outcome {
        self.registers.stack.limit = cx.control.max_depth;
        let mut halt = None;
        // At the limit on depth, direct code leaves a stack that cannot be completed.
        let needs_tables =
            M::KEEPS_WHOLE && (cx.control.max_depth.is_some() || cx.control.holes.has_stopped);
        if !mem::replace(&mut self.has_started, true) && !cx.source.can_wait() && !needs_tables {
            halt = (cx.machine).run_directly(&mut self.registers, cx.source, cx.control);
        }
        recovery::run(self, halt, cx)
    }

    fn accepts(&self, machine: &M, kind: usize) -> bool {
        if M::SPLITS {
            return self.accepts_on_any_stack(machine, kind);
        }
        let Registers { state, stack, .. } = &self.registers;
        expects::can_take::<M>(machine.tables(), stack, *state, kind)
    }
}

impl<T> Lr<T> {
    /// The lexer and the actions are inlined into it, once each.
    #[inline(never)]
    fn inner_loop<M: LrMachine<Token = T>, S: Source<M, T>>(
        &mut self,
        machine: &mut M,
        source: &mut S,
        control: &mut Control,
        ends_shifted: &mut usize,
    ) -> Halt {
        let Self {
            registers, queue, ..
        } = self;
        let (mut state, stack) = (registers.state, &mut registers.stack);
        let Lookahead {
            mut kind,
            mut token,
        } = mem::take(&mut registers.lookahead);
        let (mut guard, mut is_checked) = (self.guard, false);
        // Only recovery fills the queue, and only that and its tokens make holes.
        let has_queue = (M::REPAIRS || M::KEEPS_WHOLE) && queue.is_in_use();
        let has_holes = M::KEEPS_WHOLE && (has_queue || control.holes.exist());
        let halt = loop {
            if M::MAY_SPIN && guard.is_looping(stack.height) {
                break Halt::Looping;
            }
            let mut code = state;
            if state < machine.tables().reading {
                if kind == UNREAD {
                    let queued = if has_queue && queue.is_in_use() {
                        queue.next(machine)
                    } else {
                        None
                    };
                    Lookahead { kind, token } = match queued {
                        Some(lookahead) => lookahead,
                        None if source.is_waiting() => break Halt::Waiting,
                        None => Lookahead::new::<M>(stack.read(state, machine, source)),
                    };
                    stack.mark(state);
                    if kind == UNDEFINED && !(has_queue && queue.is_in_use()) {
                        break Halt::LexicalError;
                    }
                    if M::SPLITS && S::REREADS && source.can_unread(1) && !queue.is_in_use() {
                        let mut read = Lookahead { kind, token };
                        let other = alternative_for((stack, state), &mut read, machine, source);
                        (kind, token, registers.alternative) = (read.kind, read.token, other);
                        if registers.alternative.is_some() {
                            break Halt::Unexpected;
                        }
                    }
                    is_checked = false;
                }
                if M::CORRECTS_LOOKAHEAD
                    && !mem::replace(&mut is_checked, true)
                    && !Simulator::new(machine.tables(), stack).accepts(state, kind)
                {
                    break Halt::Unexpected;
                }
                if machine.checks(kind)
                    && !passes::<M>(machine.tables(), stack, (state, kind), &mut is_checked)
                {
                    break Halt::Unexpected;
                }
                let tables = machine.tables();
                let mut step = tables.step(state, kind);
                if !tables.chains.entries.is_empty()
                    && let Step::Chain(chain) = step
                    && !(M::SPLITS && tables.is_fork(chain))
                {
                    state = tables.chains.get(chain, stack.merge(1, false));
                    step = tables.step(state, kind);
                }
                match step {
                    Step::Shift(target) => {
                        let span = if has_queue {
                            queue.span(source)
                        } else {
                            source.span()
                        };
                        if !stack.push(state, (M::TRACKS_SPANS || M::SPLITS).then_some(span)) {
                            break Halt::TooDeep;
                        }
                        if has_queue && queue.is_made_up() {
                            (control.holes).make_up(
                                kind,
                                token.is_some(),
                                stack.height - 1,
                                machine,
                            );
                        }
                        machine.shift(kind, token.take(), span);
                        control.shifts += 1;
                        match M::MAY_SPIN && kind == END {
                            true => *ends_shifted += 1,
                            false => guard = LoopGuard::FRESH,
                        }
                        (state, kind) = (target, UNREAD);
                        continue;
                    }
                    Step::Reduce(reduction) => code = reduction,
                    Step::Error | Step::Chain(_) => break Halt::Unexpected,
                }
            }
            if M::READS_LOOKAHEAD {
                machine.swap_lookahead(kind, &mut token, queue.span(source));
            }
            let is_bare = has_holes
                && control.holes.exist()
                && !machine.tables().accepts(code)
                && (control.holes).skips_action(
                    machine.tables().reduction(code).rule,
                    stack.height,
                    machine,
                );
            let reduced = match is_bare {
                true => machine.reduce_by_table(code, state, stack),
                false => machine.reduce(code, state, stack, control),
            };
            if M::READS_LOOKAHEAD {
                machine.swap_lookahead(kind, &mut token, queue.span(source));
            }
            match reduced {
                Ok(next) => state = next,
                Err(halt) => break halt,
            }
            if M::INTERRUPTS && control.interrupts() {
                break Halt::Interrupted;
            }
        };
        registers.stop(state, Lookahead { kind, token });
        // An action that only calls `yyerror` must not hide a loop.
        if M::MAY_SPIN {
            let is_reduced =
                M::KEEPS_WHOLE && machine.keeps_whole() && matches!(halt, Halt::Failed(..));
            let goes_on = (is_reduced || matches!(halt, Halt::Interrupted))
                && (!control.clears_lookahead || matches!(kind, END | UNREAD));
            self.guard = if goes_on { guard } else { LoopGuard::FRESH };
        }
        halt
    }
}

/// Tries a lookahead on the stack, once. As a call, it costs other kinds of token only one branch.
#[cold]
#[inline(never)]
fn passes<M: LrMachine>(
    tables: &Tables<'_, M::Entry>,
    stack: &Stack,
    (state, kind): (usize, usize),
    is_checked: &mut bool,
) -> bool {
    mem::replace(is_checked, true) || expects::can_take::<M>(tables, stack, state, kind)
}
