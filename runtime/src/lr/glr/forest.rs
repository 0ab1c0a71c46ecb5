//! The graph as a forest: the readings of a symbol, and which of them `%dprec` and `%merge` leave.
//!
//! A *reading* is a rule with an edge for each of its symbols. In the graph it is a derivation of the
//! edge, then one of that derivation's suffix, and so on. Only a merge goes through all readings,
//! whose number can exceed the cubic size of the graph.

use super::forks::Forks;
use super::graph::{Derivation, Graph, Id, Item, NONE, TOKEN};
use crate::containers::order_by;
use crate::lr::tables::Entry;
use alloc::vec::Vec;
use core::iter;

/// Its derivations from left to right, each with the `rest` of its item.
pub(super) type Reading = Vec<(Derivation, u32)>;

/// What the declarations make of an edge's readings.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    One,
    Merge,
    Ambiguous,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Mark {
    #[default]
    New,
    Open,
    Checked,
}

impl Graph {
    /// The first, and then the others from the newest back.
    #[inline]
    pub fn derivations_of(&self, id: Id) -> impl Iterator<Item = Derivation> + Clone {
        iter::successors(Some(self.item(id).first), |&it| self.after(it))
    }

    #[inline]
    fn after(&self, derivation: Derivation) -> Option<Derivation> {
        Some(self.derivations[(derivation.next as usize).checked_sub(1)?])
    }

    /// The edges of a derivation, from right to left. `rest` is that of its item.
    #[inline(always)]
    pub fn edges<E: Entry>(
        &self,
        forks: &Forks<E>,
        derivation: Derivation,
        rest: u32,
    ) -> impl Iterator<Item = Id> {
        let symbols = match derivation.suffix {
            _ if derivation.code == TOKEN => 0,
            NONE => forks.tables.reduction(derivation.code as usize).length as u32,
            suffix => self.item(suffix).rest,
        };
        let mut next = derivation.edge;
        (rest..symbols).map(move |_| {
            let below = self.below(next);
            core::mem::replace(&mut next, below)
        })
    }

    /// The edges of a reading, from right to left.
    #[inline(always)]
    pub fn children<E: Entry>(&self, forks: &Forks<E>, of: &Reading, mut visit: impl FnMut(Id)) {
        for &(derivation, rest) in of.iter().rev() {
            for edge in self.edges(forks, derivation, rest) {
                visit(edge);
            }
        }
    }

    /// Makes `reading` the first one of an edge's derivation.
    #[inline]
    pub fn first_reading(&self, derivation: Derivation, reading: &mut Reading) {
        reading.clear();
        reading.push((derivation, 0));
        self.complete(reading);
    }

    /// Makes it the next one of that derivation, if there is any.
    #[inline]
    pub fn next_reading(&self, reading: &mut Reading) -> bool {
        while let [_, .., (last, _)] = &mut reading[..] {
            if let Some(next) = self.after(*last) {
                *last = next;
                self.complete(reading);
                return true;
            }
            reading.pop();
        }
        false
    }

    #[inline]
    fn complete(&self, reading: &mut Reading) {
        while let Some((last, _)) = reading.last().filter(|it| it.0.suffix != NONE) {
            let suffix = self.item(last.suffix);
            reading.push((suffix.first, suffix.rest));
        }
    }

    /// The indices of the tokens among the `reach` symbols under a node, from the top down. `None` if
    /// one of those symbols has a deferred action, and so no value yet.
    #[inline]
    pub fn tokens_under(&self, mut node: Id, reach: usize) -> Option<Vec<usize>> {
        let mut tokens = Vec::new();
        while tokens.len() < reach && node > self.base {
            let Item { first, below, .. } = *self.item(node);
            tokens.push((first.code == TOKEN).then_some(first.edge as usize)?);
            node = below;
        }
        Some(tokens)
    }

    #[inline]
    fn has_one_reading(&self, mut derivation: Derivation) -> bool {
        while derivation.suffix != NONE {
            derivation = self.item(derivation.suffix).first;
            if derivation.next != 0 {
                return false;
            }
        }
        true
    }

    /// Lists the derivations of an edge that `%dprec` leaves, those of later rules first. As in
    /// Bison, a rule without `%dprec` neither wins nor loses.
    pub fn choose<E: Entry>(
        &self,
        forks: &Forks<E>,
        edge: Id,
        left: &mut Vec<Derivation>,
    ) -> Choice {
        let facts = |derivation: &Derivation| {
            let facts = forks.facts(derivation.code as usize);
            (facts.rank, facts.merger)
        };
        left.clear();
        let (code, mut others) = (self.item(edge).first.code, 0);
        for derivation in self.derivations_of(edge) {
            others |= derivation.code ^ code;
            left.push(derivation);
        }
        if others == 0 {
            return match facts(&left[0]) {
                _ if left.len() == 1 && self.has_one_reading(left[0]) => Choice::One,
                (_, 0) => Choice::Ambiguous,
                _ => Choice::Merge,
            };
        }
        let ranks = left.iter().map(|it| facts(it).0);
        let (least, most) = ranks.fold((u32::MAX, 0), |(a, b), rank| (rank.min(a), rank.max(b)));
        if least > 0 {
            left.retain(|it| facts(it).0 == most);
        }
        if left.len() == 1 && self.has_one_reading(left[0]) {
            return Choice::One;
        }
        later_rules_first(left, forks.tables.states as u32);
        let common = facts(&left[0]);
        match common.1 != 0 && left.iter().all(|it| facts(it) == common) {
            true => Choice::Merge,
            false => Choice::Ambiguous,
        }
    }

    /// Tells `report` of each edge under `root` that has several readings and no way to settle them,
    /// or that derives itself. It passes over what an earlier call has marked.
    pub fn find_ambiguities<E: Entry>(
        &self,
        forks: &Forks<E>,
        root: Id,
        marks: &mut Vec<Mark>,
        report: &mut dyn FnMut(Id),
    ) {
        marks.resize(self.items.len(), Mark::New);
        let (mut pending, mut left) = (Vec::from([(root, Mark::Open)]), Vec::new());
        while let Some((id, mark)) = pending.pop() {
            let (item, old) = (self.item(id), marks[self.index(id)]);
            if (old, mark) == (Mark::Open, Mark::Open) {
                let has_readings = |&&(id, mark): &&(Id, Mark)| {
                    let Item { rest, first, .. } = *self.item(id);
                    mark == Mark::Checked
                        && rest == 0
                        && (first.next != 0 || !self.has_one_reading(first))
                };
                report(pending.iter().rfind(has_readings).map_or(root, |it| it.0));
            }
            if mark == Mark::Checked || old == Mark::New {
                marks[self.index(id)] = mark;
            }
            if old != Mark::New || item.first.code == TOKEN {
                continue;
            }
            pending.push((id, Mark::Checked));
            if item.rest > 0 {
                left.clear();
                left.extend(self.derivations_of(id));
            } else if self.choose(forks, id, &mut left) == Choice::Ambiguous {
                report(id);
            }
            for &derivation in &left {
                let parts = self.edges(forks, derivation, item.rest);
                for part in parts
                    .chain([derivation.suffix])
                    .filter(|&it| it > self.base)
                {
                    if marks[self.index(part)] != Mark::Checked
                        && self.item(part).first.code != TOKEN
                    {
                        pending.push((part, Mark::Open));
                    }
                }
            }
        }
    }
}

/// An empty rule can have a code below `states`, and then comes last.
fn later_rules_first(derivations: &mut [Derivation], states: u32) {
    let unsorted = derivations.to_vec();
    let key = |at: usize| unsorted[at].code.max(states);
    let order = order_by(unsorted.len(), &|one, other| key(one) > key(other));
    for (to, &from) in order.iter().enumerate() {
        derivations[to] = unsorted[from];
    }
}
