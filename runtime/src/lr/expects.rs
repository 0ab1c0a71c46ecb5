//! Reads a token for the LR engine, and answers what the lexer asks meanwhile.
//!
//! Most questions are answered by the state alone, which in direct code is a constant, so that they cost nothing.

use super::LrMachine;
use super::glr::ask;
use super::simulate::Simulator;
use super::tables::{Entry, Step, Tables};
use crate::parser::expects::{Expects, apart, read_with};
use crate::parser::stack::{Frame, Stack};
use crate::source::{Scanned, Source};
use alloc::boxed::Box;

const NEAR_REDUCTIONS: usize = 12;

struct Waiting<'s, 'a, M: LrMachine> {
    tables: &'a Tables<'a, M::Entry>,
    stack: &'a Stack,
    state: usize,
    /// Once a token is assumed.
    simulator: &'s mut Option<Box<Simulator<'a, M::Entry>>>,
}

impl<M: LrMachine> Expects for Waiting<'_, '_, M> {
    #[inline(always)]
    fn expects(&mut self, kind: usize) -> bool {
        match self.simulator {
            Some(simulator) => simulator.expects(kind),
            None => can_take::<M>(self.tables, self.stack, self.state, kind),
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
pub(super) fn can_take<M: LrMachine>(
    tables: &Tables<'_, M::Entry>,
    stack: &Stack,
    state: usize,
    kind: usize,
) -> bool {
    let tables = M::TABLES.unwrap_or(tables);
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
        let (tables, forks) = (machine.tables(), M::SPLITS.then(|| machine.forks()));
        read_with(
            (machine, source, ()),
            #[inline(always)]
            move |(), kind| match (tables.step(state, kind), forks) {
                (Step::Shift(_), _) => true,
                (Step::Error, _) => false,
                (_, Some(forks)) if M::SPLITS => {
                    apart(move || ask::Stacks::single(forks, self, state).expects(kind))
                }
                _ => can_take::<M>(tables, self, state, kind),
            },
            move |machine, source, ()| {
                if M::SPLITS {
                    return ask::read(self, state, machine, source);
                }
                let mut parser = Waiting::<M> {
                    tables: machine.tables(),
                    stack: self,
                    state,
                    simulator: &mut None,
                };
                source.next_asking(machine, &mut parser)
            },
        )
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
