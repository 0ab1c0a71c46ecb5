//! GLR: the LR engine, which follows every action of a conflict.
//!
//! As in Elkhound (McPeak and Necula, 2004), plain LR runs while there is one stack. At a conflict the
//! parse *splits*: the [`graph`] takes over, tokens are put aside, and no action runs. Once one stack
//! is left, [`replay`] makes its moves, and LR goes on. So recovery only ever sees one stack: if all
//! of them fail, one is chosen for it.

mod ambiguity;
pub(super) mod ask;
mod branches;
mod failure;
mod forest;
pub mod forks;
mod graph;
mod moves;
mod nearest;
mod replay;
pub mod shared;
pub mod trees;

use super::tables::Step;
use super::{Lr, LrMachine};
use crate::fault::Fault;
use crate::parser::control::Control;
use crate::parser::lookahead::{Lookahead, UNREAD};
use crate::parser::stack::{Frame, Stack};
use crate::parser::{Context, END, Halt, Machine, UNDEFINED};
use crate::position::Locator;
use crate::source::Source;
use crate::{Error, ErrorKind, Position, Span};
use alloc::format;
use alloc::vec::Vec;
use ask::Stacks;
use branches::Branches;
use core::cell::RefCell;
use core::mem::{size_of, take};
use graph::{Graph, Id, View};
use moves::Mover;
use replay::{Buffers, replay};

/// A rule that takes the end of input more often than this does so for ever.
const MOST_ENDS: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Read,
    /// It has the same text as the token before, which is contextual.
    Alternative,
    MadeUp,
    /// A repair has deleted it.
    Dropped,
}

/// A token that waits for the stacks to rejoin.
#[derive(Debug)]
struct Deferred<T> {
    lookahead: Lookahead<T>,
    span: Span,
    position: Option<Position>,
    role: Role,
}

impl<T> Deferred<T> {
    fn is_primary(&self) -> bool {
        matches!(self.role, Role::Read | Role::MadeUp)
    }

    /// Its turn comes, and it is not shifted.
    fn pass(&self, machine: &mut impl Machine) {
        if self.role == Role::Dropped {
            machine.skip(self.lookahead.kind, self.span);
        }
    }
}

/// The state of a split. Its buffers serve one split after the other.
#[derive(Debug)]
pub(super) struct Split<T> {
    is_open: bool,
    /// A question changes it for a while.
    graph: RefCell<Graph>,
    tokens: Vec<Deferred<T>>,
    branches: Branches,
    buffers: Buffers,
    /// Whether the lookahead was read after the split.
    has_read: bool,
    /// What all the stacks would have taken, if they have just failed.
    pub expected: Option<Vec<usize>>,
}

impl<T> Default for Split<T> {
    fn default() -> Self {
        let (is_open, graph, tokens, branches, buffers, has_read, expected) = Default::default();
        Self {
            is_open,
            graph,
            tokens,
            branches,
            buffers,
            has_read,
            expected,
        }
    }
}

impl<T> Lr<T> {
    /// The inner loop of a GLR parser.
    pub(super) fn run_splitting<M: LrMachine<Token = T>>(
        &mut self,
        cx: &mut Context<M, impl Source<M, T>>,
    ) -> Halt {
        let mut split = self.split.take().unwrap_or_default();
        split.expected = None;
        let mut has_rejoined = false;
        let halt = loop {
            let forks = cx.machine.forks();
            // Tokens that a failed action left behind are in the queue, which plain LR does not read.
            let is_queued = !(M::REPAIRS || M::KEEPS_WHOLE) && self.queue.is_in_use();
            split.has_read &= split.is_open;
            if has_rejoined {
                cx.attend_source(self.queue.span(cx.source).start);
            }
            let is_single = !split.is_open && !forks.is_cyclic && !is_queued;
            cx.source.allow_pauses(is_single);
            if is_single {
                let halt = self.run_single(take(&mut has_rejoined), cx);
                if !matches!(halt, Halt::Unexpected) || self.is_at_error(cx.machine) {
                    break halt;
                }
                cx.source.allow_pauses(false);
                if self.follow_branches(&mut split, cx) {
                    match self.rejoin(&mut split, None, false, cx) {
                        Ok(()) => has_rejoined = true,
                        Err(halt) => break halt,
                    }
                    continue;
                }
            }
            if cx.history.ends_shifted > MOST_ENDS {
                break Halt::Looping;
            }
            if let Err(halt) = self.follow_all(&mut split, cx) {
                break halt;
            }
            has_rejoined = true;
        };
        self.split = Some(split);
        halt
    }

    /// Plain LR. Direct code counts no shifts, so it takes over only after a split has made progress.
    #[inline(always)]
    fn run_single<M: LrMachine<Token = T>>(
        &mut self,
        has_rejoined: bool,
        cx: &mut Context<M, impl Source<M, T>>,
    ) -> Halt {
        let (machine, source, control) = (&mut cx.machine, &mut cx.source, &mut cx.control);
        let is_unusual = control.is_recovering()
            || source.can_wait()
            || self.queue.is_in_use()
            || M::KEEPS_WHOLE && (control.holes.exist() || control.max_depth.is_some());
        if has_rejoined && !is_unusual {
            if let Some(halt) = machine.resume_directly(&mut self.registers, *source, control) {
                return halt;
            }
            let (state, kind) = (self.registers.state, self.registers.lookahead.kind);
            let tables = machine.tables();
            if kind == UNDEFINED {
                return Halt::LexicalError;
            } else if kind != UNREAD
                && matches!(tables.step(state, kind), Step::Chain(it) if tables.is_fork(it))
            {
                return Halt::Unexpected;
            }
        }
        self.inner_loop(*machine, *source, control, &mut cx.history.ends_shifted)
    }

    /// Parses with separate branches. True if one is left, and false if the graph has to take over.
    #[inline(always)]
    fn follow_branches<M: LrMachine<Token = T>, S: Source<M, T>>(
        &mut self,
        split: &mut Split<T>,
        cx: &mut Context<M, S>,
    ) -> bool {
        if M::HAS_PREDICATES || self.queue.is_in_use() || self.registers.alternative.is_some() {
            return false;
        }
        split.branches.start(self.registers.state);
        loop {
            let (stack, kind) = (&self.registers.stack, self.registers.lookahead.kind);
            let frames = &stack.frames[..stack.height];
            if kind == END || !split.branches.take(cx.machine, frames, kind) {
                return false;
            }
            self.defer(&mut split.tokens, cx);
            if split.branches.count == 1 {
                return true;
            } else if S::ASKS || cx.source.is_waiting() {
                return false;
            }
            split.has_read = true;
            self.registers.lookahead = Lookahead::new::<M>(cx.source.next(cx.machine));
        }
    }

    fn is_at_error(&self, machine: &impl LrMachine) -> bool {
        let (state, kind) = (self.registers.state, self.registers.lookahead.kind);
        self.registers.alternative.is_none() && machine.tables().step(state, kind) == Step::Error
    }

    /// Parses with the graph until one stack is left, and replays that.
    #[inline(never)]
    fn follow_all<M: LrMachine<Token = T>>(
        &mut self,
        split: &mut Split<T>,
        cx: &mut Context<M, impl Source<M, T>>,
    ) -> Result<(), Halt> {
        let forks = cx.machine.forks();
        if !split.is_open {
            if forks.tables.accepts(self.registers.state) {
                return Err(Halt::Accept);
            }
            split.is_open = true;
            let state = self.registers.state;
            self.work(split, cx, |graph, view, holds| {
                graph.start(view, state, holds)
            });
            for index in 0..split.tokens.len() {
                let kinds = [split.tokens[index].lookahead.kind, UNREAD];
                self.work(split, cx, |graph, view, holds| {
                    graph.read(view, kinds, holds);
                    graph.shift(index, index + 1);
                    graph.settle(view, holds);
                });
            }
        }
        let top = loop {
            if self.registers.lookahead.kind == UNREAD {
                self.read_for_all(split, cx)?;
            }
            let alternative = self.registers.alternative.as_ref().map_or(UNREAD, M::kind);
            let kinds = [self.registers.lookahead.kind, alternative];
            let before = split.graph.get_mut().point();
            self.work(split, cx, |graph, view, holds| {
                graph.read(view, kinds, holds)
            });
            let (graph, index) = (split.graph.get_mut(), split.tokens.len());
            if graph.size() + index * size_of::<Deferred<T>>() > forks.max_forest {
                let error = forest_limit(forks.max_forest, self.queue.span(cx.source));
                self.put_back(split, 0, cx);
                split.is_open = false;
                return Err(stop(error, cx));
            } else if graph.shifts.is_empty() {
                graph.retract(before);
                return Err(self.fail(split, cx));
            }
            self.defer(&mut split.tokens, cx);
            graph.shift(index, split.tokens.len());
            let first = graph.level;
            if forks.is_cyclic && graph.shifts.len() == 1 && graph.is_single(first) {
                break first;
            }
            self.work(split, cx, |graph, view, holds| graph.settle(view, holds));
            let graph = split.graph.get_mut();
            if let Some(end) = graph.accepted {
                break end;
            } else if let [top] = graph.readers[..]
                && !forks.is_cyclic
                && graph.is_single(top)
            {
                break top;
            }
        };
        self.rejoin(split, Some(&[top]), false, cx)
    }

    /// Lets the graph work, with the grammar's predicates.
    #[inline(always)]
    fn work<M: LrMachine<Token = T>, S: Source<M, T>>(
        &mut self,
        split: &mut Split<T>,
        cx: &mut Context<M, S>,
        step: impl FnOnce(&mut Graph, &View<M::Entry>, graph::Predicates),
    ) {
        let (stack, lookahead) = (&self.registers.stack, &mut self.registers.lookahead);
        let (forks, frames, queue) = (cx.machine.forks(), stack.live(), &self.queue);
        let mut holds = |graph: &Graph, code, node| {
            if !M::HAS_PREDICATES || M::KEEPS_WHOLE && cx.control.holes.exist() {
                return true;
            }
            let (machine, span) = (&mut *cx.machine, queue.span(cx.source));
            machine.swap_lookahead(lookahead.kind, &mut lookahead.token, span);
            let tokens = &mut split.tokens;
            let holds = decide(code, (graph, node), frames, tokens, machine, cx.control);
            machine.swap_lookahead(lookahead.kind, &mut lookahead.token, span);
            holds
        };
        step(split.graph.get_mut(), &View { forks, frames }, &mut holds);
    }

    #[inline(always)]
    fn read_for_all<M: LrMachine<Token = T>, S: Source<M, T>>(
        &mut self,
        split: &mut Split<T>,
        cx: &mut Context<M, S>,
    ) -> Result<(), Halt> {
        split.has_read = true;
        while self.queue.is_in_use()
            && let Some((lookahead, is_deleted)) = self.queue.pop()
        {
            self.registers.lookahead = lookahead;
            if !is_deleted {
                return Ok(());
            }
            self.defer(&mut split.tokens, cx);
            (split.tokens.last_mut().into_iter()).for_each(|it| it.role = Role::Dropped);
        }
        if cx.source.is_waiting() {
            return Err(Halt::Waiting);
        }
        let (stack, lookahead) = (&self.registers.stack, &mut self.registers.lookahead);
        let mut stacks = Stacks::new(cx.machine.forks(), stack, split.graph.get_mut());
        *lookahead = Lookahead::new::<M>(match S::ASKS {
            true => cx.source.next_asking(cx.machine, &mut stacks),
            false => cx.source.call_next(cx.machine),
        });
        if S::REREADS {
            self.registers.alternative =
                ask::alternative(lookahead, &mut stacks, cx.machine, cx.source);
        }
        Ok(())
    }

    /// Puts the lookahead aside.
    #[inline(always)]
    fn defer<M: LrMachine<Token = T>>(
        &mut self,
        tokens: &mut Vec<Deferred<T>>,
        cx: &mut Context<M, impl Source<M, T>>,
    ) {
        let (span, position) = (self.queue.span(cx.source), self.queue.position(cx.source));
        let mut add = |lookahead, role| {
            tokens.push(Deferred {
                lookahead,
                span,
                position,
                role,
            })
        };
        let role = if self.queue.is_made_up() {
            Role::MadeUp
        } else {
            Role::Read
        };
        add(take(&mut self.registers.lookahead), role);
        if let Some(token) = self.registers.alternative.take() {
            let (kind, token) = (M::kind(&token), Some(token));
            add(Lookahead { kind, token }, Role::Alternative);
        }
    }

    /// Ends the split with the graph's stack that has these edges on `top`, or with the only branch.
    #[inline(always)]
    fn rejoin<M: LrMachine<Token = T>>(
        &mut self,
        split: &mut Split<T>,
        top: Option<&[Id]>,
        has_failed: bool,
        cx: &mut Context<M, impl Source<M, T>>,
    ) -> Result<(), Halt> {
        if let Some(first) = split.tokens.first() {
            cx.log.here = first.position.map(|it| Locator::at(first.span.start, it));
        }
        let (tokens, registers) = (&mut split.tokens[..], &mut self.registers);
        let mut mover = Mover {
            tokens,
            shifted: 0,
            registers,
            cx,
        };
        let graph = split.graph.get_mut();
        let result = match top {
            Some(top) => replay((graph, top), has_failed, &mut split.buffers, &mut mover),
            None => split.branches.replay(&mut mover),
        };
        let shifted = mover.shifted;
        if shifted < split.tokens.len() {
            self.put_back(split, shifted, cx);
        }
        split.tokens.clear();
        split.is_open = false;
        result
    }

    /// The tokens that were not shifted go back to the input.
    #[cold]
    fn put_back<M: LrMachine<Token = T>>(
        &mut self,
        split: &mut Split<T>,
        shifted: usize,
        cx: &mut Context<M, impl Source<M, T>>,
    ) {
        if split.tokens[shifted..].iter().any(Deferred::is_primary) {
            self.registers.alternative = None;
            (self.queue).unread(take(&mut self.registers.lookahead), cx.source);
            for token in split.tokens.drain(shifted..).rev() {
                if token.role != Role::Alternative {
                    let is_made_up = token.role == Role::MadeUp;
                    (self.queue).put_back(token.lookahead, token.span, token.position, is_made_up);
                }
            }
            self.registers.lookahead = self.queue.next(cx.machine).unwrap_or_default();
            self.registers.stack.mark(self.registers.state);
        }
        (split.tokens[shifted..].iter()).for_each(|token| token.pass(cx.machine));
    }
}

/// Runs a predicate on top of a node. The tokens in its reach are lent to the value stacks, where
/// the symbols from before the split lie already. One that needs other values holds for now.
fn decide<M: LrMachine>(
    code: usize,
    (graph, node): (&Graph, Id),
    frames: &[Frame],
    tokens: &mut [Deferred<M::Token>],
    machine: &mut M,
    control: &mut Control,
) -> bool {
    let reach = machine.forks().facts(code).predicate.unwrap_or(0);
    let is_real = |lent: &Vec<usize>| lent.iter().all(|&at| tokens[at].role != Role::MadeUp);
    let Some(lent) = graph.tokens_under(node, reach).filter(is_real) else {
        return true;
    };
    let last = graph.position(node).checked_sub(1);
    // One more symbol gives `@$` its place.
    let mut stack = Stack::default();
    let stacked = frames[frames.len().saturating_sub(reach - lent.len() + 1)..].iter();
    let deferred = lent
        .iter()
        .rev()
        .copied()
        .chain(last.filter(|_| reach == 0));
    for span in (stacked.map(|it| it.span)).chain(deferred.map(|at| tokens[at].span)) {
        _ = stack.push(0, Some(span));
    }
    let mut exchange = |machine: &mut M, at: usize| {
        let Lookahead { kind, token } = &mut tokens[at].lookahead;
        machine.exchange(*kind, token);
    };
    lent.iter().rev().for_each(|&at| exchange(machine, at));
    let rule = machine.tables().reduction(code).rule;
    let holds = machine.holds(rule, &stack, control);
    lent.iter().for_each(|&at| exchange(machine, at));
    holds
}

#[cold]
fn forest_limit(limit: usize, span: Span) -> Error {
    let message = format!("the parse forest is too large (the limit is {limit} bytes)");
    Error::new(ErrorKind::Limit, span, message)
}

/// Reports an error, and gives the halt that ends the parse without another.
#[cold]
fn stop<M, S>(error: Error, cx: &mut Context<M, S>) -> Halt {
    cx.log.report(error);
    Halt::Failed(Fault::Abort, 0, 0..0)
}
