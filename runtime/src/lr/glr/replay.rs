//! Walks the forest under one stack of the graph, and makes its moves in the order of LR.
//!
//! A `%merge` computes its readings one after the other, in the same place on the linear stack. What
//! several of them hold is computed once, and copied for all but its last use.

use super::ambiguity::Describer;
use super::forest::{Choice, Mark, Reading};
use super::graph::{Derivation, Graph, Id, NONE, TOKEN, View};
use super::moves::Mover;
use super::shared::Sharing;
use super::{Role, forest_limit, stop};
use crate::Span;
use crate::lr::LrMachine;
use crate::parser::Halt;
use crate::source::Source;
use alloc::vec::Vec;
use core::cell::LazyCell;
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
    /// Those still to come.
    uses: u32,
    stored: Option<Stored>,
}

/// A symbol that was taken off the stack.
#[derive(Clone, Copy, Debug)]
struct Stored {
    slot: u32,
    symbol: u32,
    /// The state after it.
    state: u32,
    span: Span,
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
    /// Symbols, with their slots.
    set_aside: Vec<[u32; 2]>,
}

struct Replay<'r, 'a, 'log, M: LrMachine, S> {
    graph: &'r Graph,
    buffers: &'r mut Buffers,
    mover: &'r mut Mover<'a, 'log, M, S>,
    /// A syntax error in these tokens is the one to report.
    ignores_ambiguity: bool,
    has_met_ambiguity: bool,
    is_merging: bool,
}

/// Replays the stack that has these edges on top, the highest first, and goes on down by first edges.
#[inline(never)]
pub(super) fn replay<M: LrMachine>(
    (graph, edges): (&Graph, &[Id]),
    has_failed: bool,
    buffers: &mut Buffers,
    mover: &mut Mover<M, impl Source<M, M::Token>>,
) -> Result<(), Halt> {
    buffers.tasks.clear();
    buffers.marks.clear();
    buffers.parts.clear();
    let mut top = edges[0];
    while top > graph.base {
        buffers.tasks.push(Task::Visit(top));
        top = *edges
            .get(buffers.tasks.len())
            .unwrap_or(&graph.item(top).below);
    }
    let is_repaired =
        (M::REPAIRS || M::KEEPS_WHOLE) && mover.tokens.iter().any(|it| it.role == Role::MadeUp);
    let mut replay = Replay {
        graph,
        buffers,
        mover,
        ignores_ambiguity: has_failed || is_repaired,
        has_met_ambiguity: false,
        is_merging: false,
    };
    replay.run()
}

impl<M: LrMachine, S: Source<M, M::Token>> Replay<'_, '_, '_, M, S> {
    fn run(&mut self) -> Result<(), Halt> {
        while let Some(task) = self.buffers.tasks.pop() {
            match task {
                Task::Visit(edge) => self.visit(edge)?,
                Task::Reduce(code, edge) => {
                    let (item, forks) = (self.graph.item(edge), self.mover.cx.machine.forks());
                    let was_decided = |reach| self.graph.tokens_under(item.below, reach).is_some();
                    let reach = || forks.facts(code as usize).predicate;
                    let is_bare = M::HAS_PREDICATES && reach().is_some_and(was_decided);
                    self.mover.reduce(code as usize, is_bare)?;
                    self.mover.registers.state = item.state as usize;
                }
                Task::SetAside => {
                    let stored = self.store();
                    self.buffers.set_aside.push([stored.symbol, stored.slot]);
                }
                Task::Merge(code) => {
                    let machine = &mut self.mover.cx.machine;
                    let [symbol, slot] = self.buffers.set_aside.pop().unwrap_or_default();
                    machine.share(symbol as usize, Sharing::Move(slot as usize));
                    machine.merge(machine.tables().reduction(code as usize).rule);
                }
                Task::Keep(edge) => {
                    let stored = self.store();
                    self.part(edge).stored = Some(stored);
                    self.recall(edge, stored, false)?;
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
            if self.is_merging {
                let part = self.part(edge);
                part.uses = part.uses.saturating_sub(1);
                match (part.stored, part.uses) {
                    (Some(stored), left) => return self.recall(edge, stored, left == 0),
                    (None, 1..) => self.buffers.tasks.push(Task::Keep(edge)),
                    (None, 0) => {}
                }
            }
            if edge <= graph.base {
                return Ok(());
            }
            let (state, first) = (graph.item(edge).state, graph.item(edge).first);
            if first.code == TOKEN {
                self.mover.shift(first.edge as usize)?;
                self.mover.registers.state = state as usize;
                return Ok(());
            } else if first.next != 0 || first.suffix != NONE {
                return self.choose(edge);
            }
            self.buffers.tasks.push(Task::Reduce(first.code, edge));
            let tables = self.mover.cx.machine.tables();
            let length = tables.reduction(first.code as usize).length;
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

    /// Leaves as tasks the readings of an edge that count.
    fn choose(&mut self, edge: Id) -> Result<(), Halt> {
        let (graph, forks) = (self.graph, self.mover.cx.machine.forks());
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn plan_reading(&mut self, edge: Id) {
        let (Buffers { tasks, reading, .. }, graph) = (&mut *self.buffers, self.graph);
        tasks.push(Task::Reduce(reading[0].0.code, edge));
        graph.children(self.mover.cx.machine.forks(), reading, |it| {
            tasks.push(Task::Visit(it))
        });
    }

    fn check(&mut self, edge: Id) -> Result<(), Halt> {
        let (forks, stack) = (self.mover.cx.machine.forks(), &self.mover.registers.stack);
        let frames = &stack.frames[..stack.frames.len().min(self.graph.base as usize)];
        let offset = || stack.frames.iter().map(|it| it.span.end).max().unwrap_or(0);
        let describer = Describer {
            split_offset: &LazyCell::new(&offset as _),
            graph: self.graph,
            view: View { forks, frames },
            tokens: self.mover.tokens,
            names: self.mover.cx.machine.names(),
            text: self.mover.cx.log.text,
        };
        let Some(error) = describer.check(edge, &mut self.buffers.marks) else {
            return Ok(());
        };
        self.has_met_ambiguity = true;
        match (self.ignores_ambiguity, forks.survives_ambiguity) {
            (true, _) => {}
            (false, true) => self.mover.cx.log.report(error),
            (false, false) => return Err(stop(error, self.mover.cx)),
        }
        Ok(())
    }

    /// Counts the uses of each symbol under the outermost merge. Those on the linear stack are in
    /// every reading, and are stored at once.
    fn enter_merge(&mut self, root: Id) -> Result<(), Halt> {
        let (graph, forks) = (self.graph, self.mover.cx.machine.forks());
        let stacked = graph.base.saturating_sub(graph.item(root).below);
        let parts = graph.items.len() + self.mover.tokens.len() + stacked as usize;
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
                        if let uses @ 1.. = &mut self.part(child).uses {
                            *uses += 1;
                        } else if !self.is_empty(child) {
                            self.part(child).uses = 1;
                            let is_rule =
                                child > graph.base && graph.item(child).first.code != TOKEN;
                            pending.extend(is_rule.then_some(child));
                        }
                    });
                    let Some(less) = room.checked_sub(size_of::<Derivation>()) else {
                        let last = self.mover.tokens.last();
                        let span = last.map_or(Span::default(), |it| it.span);
                        return Err(stop(forest_limit(forks.max_forest, span), self.mover.cx));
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
    #[inline(always)]
    fn is_empty(&self, edge: Id) -> bool {
        let (graph, below) = (self.graph, self.graph.below(edge));
        below >= graph.base && graph.position(below) == graph.position(edge)
    }

    #[inline(always)]
    fn part(&mut self, edge: Id) -> &mut Part {
        let (graph, items) = (self.graph, self.graph.items.len());
        &mut self.buffers.parts[match graph.base.checked_sub(edge) {
            Some(depth) => items + self.mover.tokens.len() + depth as usize,
            None if graph.item(edge).first.code == TOKEN => {
                items + graph.item(edge).first.edge as usize
            }
            None => graph.index(edge),
        }]
    }

    /// Takes the top symbol off the stack.
    #[inline(always)]
    fn store(&mut self) -> Stored {
        let Mover { registers, cx, .. } = &mut *self.mover;
        let (state, span) = (registers.state, registers.stack.span(1, 0..1));
        registers.state = registers.stack.pop().unwrap_or(state);
        let symbol = cx.machine.forks().symbol(state);
        let slot = cx.machine.share(symbol, Sharing::Store);
        Stored {
            slot: slot as u32,
            symbol: symbol as u32,
            state: state as u32,
            span,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn recall(&mut self, edge: Id, stored: Stored, is_last: bool) -> Result<(), Halt> {
        let Mover { registers, cx, .. } = &mut *self.mover;
        if !registers.stack.push(registers.state, Some(stored.span)) {
            return Err(Halt::TooDeep);
        }
        let step = if is_last {
            Sharing::Move
        } else {
            Sharing::Copy
        };
        (cx.machine).share(stored.symbol as usize, step(stored.slot as usize));
        // The edges of one token lead to different states.
        let item = (self.graph.items).get(edge.wrapping_sub(self.graph.base + 1) as usize);
        registers.state = item.map_or(stored.state, |it| it.state) as usize;
        Ok(())
    }
}
