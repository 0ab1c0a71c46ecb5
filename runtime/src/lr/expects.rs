//! Reads a token for the LR engine, and answers what the lexer asks meanwhile.
//!
//! Most tokens come with no question, so [`Waiting`] is inlined, owns nothing, and lends no
//! function its address. That lets the compiler put off building it until there is a question.

use super::LrMachine;
use super::simulate::Simulator;
use super::tables::{Entry, Step, Tables};
use crate::parser::expects::Expects;
use crate::parser::stack::Stack;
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
            None => can_take(self.tables, self.stack, self.state, kind),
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
    // Most answers need only a few reductions that push nothing, and so no simulator.
    let (mut frames, mut top) = (stack.live(), state);
    for _ in 0..NEAR_REDUCTIONS {
        top = match (tables.step(top, kind), frames.last()) {
            (Step::Shift(_), _) => return true,
            (Step::Error, _) => return false,
            (Step::Chain(chain), Some(below)) if !tables.is_fork(chain) => {
                tables.chains.get(chain, below.state as usize)
            }
            (Step::Reduce(code), _)
                if !tables.accepts(code) && tables.reduction(code).length > 0 =>
            {
                let reduction = tables.reduction(code);
                frames = &frames[..frames.len() + 1 - reduction.length];
                tables.gotos.get(
                    frames[frames.len() - 1].state as usize,
                    reduction.nonterminal,
                )
            }
            _ => break,
        };
    }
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
        } else if M::SPLITS {
            return super::glr::ask::read(self, state, machine, source);
        }
        let mut parser = Waiting {
            tables: machine.tables(),
            stack: self,
            state,
            simulator: &mut None,
        };
        source.next_asking(machine, &mut parser)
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
