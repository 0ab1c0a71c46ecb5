//! Reads a token for the LR engine, and answers what the lexer asks meanwhile.
//!
//! Most tokens come with no question, and [`read_with`] builds no [`Waiting`] for them.

use super::LrMachine;
use super::simulate::Simulator;
use super::tables::{Entry, Step, Tables};
use crate::parser::expects::{Expects, read_with};
use crate::parser::stack::{Frame, Stack};
use crate::source::{Scanned, Source};
use alloc::boxed::Box;

const NEAR_REDUCTIONS: usize = 12;

struct Waiting<'s, 'a, E> {
    tables: &'a Tables<'a, E>,
    stack: &'a Stack,
    state: usize,
    /// Once a token is assumed.
    simulator: &'s mut Option<Box<Simulator<'a, E>>>,
}

impl<E: Entry> Expects for Waiting<'_, '_, E> {
    #[inline(always)]
    fn expects(&mut self, kind: usize) -> bool {
        match self.simulator {
            Some(simulator) => simulator.expects(kind),
            None => can_take_inline(self.tables, self.stack, self.state, kind),
        }
    }

    #[inline(always)]
    fn assume(&mut self, kind: usize) {
        let start = || {
            let mut simulator = Box::new(Simulator::new(self.tables, self.stack));
            simulator.waiting_in([simulator.start(self.state)]);
            simulator
        };
        self.simulator.get_or_insert_with(start).assume(kind);
    }

    #[inline(always)]
    fn retract(&mut self) {
        *self.simulator = None;
    }
}

/// Whether a token of this kind can be shifted in `state`, if only after reductions.
#[inline(never)]
pub(super) fn can_take<E: Entry>(
    tables: &Tables<'_, E>,
    stack: &Stack,
    state: usize,
    kind: usize,
) -> bool {
    can_take_inline(tables, stack, state, kind)
}

/// Where the tables are constants, this takes a third of the instructions.
#[cfg_attr(not(debug_assertions), inline(always))]
fn can_take_inline<E: Entry>(
    tables: &Tables<'_, E>,
    stack: &Stack,
    state: usize,
    kind: usize,
) -> bool {
    // Most answers need only a few reductions, and no simulator. `added` is the frame of an empty rule.
    let (mut frames, mut added, mut top) = (stack.live(), None, state);
    let below = |frames: &[Frame], added: Option<usize>| {
        added.unwrap_or_else(|| frames[frames.len() - 1].state as usize)
    };
    for _ in 0..NEAR_REDUCTIONS {
        top = match tables.step(top, kind) {
            Step::Shift(_) => return true,
            Step::Error => return false,
            Step::Chain(it) if !tables.is_fork(it) => tables.chains.get(it, below(frames, added)),
            Step::Reduce(code) if !tables.accepts(code) => {
                let rule = tables.reduction(code);
                let height = frames.len() + usize::from(added.is_some());
                match rule.length {
                    0 if added.is_some() => break,
                    0 => added = Some(top),
                    1 => {}
                    length => (frames, added) = (&frames[..height + 1 - length], None),
                }
                tables.gotos.get(below(frames, added), rule.nonterminal)
            }
            _ => break,
        };
    }
    simulate(tables, stack, state, kind)
}

#[cold]
#[inline(never)]
fn simulate<E: Entry>(tables: &Tables<'_, E>, stack: &Stack, state: usize, kind: usize) -> bool {
    let mut simulator = Simulator::new(tables, stack);
    simulator.can_take(simulator.start(state), kind)
}

impl Stack {
    /// [`Source::next`] for a parser that is in `state`.
    #[inline(always)]
    pub fn read<M: LrMachine, S: Source<M, M::Token>>(
        &self,
        state: usize,
        machine: &mut M,
        source: &mut S,
    ) -> Scanned<M::Token> {
        if !S::ASKS {
            return source.next(machine);
        }
        read_with(machine, source, move |machine, source| {
            if M::SPLITS {
                return super::glr::ask::read(self, state, machine, source);
            }
            let mut parser = Waiting {
                tables: machine.tables(),
                stack: self,
                state,
                simulator: &mut None,
            };
            source.next_asking(machine, &mut parser)
        })
    }

    /// [`Self::read`] as a call, for where direct code can do without a copy of the lexer.
    #[inline(never)]
    pub fn call_read<M: LrMachine, S: Source<M, M::Token>>(
        &self,
        state: usize,
        machine: &mut M,
        source: &mut S,
    ) -> Scanned<M::Token> {
        self.read(state, machine, source)
    }
}
