//! Makes the deferred shifts and reductions of one stack, in the order in which LR would have.
//!
//! They go through the machine and the linear stack as usual, so values move, and spans and trees come
//! out as without a split. A `%merge` computes its readings one after the other, in the same place on
//! the stack. What several of them hold is computed once, and copied for all but its last use.

use super::ambiguity::Describer;
use super::forest::{Choice, Mark, Reading};
use super::graph::{Derivation, Graph, Id, Item, NONE, TOKEN, View};
use super::shared::Sharing;
use super::{Deferred, Role, forest_limit, stop};
use crate::Span;
use crate::fault::Fault;
use crate::lr::{LrMachine, Registers};
use crate::parser::lookahead::Lookahead;
use crate::parser::{Context, END, Halt};
use crate::source::Source;
use alloc::vec::Vec;
use core::mem::{size_of, take};

#[derive(Clone, Copy, Debug)]
enum Task {
    /// Put this edge's symbol on the stack.
    Visit(Id),
    /// Reduce by a code, to the symbol of an edge.
    Reduce(u32, Id),
    /// Store the top symbol, to make room for its next reading.
    SetAside,
    /// Merge what was set aside with the top symbol, by the rule with this code.
    Merge(u32),
    /// Store the top symbol for the other uses of this edge.
    Keep(Id),
    /// The outermost merge is done.
    Leave,
}

/// A symbol under a merge.
#[derive(Clone, Copy, Debug, Default)]
struct Part {
    uses: u32,
    /// Once it is computed: the slot of its value, the state after it, and its span.
    stored: Option<(usize, usize, Span)>,
}

/// What one replay leaves to the next, to save allocations.
#[derive(Debug, Default)]
pub(super) struct Buffers {
    tasks: Vec<Task>,
    left: Vec<Derivation>,
    reading: Reading,
    marks: Vec<Mark>,
    /// For each item, then each token, then the linear stack from the top down.
    parts: Vec<Part>,
    set_aside: Vec<usize>,
}

pub(super) struct Replay<'a, 'log, M: LrMachine, S> {
    graph: &'a Graph,
    tokens: &'a mut [Deferred<M::Token>],
    buffers: &'a mut Buffers,
    registers: &'a mut Registers<M::Token>,
    cx: &'a mut Context<'log, M, S>,
    /// A syntax error in these tokens is the one to report.
    pub ignores_ambiguity: bool,
    /// How many of the tokens have been passed.
    pub shifted: usize,
    is_merging: bool,
    has_met_ambiguity: bool,
}

impl<'a, 'log, M: LrMachine, S: Source<M, M::Token>> Replay<'a, 'log, M, S> {
    #[inline]
    pub fn new(
        graph: &'a Graph,
        tokens: &'a mut [Deferred<M::Token>],
        buffers: &'a mut Buffers,
        registers: &'a mut Registers<M::Token>,
        cx: &'a mut Context<'log, M, S>,
    ) -> Self {
        buffers.tasks.clear();
        buffers.marks.clear();
        buffers.parts.clear();
        let (shifted, is_merging, has_met_ambiguity) = Default::default();
        let is_made_up = |token: &Deferred<_>| token.role == Role::MadeUp;
        let ignores_ambiguity = (M::REPAIRS || M::KEEPS_WHOLE) && tokens.iter().any(is_made_up);
        Self {
            graph,
            tokens,
            buffers,
            registers,
            cx,
            ignores_ambiguity,
            shifted,
            is_merging,
            has_met_ambiguity,
        }
    }

    /// Replays the stack that ends in `top` and goes down by first edges.
    #[inline(never)]
    pub fn run(&mut self, mut top: Id) -> Result<(), Halt> {
        while top > self.graph.base {
            self.buffers.tasks.push(Task::Visit(top));
            top = self.graph.item(top).below;
        }
        while let Some(task) = self.buffers.tasks.pop() {
            match task {
                Task::Visit(edge) => self.visit(edge)?,
                Task::Reduce(code, edge) => self.reduce(code as usize, edge)?,
                Task::SetAside => {
                    let (slot, ..) = self.store();
                    self.buffers.set_aside.push(slot);
                }
                Task::Merge(code) => {
                    let (machine, slot) = (&mut self.cx.machine, self.buffers.set_aside.pop());
                    let symbol = machine.forks().symbol(self.registers.state);
                    machine.share(symbol, Sharing::Move(slot.unwrap_or(0)));
                    machine.merge(machine.tables().reduction(code as usize).rule);
                }
                Task::Keep(edge) => {
                    self.part(edge).stored = Some(self.store());
                    self.recall(edge)?;
                }
                Task::Leave => self.is_merging = false,
            }
        }
        Ok(())
    }

    /// Goes down the left side of an edge, and leaves the rest as tasks.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn visit(&mut self, mut edge: Id) -> Result<(), Halt> {
        let graph = self.graph;
        loop {
            if self.is_merging && !self.is_empty(edge) {
                match *self.part(edge) {
                    Part {
                        stored: Some(_), ..
                    } => return self.recall(edge),
                    Part { uses: 2.., .. } => self.buffers.tasks.push(Task::Keep(edge)),
                    _ => {}
                }
            }
            if edge <= graph.base {
                return Ok(());
            }
            let (state, first) = (graph.item(edge).state, graph.item(edge).first);
            if first.code == TOKEN {
                return self.shift(first.edge as usize, state as usize);
            } else if first.next != 0 || first.suffix != NONE {
                return self.choose(edge);
            }
            self.buffers.tasks.push(Task::Reduce(first.code, edge));
            let length = self
                .cx
                .machine
                .tables()
                .reduction(first.code as usize)
                .length;
            if length == 0 {
                return Ok(());
            }
            edge = first.edge;
            for _ in 1..length {
                self.buffers.tasks.push(Task::Visit(edge));
                edge = graph.below(edge);
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn shift(&mut self, index: usize, state: usize) -> Result<(), Halt> {
        let (
            Registers {
                stack, state: top, ..
            },
            cx,
        ) = (&mut *self.registers, &mut *self.cx);
        let is_repaired = M::REPAIRS || M::KEEPS_WHOLE;
        for token in self
            .tokens
            .get(self.shifted..index)
            .filter(|_| is_repaired)
            .unwrap_or(&[])
        {
            if token.role == Role::Dropped {
                cx.machine.skip(token.lookahead.kind, token.span);
            }
        }
        let Deferred {
            lookahead: Lookahead { kind, token },
            span,
            role,
            ..
        } = &mut self.tokens[index];
        if !stack.push(*top, Some(*span)) {
            return Err(Halt::TooDeep);
        }
        if is_repaired && *role == Role::MadeUp {
            (cx.control.holes).make_up(*kind, token.is_some(), stack.height - 1, cx.machine);
        }
        cx.machine.shift(*kind, token.take(), *span);
        cx.control.shifts += 1;
        if M::MAY_SPIN && *kind == END {
            cx.history.ends_shifted += 1;
        }
        (*top, self.shifted) = (state, self.shifted.max(index + 1));
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn reduce(&mut self, code: usize, edge: Id) -> Result<(), Halt> {
        let Item { state, below, .. } = *self.graph.item(edge);
        self.swap_lookahead();
        let (
            Registers {
                stack, state: top, ..
            },
            cx,
        ) = (&mut *self.registers, &mut *self.cx);
        let rule = cx.machine.tables().reduction(code).rule;
        let was_decided = |reach| self.graph.tokens_under(below, reach).is_some();
        let is_bare = M::HAS_PREDICATES
            && cx
                .machine
                .forks()
                .facts(code)
                .predicate
                .is_some_and(was_decided)
            || M::KEEPS_WHOLE
                && cx.control.holes.exist()
                && cx
                    .control
                    .holes
                    .skips_action(rule, stack.height, cx.machine);
        let reduced = match is_bare {
            true => cx.machine.reduce_by_table(code, *top, stack),
            false => cx.machine.reduce(code, *top, stack, cx.control),
        };
        self.swap_lookahead();
        let (
            Registers {
                stack, state: top, ..
            },
            cx,
        ) = (&mut *self.registers, &mut *self.cx);
        match reduced {
            Ok(_) => {}
            Err(Halt::Failed(fault @ (Fault::Failed(_) | Fault::Recover), length, positions))
                if M::KEEPS_WHOLE && cx.machine.keeps_whole() =>
            {
                cx.log.report_fault(fault, stack.span(length, positions));
                cx.control.error_count += 1;
                cx.control.holes.follows_failure = true;
                cx.control
                    .holes
                    .skips_action(rule, stack.height, cx.machine);
                cx.machine.reduce_by_table(code, *top, stack)?;
            }
            Err(halt) => return Err(halt),
        }
        *top = state as usize;
        if M::INTERRUPTS && cx.control.interrupts() {
            cx.control.clears_lookahead = false;
            cx.attend_source();
            cx.log.report_requested(cx.control);
            if cx.control.accepts || cx.log.is_full() {
                return Err(Halt::Interrupted);
            }
        }
        Ok(())
    }

    /// Lends an action the token that came after its rule, or takes that back.
    #[inline(always)]
    fn swap_lookahead(&mut self) {
        if M::READS_LOOKAHEAD {
            let next = self.tokens[self.shifted..]
                .iter_mut()
                .find(|it| it.is_primary());
            let (next, span) = match next {
                Some(next) => (&mut next.lookahead, next.span),
                None => (&mut self.registers.lookahead, Span::default()),
            };
            (self.cx.machine).swap_lookahead(next.kind, &mut next.token, span);
        }
    }

    /// Leaves as tasks the readings of an edge that count.
    fn choose(&mut self, edge: Id) -> Result<(), Halt> {
        let (graph, forks) = (self.graph, self.cx.machine.forks());
        let choice = graph.choose(forks, edge, &mut self.buffers.left);
        if (choice != Choice::One || forks.is_cyclic) && !self.is_merging {
            self.check(edge)?;
        }
        if choice != Choice::Merge || !forks.merges_values || self.has_met_ambiguity {
            let derivation = match self.has_met_ambiguity && forks.is_cyclic {
                true => graph.item(edge).first,
                false => self.buffers.left[0],
            };
            graph.first_reading(derivation, &mut self.buffers.reading);
            self.plan_reading(edge);
            return Ok(());
        }
        if !self.is_merging {
            self.enter_merge(edge)?;
        }
        for at in (0..self.buffers.left.len()).rev() {
            let derivation = self.buffers.left[at];
            graph.first_reading(derivation, &mut self.buffers.reading);
            loop {
                self.buffers.tasks.push(Task::Merge(derivation.code));
                let merge = self.buffers.tasks.len() - 1;
                self.plan_reading(edge);
                if graph.next_reading(&mut self.buffers.reading) {
                    self.buffers.tasks.push(Task::SetAside);
                    continue;
                }
                // The reading that is computed first has none before it.
                match at {
                    0 => _ = self.buffers.tasks.remove(merge),
                    _ => self.buffers.tasks.push(Task::SetAside),
                }
                break;
            }
        }
        Ok(())
    }

    fn plan_reading(&mut self, edge: Id) {
        let (Buffers { tasks, reading, .. }, graph) = (&mut *self.buffers, self.graph);
        tasks.push(Task::Reduce(reading[0].0.code, edge));
        graph.children(self.cx.machine.forks(), reading, |it| {
            tasks.push(Task::Visit(it))
        });
    }

    fn check(&mut self, edge: Id) -> Result<(), Halt> {
        let (forks, stack) = (self.cx.machine.forks(), &self.registers.stack);
        let frames = &stack.frames[..stack.frames.len().min(self.graph.base as usize)];
        let describer = Describer {
            graph: self.graph,
            view: View { forks, frames },
            tokens: self.tokens,
            names: self.cx.machine.names(),
            text: self.cx.log.text,
        };
        let Some(error) = describer.check(edge, &mut self.buffers.marks) else {
            return Ok(());
        };
        self.has_met_ambiguity = true;
        match (self.ignores_ambiguity, forks.survives_ambiguity) {
            (true, _) => {}
            (false, true) => self.cx.log.report(error),
            (false, false) => return Err(stop(error, self.cx)),
        }
        Ok(())
    }

    /// Counts the uses of each symbol under the outermost merge. Those on the linear stack are in
    /// every reading, and are stored at once.
    fn enter_merge(&mut self, root: Id) -> Result<(), Halt> {
        let (graph, forks) = (self.graph, self.cx.machine.forks());
        let stacked = graph.base.saturating_sub(graph.item(root).below);
        let parts = graph.items.len() + self.tokens.len() + stacked as usize;
        let parts = parts.max(self.buffers.parts.len());
        self.buffers.parts.resize(parts, Part::default());
        let (mut reading, mut room) = (take(&mut self.buffers.reading), forks.max_forest);
        let (mut pending, mut left) = (Vec::from([root]), Vec::new());
        while let Some(edge) = pending.pop() {
            graph.choose(forks, edge, &mut left);
            for &derivation in &left {
                graph.first_reading(derivation, &mut reading);
                loop {
                    graph.children(forks, &reading, |child| {
                        if !self.is_empty(child) {
                            self.part(child).uses += 1;
                            let is_rule =
                                child > graph.base && graph.item(child).first.code != TOKEN;
                            pending
                                .extend((is_rule && self.part(child).uses == 1).then_some(child));
                        }
                    });
                    let Some(less) = room.checked_sub(size_of::<Derivation>()) else {
                        let span = self.tokens.last().map(|it| it.span).unwrap_or_default();
                        return Err(stop(forest_limit(forks.max_forest, span), self.cx));
                    };
                    room = less;
                    if !graph.next_reading(&mut reading) {
                        break;
                    }
                }
            }
        }
        for depth in 0..stacked {
            self.part(graph.base - depth).stored = Some(self.store());
        }
        self.buffers.tasks.push(Task::Leave);
        (self.buffers.reading, self.is_merging) = (reading, true);
        Ok(())
    }

    /// An empty symbol is never shared: one tree can hold it twice, and a mid-rule action must see the
    /// values of its own reading.
    #[inline]
    fn is_empty(&self, edge: Id) -> bool {
        let (graph, below) = (self.graph, self.graph.below(edge));
        below >= graph.base && graph.position(below) == graph.position(edge)
    }

    #[inline]
    fn part(&mut self, edge: Id) -> &mut Part {
        let (graph, items) = (self.graph, self.graph.items.len());
        &mut self.buffers.parts[match graph.base.checked_sub(edge) {
            Some(depth) => items + self.tokens.len() + depth as usize,
            None if graph.item(edge).first.code == TOKEN => {
                items + graph.item(edge).first.edge as usize
            }
            None => graph.index(edge),
        }]
    }

    /// Takes the top symbol off the stack.
    fn store(&mut self) -> (usize, usize, Span) {
        let (Registers { stack, state, .. }, machine) =
            (&mut *self.registers, &mut self.cx.machine);
        let (top, span) = (*state, stack.span(1, 0..1));
        *state = stack.pop().unwrap_or(top);
        (
            machine.share(machine.forks().symbol(top), Sharing::Store),
            top,
            span,
        )
    }

    fn recall(&mut self, edge: Id) -> Result<(), Halt> {
        let part = self.part(edge);
        part.uses -= 1;
        let ((slot, mut state, span), is_last) = (part.stored.unwrap_or_default(), part.uses == 0);
        if edge > self.graph.base {
            state = self.graph.item(edge).state as usize;
        }
        if !self.registers.stack.push(self.registers.state, Some(span)) {
            return Err(Halt::TooDeep);
        }
        let step = if is_last {
            Sharing::Move(slot)
        } else {
            Sharing::Copy(slot)
        };
        self.cx
            .machine
            .share(self.cx.machine.forks().symbol(state), step);
        self.registers.state = state;
        Ok(())
    }
}
