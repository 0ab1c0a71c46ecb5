//! Whether a token could come next on any stack, for `yyexpects` and for expected tokens.
//!
//! The token is tried on the graph, which is then put back. As no action runs for the answer, every
//! predicate is taken to hold.

use super::forks::Forks;
use super::graph::{Graph, Id, Point, View};
use crate::lr::simulate::Simulator;
use crate::lr::tables::Entry;
use crate::lr::{Lr, LrMachine, Registers};
use crate::parser::expects::Expects;
use crate::parser::lookahead::{Lookahead, UNREAD};
use crate::parser::stack::Stack;
use crate::source::{Scanned, Source};
use alloc::{boxed::Box, vec::Vec};
use core::mem::{forget, take};

/// All the stacks of a parser that waits for a token.
pub(in crate::lr) struct Stacks<'a, E: Entry> {
    view: View<'a, E>,
    stack: &'a Stack,
    /// The top state, while there is one stack and the graph is not needed.
    single: Option<usize>,
    /// That of a split. Without one, `own` is made for the few questions that need a graph.
    lent: Option<&'a mut Graph>,
    own: Option<Box<Graph>>,
    /// The graph and its readers, before tokens were assumed.
    before: Option<(Point, Vec<Id>)>,
}

impl<'a, E: Entry> Stacks<'a, E> {
    /// Those of a split.
    #[inline(always)]
    pub(super) fn new(forks: &'a Forks<'a, E>, stack: &'a Stack, graph: &'a mut Graph) -> Self {
        let mut stacks = Self::single(forks, stack, 0);
        (stacks.single, stacks.lent) = (None, Some(graph));
        stacks
    }

    #[inline(always)]
    pub fn single(forks: &'a Forks<'a, E>, stack: &'a Stack, state: usize) -> Self {
        let frames = stack.live();
        Self {
            view: View { forks, frames },
            stack,
            single: Some(state),
            lent: None,
            own: None,
            before: None,
        }
    }

    fn graph(&mut self) -> (&mut Graph, &View<'a, E>) {
        let graph = match &mut self.lent {
            Some(graph) => graph,
            None => &mut **self.own.get_or_insert_default(),
        };
        if let Some(state) = self.single.take() {
            graph.start(&self.view, state, &mut |_, _, _| true);
        }
        (graph, &self.view)
    }
}

impl<E: Entry> Expects for Stacks<'_, E> {
    fn expects(&mut self, kind: usize) -> bool {
        if let Some(state) = self.single {
            let mut simulator = Simulator::new(self.view.forks.tables, self.stack);
            let takes = simulator.can_take(simulator.start(state), kind);
            if takes || !simulator.has_forked {
                return takes;
            }
        }
        let (graph, view) = self.graph();
        let point = graph.point();
        graph.read(view, [kind, UNREAD], &mut |_, _, _| true);
        graph.retract(point);
        !graph.shifts.is_empty()
    }

    fn assume(&mut self, kind: usize) {
        let before = self.before.take();
        let (graph, view) = self.graph();
        let before = before.unwrap_or_else(|| (graph.point(), graph.readers.clone()));
        graph.read(view, [kind, UNREAD], &mut |_, _, _| true);
        graph.shift(0, 0);
        graph.settle(view, &mut |_, _, _| true);
        self.before = Some(before);
    }

    fn retract(&mut self) {
        if let Some((point, readers)) = self.before.take() {
            let graph = self.graph().0;
            graph.retract(point);
            graph.readers = readers;
        }
    }
}

impl<E: Entry> Drop for Stacks<'_, E> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.before.is_some() {
            self.retract();
        }
    }
}

/// [`Source::next_asking`] for one stack.
#[inline(always)]
pub(in crate::lr) fn read<M: LrMachine>(
    stack: &Stack,
    state: usize,
    machine: &mut M,
    source: &mut impl Source<M, M::Token>,
) -> Scanned<M::Token> {
    let mut parser = OneStack {
        forks: machine.forks(),
        stack,
        state,
        assuming: None,
    };
    let scanned = source.next_asking(machine, &mut parser);
    if parser.assuming.is_none() {
        // There is nothing to drop, but the call to find that out would be made for each token.
        forget(parser);
    }
    scanned
}

/// One stack. It is quicker to make than [`Stacks`], which pays since most reads ask nothing.
struct OneStack<'a, E: Entry> {
    forks: &'a Forks<'a, E>,
    stack: &'a Stack,
    state: usize,
    assuming: Option<Box<Stacks<'a, E>>>,
}

impl<E: Entry> Expects for OneStack<'_, E> {
    fn expects(&mut self, kind: usize) -> bool {
        match &mut self.assuming {
            Some(stacks) => stacks.expects(kind),
            None => Stacks::single(self.forks, self.stack, self.state).expects(kind),
        }
    }

    fn assume(&mut self, kind: usize) {
        let single = || Box::new(Stacks::single(self.forks, self.stack, self.state));
        self.assuming.get_or_insert_with(single).assume(kind);
    }

    fn retract(&mut self) {
        self.assuming = None;
    }
}

/// A parser that takes all that another does, but for one kind of token.
struct Without<'a>(&'a mut dyn Expects, usize);

impl Expects for Without<'_> {
    fn expects(&mut self, kind: usize) -> bool {
        kind != self.1 && self.0.expects(kind)
    }

    fn assume(&mut self, kind: usize) {
        self.0.assume(kind);
    }

    fn retract(&mut self) {
        self.0.retract();
    }
}

/// If the token just read is contextual, the one of the same length that it could have given way to,
/// if `parser` takes that too. The scanner reads the text again for it, and runs no action twice.
#[inline]
pub(super) fn alternative<M: LrMachine>(
    lookahead: &mut Lookahead<M::Token>,
    parser: &mut dyn Expects,
    machine: &mut M,
    source: &mut impl Source<M, M::Token>,
) -> Option<M::Token> {
    let (kind, span) = (lookahead.kind, source.span());
    if !machine.forks().contextual.contains(&(kind as u32)) || !source.can_unread(1) {
        return None;
    }
    source.unread(take(lookahead));
    parser.retract();
    let mut other = Lookahead::new::<M>(source.read_ahead(machine, &mut Without(parser, kind)));
    parser.retract();
    let is_rival = source.span() == span && other.kind != kind && parser.expects(other.kind);
    let rival = if is_rival {
        take(&mut other).token
    } else {
        None
    };
    source.unread(other);
    *lookahead = Lookahead::new::<M>(source.read_ahead(machine, parser));
    rival
}

/// [`alternative`] for one stack.
#[inline(never)]
pub(in crate::lr) fn alternative_for<M: LrMachine>(
    (stack, state): (&Stack, usize),
    lookahead: &mut Lookahead<M::Token>,
    machine: &mut M,
    source: &mut impl Source<M, M::Token>,
) -> Option<M::Token> {
    let mut stacks = Stacks::single(machine.forks(), stack, state);
    alternative(lookahead, &mut stacks, machine, source)
}

/// Whether any action of a conflict leads to a token that yacc's choice does not. The stack may be
/// one whose noted answers are not valid.
pub(in crate::lr) fn takes_after_fork<E: Entry>(
    forks: &Forks<E>,
    stack: &Stack,
    state: usize,
    kind: usize,
) -> bool {
    let mut stacks = Stacks::single(forks, stack, state);
    stacks.graph();
    stacks.expects(kind)
}

impl<T> Lr<T> {
    pub(in crate::lr) fn accepts_on_any_stack(
        &self,
        machine: &impl LrMachine,
        kind: usize,
    ) -> bool {
        let (forks, Registers { state, stack, .. }) = (machine.forks(), &self.registers);
        match self.split.as_ref().filter(|split| split.is_open) {
            Some(split) => Stacks::new(forks, stack, &mut split.graph.borrow_mut()).expects(kind),
            None => Stacks::single(forks, stack, *state).expects(kind),
        }
    }
}
