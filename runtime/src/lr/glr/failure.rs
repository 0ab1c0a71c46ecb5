//! When all the stacks fail: what they would have taken, and the one that recovery gets.

use super::Split;
use super::ask::Stacks;
use super::graph::{Graph, Id, View};
use super::nearest::nearest_stack;
use crate::lr::tables::{Entry, Step};
use crate::lr::{Lr, LrMachine};
use crate::parser::expects::Expects;
use crate::parser::lookahead::UNREAD;
use crate::parser::{Context, END, ERROR, Halt};
use crate::source::Source;
use core::iter;

impl<T> Lr<T> {
    /// The graph is as it was before the reductions on the lookahead.
    #[cold]
    pub(super) fn fail<M: LrMachine<Token = T>>(
        &mut self,
        split: &mut Split<T>,
        cx: &mut Context<M, impl Source<M, T>>,
    ) -> Halt {
        self.registers.alternative = None;
        let (forks, graph) = (cx.machine.forks(), split.graph.get_mut());
        let (stack, found) = (&self.registers.stack, self.registers.lookahead.kind);
        // Otherwise LR has reduced on the lookahead, and knows the stack from before that.
        if split.has_read {
            let mut stacks = Stacks::new(forks, stack, graph);
            let names = cx.machine.names();
            split.expected = Some(names.select(&mut |kind| kind != found && stacks.expects(kind)));
        }
        let frames = stack.live();
        let view = View { forks, frames };
        let repairs = M::REPAIRS || M::KEEPS_WHOLE;
        // `error` rules are written for a stack that has made its default reductions.
        let reduces = !repairs && !M::CORRECTS_LOOKAHEAD;
        if reduces {
            graph.read(&view, [found, UNREAD], &mut |_, _, _| false);
        }
        let top = survivor(graph, &view, reduces.then_some(found));
        let mut states = (0..=graph.base).rev().map(|node| graph.state(&view, node));
        let recovers =
            error_position(graph, &view, top) > 0 || states.any(|it| takes_error(&view, it));
        if !(repairs || recovers || forks.survives_ambiguity) {
            split.is_open = false;
            split.tokens.clear();
            return Halt::Unexpected;
        }
        let exits = cx.machine.exits();
        let is_completed = repairs && found == END && !exits.is_empty();
        let edges = is_completed.then(|| nearest_stack(graph, &view, exits));
        let edges = edges.flatten().unwrap_or_else(|| [top].into());
        if let Err(halt) = self.rejoin(split, Some(&edges), true, cx) {
            return halt;
        }
        if split.has_read {
            self.registers.stack.mark(self.registers.state);
        }
        Halt::Unexpected
    }
}

/// Of the stacks that stopped at `found`, the first that loses the least to an `error` rule.
fn survivor<E: Entry>(graph: &Graph, view: &View<E>, found: Option<usize>) -> Id {
    let tables = view.forks.tables;
    let base = (graph.level == graph.base + 1).then_some(graph.base);
    let edges = (graph.level..graph.end()).filter(|&id| graph.item(id).rest == 0);
    let tops = edges
        .chain(base)
        .filter(|&top| graph.state(view, top) < tables.states);
    let rank = |&top: &Id| {
        let state = graph.state(view, top);
        let has_stopped = found.is_none_or(|kind| tables.step(state, kind) == Step::Error);
        let reads = state < tables.reading;
        let kept = error_position(graph, view, top);
        (reads && has_stopped, reads, kept)
    };
    tops.rev().max_by_key(rank).unwrap_or(graph.base)
}

/// One more than the position of the highest node of a stack that takes `error`, or 0 if that is not
/// in the graph.
fn error_position<E: Entry>(graph: &Graph, view: &View<E>, top: Id) -> usize {
    let next = |&node: &Id| (node > graph.base).then(|| graph.below(node));
    let mut nodes = iter::successors(Some(top), next).filter(|&node| node > graph.base);
    let found = nodes.find(|&node| takes_error(view, graph.state(view, node)));
    found.map_or(0, |node| graph.position(node) + 1)
}

fn takes_error<E: Entry>(view: &View<E>, state: usize) -> bool {
    matches!(view.forks.tables.step(state, ERROR), Step::Shift(_))
}
