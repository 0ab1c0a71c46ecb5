//! Rebuilds the automaton with the lookaheads that annotations speak of, merging a state into a
//! copy of its core only if they agree on the winner of every conflict ahead.

use super::annotations::{Annotation, Condition};
use crate::lr::StateId;
use crate::lr::automaton::State;
use crate::lr::flow::Flow;
use crate::lr::limit::Limit;
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::iter::Gather;

/// The new states, or `None` if none had to be split.
pub fn split(
    flow: &Flow,
    annotations: &[Vec<Annotation>],
    limit: &mut Limit,
) -> Result<Option<Vec<State>>, Diagnostic> {
    let cores = &flow.cores.states;
    let mut splitter = Splitter::new(flow, annotations);
    // Transitions still to be followed: those of a state, from a position on.
    let mut pending = Vec::new();
    let mut current = StateId(0);
    while current.index() < splitter.copies.len() {
        pending.push((current, 0));
        while let Some((state, position)) = pending.pop() {
            let is_first_pass = pending.is_empty();
            let Some(position) = splitter.next_transition(state, position, is_first_pass) else {
                continue;
            };
            pending.push((state, position + 1));
            let count = splitter.copies.len();
            if let Some(grown) = splitter.follow(state, position) {
                pending.push((grown, 0));
            }
            let added = splitter.copies.get(count);
            let words = added.map_or(0, |it| limit.state_words(&cores[it.core]));
            if !limit.allows(splitter.copies.len(), words + 1) {
                let copied = splitter.copies.iter().map_vec(|it| it.core);
                return Err(limit.refusal(flow.cores, &copied, super::WAY_OUT));
            }
        }
        current.0 += 1;
    }
    let finish = |copy: &Copy| flow.copy_state(copy.core, &copy.targets);
    Ok((current.index() > cores.len()).then(|| splitter.copies.iter().map_vec(finish)))
}

struct Copy {
    core: StateId,
    is_reached: bool,
    /// For each kernel item, if the core has annotations.
    lookaheads: Vec<BitSet>,
    targets: Vec<StateId>,
    /// The copies of a core form a ring.
    next_copy: StateId,
}

struct Splitter<'a> {
    flow: &'a Flow<'a>,
    annotations: &'a [Vec<Annotation>],
    /// For each kernel item of each annotated core, the lookaheads that matter.
    filters: Vec<Vec<BitSet>>,
    nothing: BitSet,
    copies: Vec<Copy>,
}

impl<'a> Splitter<'a> {
    fn new(flow: &'a Flow<'a>, annotations: &'a [Vec<Annotation>]) -> Self {
        let nothing = BitSet::new(flow.grammar.token_count());
        let (mut filters, mut copies) = (Vec::new(), Vec::new());
        for (index, state) in flow.cores.states.iter().enumerate() {
            let mut filter = Vec::new();
            for annotation in &annotations[index] {
                if filter.is_empty() {
                    filter = vec![nothing.clone(); state.kernel.len()];
                }
                for (_, condition) in &annotation.reductions {
                    if let Condition::Lookahead(positions) = condition {
                        for &position in positions {
                            filter[position as usize].insert(annotation.token.index());
                        }
                    }
                }
            }
            filters.push(filter);
            copies.push(Copy {
                core: StateId::new(index),
                is_reached: false,
                lookaheads: Vec::new(),
                targets: state.transitions.iter().map_vec(|it| it.1),
                next_copy: StateId::new(index),
            });
        }
        Self {
            flow,
            annotations,
            filters,
            nothing,
            copies,
        }
    }

    /// The next transition to an annotated state. New lookaheads are passed on only as far as the
    /// first pass has come, since that will carry them further.
    fn next_transition(&mut self, state: StateId, from: usize, is_first: bool) -> Option<usize> {
        for position in from..self.copies[state].targets.len() {
            let target = self.copies[state].targets[position];
            let target = &mut self.copies[target];
            if !is_first && !target.is_reached {
                return None;
            }
            if !self.annotations[target.core].is_empty() {
                return Some(position);
            }
            target.is_reached = true;
        }
        None
    }

    /// Points a transition at a compatible copy, which may be new. Returns it if its lookaheads grew.
    fn follow(&mut self, state: StateId, position: usize) -> Option<StateId> {
        let first = self.copies[state].targets[position];
        let core = self.copies[first].core;
        let lookaheads = self.passed_lookaheads(state, core);
        let mut target = first;
        while !self.is_compatible(target, &lookaheads) {
            if self.copies[target].next_copy == first {
                self.copies[target].next_copy = StateId::new(self.copies.len());
                self.copies.push(Copy {
                    core,
                    is_reached: false,
                    lookaheads: Vec::new(),
                    targets: self.copies[first].targets.clone(),
                    next_copy: first,
                });
            }
            target = self.copies[target].next_copy;
        }
        self.copies[state].targets[position] = target;
        let copy = &mut self.copies[target];
        if !std::mem::replace(&mut copy.is_reached, true) {
            copy.lookaheads = lookaheads;
            return None;
        }
        let mut grew = false;
        for (position, new) in lookaheads.iter().enumerate() {
            grew |= copy.lookaheads[position].union_with(new);
        }
        grew.then_some(target)
    }

    fn passed_lookaheads(&self, state: StateId, successor: StateId) -> Vec<BitSet> {
        let from = &self.copies[state];
        let kernel = |position: usize| from.lookaheads.get(position).unwrap_or(&self.nothing);
        let (items, mut passed) = (&self.flow.cores.states[successor].kernel, Vec::new());
        for (position, filter) in self.filters[successor].iter().enumerate() {
            let mut tokens = filter.clone();
            if !filter.is_empty() {
                let item = items[position].retreated();
                tokens.intersect_with(&self.flow.lookaheads(from.core, item, &kernel));
            }
            passed.push(tokens);
        }
        passed
    }

    fn is_compatible(&self, copy: StateId, lookaheads: &[BitSet]) -> bool {
        let (copy, grammar) = (&self.copies[copy], self.flow.grammar);
        let agrees = |annotation: &Annotation| {
            let old = annotation.winner(grammar, &copy.lookaheads);
            let new = annotation.winner(grammar, lookaheads);
            old.is_none() || new.is_none() || old == new
        };
        !copy.is_reached
            || copy.lookaheads == lookaheads
            || self.annotations[copy.core].iter().all(agrees)
    }
}
