//! The LR engine: a tight loop over the tables, and recovery around it.

mod diagnose;
pub mod lookahead;
mod mend;
pub(crate) mod probe;
mod recover;
mod repair;
pub mod tables;

use crate::Span;
use crate::parser::control::Control;
use crate::parser::log::Log;
use crate::parser::stack::Stack;
use crate::parser::{END, Engine, Halt, Machine, Outcome};
use crate::source::Source;
use core::mem;
use lookahead::{Lookahead, Queue, UNREAD};
use probe::Prober;
use tables::{Entry, Step, Tables};

/// Tables that reduce this often without reading or shrinking the stack will never stop.
const MOST_IDLE_STEPS: usize = 1 << 16;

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

    /// The tables.
    fn tables<'t>(&self) -> &'t Tables<'t, Self::Entry>
    where
        Self: 't;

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
            0 if stack.push_empty(state, Self::TRACKS_SPANS) => state,
            0 => return Err(Halt::TooDeep),
            _ => stack.merge(length, Self::TRACKS_SPANS),
        };
        self.reduced(rule);
        Ok(self.tables().gotos.get(origin, nonterminal))
    }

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
}

/// The LR engine, over tokens of type `T`.
#[derive(Debug)]
pub struct Lr<T> {
    registers: Registers<T>,
    queue: Queue<T>,
    is_fresh: bool,
    history: recover::History,
}

impl<M: LrMachine> Engine<M> for Lr<M::Token> {
    fn new(machine: &M, start: usize) -> Self {
        let state = machine.tables().starts[start].get();
        let registers = Registers {
            state,
            stack: Stack::default(),
            lookahead: Lookahead::default(),
        };
        Self {
            registers,
            queue: Queue::new(),
            is_fresh: true,
            history: recover::History::default(),
        }
    }

    fn run(
        &mut self,
        machine: &mut M,
        source: &mut impl Source<M, M::Token>,
        control: &mut Control,
        log: &mut Log<'_>,
    ) -> Outcome {
        self.registers.stack.limit = control.max_depth;
        let mut direct_halt = None;
        if mem::take(&mut self.is_fresh) && !source.can_wait() {
            direct_halt = machine.run_directly(&mut self.registers, source, control);
        }
        loop {
            let halt = direct_halt
                .take()
                .unwrap_or_else(|| self.run_tables(machine, source, control));
            match self.handle(halt, machine, source, control, log) {
                Some(outcome) => return outcome,
                None if log.is_full() => return Outcome::Failed,
                None => {}
            }
        }
    }

    fn accepts(&self, machine: &M, kind: usize) -> bool {
        let Registers { state, stack, .. } = &self.registers;
        let mut prober = Prober::new(machine.tables(), stack.live());
        if kind == END {
            prober.can_end(*state)
        } else {
            prober.accepts(*state, kind)
        }
    }
}

impl<T> Lr<T> {
    /// The inner loop. The lexer and the actions are inlined into it, once each.
    #[inline(never)]
    fn run_tables<M: LrMachine<Token = T>>(
        &mut self,
        machine: &mut M,
        source: &mut impl Source<M, T>,
        control: &mut Control,
    ) -> Halt {
        let Self {
            registers, queue, ..
        } = self;
        let (mut state, stack) = (registers.state, &mut registers.stack);
        let Lookahead {
            mut kind,
            mut token,
        } = mem::take(&mut registers.lookahead);
        let (mut idle_steps, mut lowest) = (0, stack.height);
        let mut is_checked = false;
        let halt = loop {
            if M::MAY_SPIN {
                (idle_steps, lowest) = if stack.height < lowest {
                    (0, stack.height)
                } else {
                    (idle_steps + 1, lowest)
                };
                if idle_steps > MOST_IDLE_STEPS {
                    break Halt::Spinning;
                }
            }
            let mut code = state;
            if state < machine.tables().reading {
                if kind == UNREAD {
                    let queued = if M::REPAIRS && queue.is_in_use() {
                        queue.next(machine)
                    } else {
                        None
                    };
                    Lookahead { kind, token } = match queued {
                        Some(lookahead) => lookahead,
                        None if source.is_waiting() => break Halt::Waiting,
                        None => Lookahead::new::<M>(source.next(machine)),
                    };
                    stack.mark(state);
                    is_checked = false;
                }
                if M::CORRECTS_LOOKAHEAD
                    && !mem::replace(&mut is_checked, true)
                    && !Prober::new(machine.tables(), stack.live()).accepts(state, kind)
                {
                    break Halt::Unexpected;
                }
                let tables = machine.tables();
                let mut step = tables.step(state, kind);
                if !tables.chains.entries.is_empty()
                    && let Step::Chain(chain) = step
                {
                    state = tables.chains.get(chain, stack.merge(1, false));
                    step = tables.step(state, kind);
                }
                match step {
                    Step::Shift(target) => {
                        let span = if M::REPAIRS {
                            queue.span(source)
                        } else {
                            source.span()
                        };
                        if !stack.push(state, M::TRACKS_SPANS.then_some(span)) {
                            break Halt::TooDeep;
                        }
                        machine.shift(kind, token.take(), span);
                        if kind != END || !M::MAY_SPIN {
                            control.shifts += 1;
                            (idle_steps, lowest) = (0, stack.height);
                        }
                        (state, kind) = (target, UNREAD);
                        continue;
                    }
                    Step::Reduce(reduction) => code = reduction,
                    Step::Error | Step::Chain(_) => break Halt::Unexpected,
                }
            }
            match machine.reduce(code, state, stack, control) {
                Ok(next) => state = next,
                Err(halt) => break halt,
            }
            if M::INTERRUPTS && control.interrupts() {
                break Halt::Interrupted;
            }
        };
        (registers.state, registers.lookahead) = (state, Lookahead { kind, token });
        halt
    }

    /// Drops the lookahead, unless it is the end of input or was not read.
    fn skip<M: Machine<Token = T>>(&mut self, span: Span, machine: &mut M, control: &mut Control) {
        let Lookahead { kind, .. } = mem::take(&mut self.registers.lookahead);
        if kind != END && kind != UNREAD {
            machine.skip(kind, span);
            control.skips += 1;
        }
    }
}
