//! All the stacks of a parse that has split, as one graph that is also its forest.
//!
//! Stacks with the same top state after the same token share a node (Tomita, 1985). An edge is a
//! symbol, and holds the derivations of that symbol, so the forest needs no nodes of its own. The
//! linear stack is the graph's lowest part, and is never copied.
//!
//! A reduction goes down edge by edge. Where paths part, or where a node may still get more edges,
//! it leaves a *suffix*: the rule, and how many of its symbols are still to pop. Reductions that meet
//! there go on as one. That keeps the work cubic, as in Scott, Johnstone and Economopoulos' BRNGLR
//! (2007). It also lets a later edge find the reductions that wait for it, so empty rules, hidden
//! left recursion and cycles need no special tables.

use super::forks::Forks;
use crate::lr::tables::{Entry, Step};
use crate::parser::lookahead::UNREAD;
use crate::parser::stack::Frame;
use alloc::vec::Vec;
use core::mem::{replace, size_of};

/// An edge or a suffix. A node goes by its first edge. The ids up to [`Graph::base`] are the heights
/// of the linear stack, and stand for the state there and for the symbol under it.
pub(super) type Id = u32;
/// The bottom of the stack is no edge.
pub(super) const NONE: Id = 0;
/// The code of a token's derivation, whose `edge` is the token's index.
pub(super) const TOKEN: u32 = u32::MAX;

/// One way to get an edge or a suffix: edges without a fork between them, and the symbols after those.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Derivation {
    /// That of the rule.
    pub code: u32,
    /// The last of the edges.
    pub edge: Id,
    pub suffix: Id,
    /// One more than the index of another way, or 0.
    pub next: u32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Item {
    /// The state after an edge, or the code of a suffix's rule.
    pub state: u32,
    /// The node at which it starts.
    pub below: Id,
    /// How many symbols come before a suffix. An edge has 0.
    pub rest: u32,
    /// The number of tokens from the split to its end.
    pub end: u32,
    /// It refers only to older items, so first derivations never form a cycle.
    pub first: Derivation,
    /// The node that an edge leaves.
    node: Id,
    /// The next edge of that node.
    pub sibling: Id,
    /// The newest suffix or further edge that starts at this node.
    starters: Id,
    next_starter: Id,
    /// Whether several stacks are known to lead to this node.
    is_forked: bool,
}

/// What the graph is read with.
pub(super) struct View<'a, E> {
    pub forks: &'a Forks<'a, E>,
    pub frames: &'a [Frame],
}

/// Decides the predicate with this code, on top of a node.
pub(super) type Predicates<'a> = &'a mut dyn FnMut(&Graph, usize, Id) -> bool;

/// A moment to go back to.
#[derive(Clone, Copy)]
pub(super) struct Point {
    level: Id,
    end: Id,
    derivations: usize,
    tokens: u32,
}

#[derive(Debug, Default)]
pub(super) struct Graph {
    /// The height of the linear stack.
    pub base: Id,
    base_state: u32,
    /// [`Item::starters`] for the nodes of the linear stack, from the top down.
    base_starters: Vec<Id>,
    /// Those from `next` on are the work that is left.
    pub items: Vec<Item>,
    next: Id,
    /// All but the first of each item.
    pub derivations: Vec<Derivation>,
    /// The first item since the last shift.
    pub level: Id,
    tokens: u32,
    /// For each code, its node in this level. An entry is checked when it is read, and never cleared.
    nodes: Vec<Id>,
    /// The edges that wait for the next token.
    pub readers: Vec<Id>,
    /// A node, the state that the token leads to, and 1 if that is the alternative token.
    pub shifts: Vec<(Id, u32, u32)>,
    /// The edge of the end of input, once it is accepted.
    pub accepted: Option<Id>,
}

impl Graph {
    /// Starts from the linear stack, with `state` on top, and goes as far as needs no token.
    pub fn start<E: Entry>(&mut self, view: &View<E>, state: usize, predicates: Predicates) {
        (self.base, self.base_state) = (view.frames.len() as Id, state as u32);
        (self.level, self.next, self.tokens) = (self.base + 1, self.base + 1, 0);
        self.accepted = None;
        self.base_starters.clear();
        self.items.clear();
        self.derivations.clear();
        self.readers.clear();
        self.nodes.resize(view.forks.tables.codes, NONE);
        match state < view.forks.tables.reading {
            true => self.readers.push(self.base),
            false => self.work(view, Some(self.base), [UNREAD; 2], predicates),
        }
    }

    /// Makes the reductions that need no token.
    pub fn settle<E: Entry>(&mut self, view: &View<E>, predicates: Predicates) {
        self.work(view, None, [UNREAD; 2], predicates);
    }

    /// Makes the reductions on a token and on its alternative, and finds their shifts.
    pub fn read<E: Entry>(&mut self, view: &View<E>, kinds: [usize; 2], predicates: Predicates) {
        self.shifts.clear();
        self.work(view, None, kinds, predicates);
    }

    /// Makes those shifts, of the tokens from `index` on. `end` tokens have been read.
    #[inline]
    pub fn shift(&mut self, index: usize, end: usize) {
        (self.level, self.tokens) = (self.end(), end as u32);
        self.readers.clear();
        for at in 0..self.shifts.len() {
            let (below, state, alternative) = self.shifts[at];
            let token = Derivation::new(TOKEN, index as u32 + alternative, NONE);
            self.add_edge(state, below, token);
        }
    }

    /// Goes over `first`, or with a token over the readers, and then over all that is new.
    fn work<E: Entry>(
        &mut self,
        view: &View<E>,
        mut first: Option<Id>,
        kinds: [usize; 2],
        predicates: Predicates,
    ) {
        let (tables, mut reader) = (view.forks.tables, 0);
        let readers = match kinds[0] {
            UNREAD => 0,
            _ => self.readers.len(),
        };
        loop {
            let edge = if reader < readers {
                reader += 1;
                self.readers[reader - 1]
            } else if self.next < self.end() {
                let id = self.next;
                self.next += 1;
                if self.item(id).node != id && !self.pair(view, id) {
                    continue;
                }
                id
            } else if let Some(edge) = first.take() {
                edge
            } else {
                return;
            };
            let (state, node) = match edge > self.base {
                true => (self.item(edge).state as usize, self.item(edge).node),
                false => (self.base_state as usize, edge),
            };
            if kinds[0] == UNREAD && state < tables.reading {
                self.readers.push(edge);
                continue;
            }
            match tables.step(state, kinds[0]) {
                Step::Chain(fork) => self.fork(view, [edge, node], fork, predicates),
                step => self.take(view, [edge, node], step, predicates),
            }
            if kinds[1] != UNREAD {
                self.take_alternative(view, [edge, node], kinds, predicates);
            }
        }
    }

    fn fork<E: Entry>(&mut self, view: &View<E>, at: [Id; 2], fork: usize, predicates: Predicates) {
        for step in view.forks.tables.competing(fork) {
            self.take(view, at, step, predicates);
        }
    }

    #[cold]
    fn take_alternative<E: Entry>(
        &mut self,
        view: &View<E>,
        at: [Id; 2],
        kinds: [usize; 2],
        predicates: Predicates,
    ) {
        let (tables, state) = (view.forks.tables, self.state(view, at[0]));
        let [taken, steps] = kinds.map(|kind| match tables.step(state, kind) {
            Step::Chain(fork) => tables.competing(fork).collect(),
            step => Vec::from([step]),
        });
        let shifts = self.shifts.len();
        for step in steps.into_iter().filter(|step| !taken.contains(step)) {
            self.take(view, at, step, predicates);
        }
        (self.shifts[shifts..].iter_mut()).for_each(|shift| shift.2 = 1);
    }

    /// What pops nothing is done only for a node's first edge.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take<E: Entry>(
        &mut self,
        view: &View<E>,
        [edge, node]: [Id; 2],
        step: Step,
        predicates: Predicates,
    ) {
        match step {
            Step::Shift(target) if edge == node => self.shifts.push((node, target as u32, 0)),
            Step::Reduce(code) if view.forks.tables.accepts(code) => self.accepted = Some(edge),
            Step::Reduce(code) => {
                let length = view.forks.tables.reduction(code).length;
                let mut holds =
                    || view.forks.facts(code).predicate.is_none() || predicates(self, code, node);
                if length > 0 || edge == node && holds() {
                    let derivation = Derivation::new(code as u32, edge, NONE);
                    self.pop(view, derivation, length as u32);
                }
            }
            _ => {}
        }
    }

    /// Takes a new suffix over the older edges of its node, or the older suffixes of a node over its
    /// new edge. So each pair meets once. True for an edge.
    fn pair<E: Entry>(&mut self, view: &View<E>, id: Id) -> bool {
        if self.size() > view.forks.max_forest {
            self.next = self.end();
            return false;
        }
        let item = *self.item(id);
        if item.rest > 0 {
            let mut edge = item.below;
            while edge != NONE {
                if edge < id {
                    self.pop(view, Derivation::new(item.state, edge, id), item.rest);
                }
                edge = self.item(edge).sibling;
            }
            return false;
        }
        let mut starter = self.item(item.node).starters;
        while starter >= self.level {
            let suffix = *self.item(starter);
            if suffix.rest > 0 && starter < id {
                let derivation = Derivation::new(suffix.state, id, starter);
                self.pop(view, derivation, suffix.rest);
            }
            starter = suffix.next_starter;
        }
        true
    }

    /// Pops up to `rest` symbols, from the derivation's edge on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pop<E: Entry>(&mut self, view: &View<E>, derivation: Derivation, mut rest: u32) {
        let mut node = derivation.edge;
        while rest > 0 {
            if node <= self.base {
                node -= rest;
                break;
            }
            let item = self.item(node);
            if node != derivation.edge && item.sibling != NONE {
                return self.add_starter(derivation.code, rest, node, NONE, derivation);
            }
            (node, rest) = (item.below, rest - 1);
            if rest > 0 && node >= self.level {
                return self.add_starter(derivation.code, rest, node, NONE, derivation);
            }
        }
        let tables = view.forks.tables;
        let nonterminal = tables.reduction(derivation.code as usize).nonterminal;
        let state = tables.gotos.get(self.state(view, node), nonterminal);
        self.add_edge(state as u32, node, derivation);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add_edge(&mut self, state: u32, below: Id, derivation: Derivation) {
        let (node, end) = (self.nodes[state as usize], self.end());
        let is_it = |item: &Item| item.state == state && item.node == node;
        if !(self.level..end).contains(&node) || !is_it(self.item(node)) {
            self.nodes[state as usize] = end;
            let item = Item::new(state, below, self.tokens, derivation);
            self.items.push(Item { node: end, ..item });
        } else if self.item(node).below == below {
            self.add_derivation(node, derivation);
        } else {
            self.add_starter(state, 0, below, node, derivation);
        }
    }

    /// Finds or makes a suffix, or a further edge of `node`. The grammar bounds how many of those
    /// start at one node in one level, so the search takes constant time.
    #[inline]
    fn add_starter(&mut self, state: u32, rest: u32, below: Id, node: Id, derivation: Derivation) {
        let (id, newest) = (self.end(), *self.starters(below));
        let mut starter = newest;
        while starter >= self.level {
            let item = self.item(starter);
            if (item.state, item.rest) == (state, rest) {
                return self.add_derivation(starter, derivation);
            }
            starter = item.next_starter;
        }
        *self.starters(below) = id;
        let mut item = Item::new(state, below, self.tokens, derivation);
        (item.rest, item.node, item.next_starter) = (rest, node, newest);
        if node != NONE {
            item.sibling = replace(&mut self.item_mut(node).sibling, id);
        }
        self.items.push(item);
    }

    #[inline]
    fn add_derivation(&mut self, id: Id, derivation: Derivation) {
        let number = self.derivations.len() as u32 + 1;
        let next = replace(&mut self.item_mut(id).first.next, number);
        self.derivations.push(Derivation { next, ..derivation });
    }

    #[inline]
    fn starters(&mut self, node: Id) -> &mut Id {
        let Some(depth) = self.base.checked_sub(node).map(|it| it as usize) else {
            return &mut self.item_mut(node).starters;
        };
        if depth >= self.base_starters.len() {
            self.base_starters.resize(depth + 1, NONE);
        }
        &mut self.base_starters[depth]
    }

    /// Whether just one stack ends in this edge. A no is noted along the way, for the next question.
    #[inline]
    pub fn is_single(&mut self, edge: Id) -> bool {
        let mut fork = edge;
        while fork > self.base && self.item(fork).sibling == NONE && !self.item(fork).is_forked {
            fork = self.item(fork).below;
        }
        let mut node = edge;
        while fork > self.base && node != fork {
            self.item_mut(node).is_forked = true;
            node = self.item(node).below;
        }
        fork <= self.base
    }

    #[inline]
    pub fn point(&self) -> Point {
        Point {
            level: self.level,
            end: self.end(),
            derivations: self.derivations.len(),
            tokens: self.tokens,
        }
    }

    /// Undoes all since `point`, except that a shift has cleared the readers.
    #[inline]
    pub fn retract(&mut self, point: Point) {
        for id in point.level..point.end {
            let mut item = *self.item(id);
            while item.sibling >= point.end {
                item.sibling = self.item(item.sibling).sibling;
            }
            while item.first.next as usize > point.derivations {
                item.first.next = self.derivations[item.first.next as usize - 1].next;
            }
            if item.node == id {
                self.nodes[item.state as usize] = id;
            }
            *self.item_mut(id) = item;
        }
        for id in (point.end..self.end()).rev() {
            let item = *self.item(id);
            if item.node != id {
                *self.starters(item.below) = item.next_starter;
            }
        }
        self.items.truncate((point.end - self.base - 1) as usize);
        self.derivations.truncate(point.derivations);
        (self.level, self.next, self.accepted) = (point.level, point.end, None);
        self.tokens = point.tokens;
    }

    /// In bytes.
    #[inline]
    pub fn size(&self) -> usize {
        self.items.len() * size_of::<Item>() + self.derivations.len() * size_of::<Derivation>()
    }

    /// The id of the next item.
    #[inline(always)]
    pub fn end(&self) -> Id {
        self.base + 1 + self.items.len() as Id
    }

    #[inline(always)]
    pub fn index(&self, id: Id) -> usize {
        (id - self.base - 1) as usize
    }

    #[inline(always)]
    pub fn item(&self, id: Id) -> &Item {
        &self.items[self.index(id)]
    }

    #[inline(always)]
    fn item_mut(&mut self, id: Id) -> &mut Item {
        let index = self.index(id);
        &mut self.items[index]
    }

    #[inline(always)]
    pub fn state<E>(&self, view: &View<E>, node: Id) -> usize {
        match node > self.base {
            true => self.item(node).state as usize,
            false => (view.frames.get(node as usize)).map_or(self.base_state, |it| it.state) as _,
        }
    }

    /// The node under an edge.
    #[inline(always)]
    pub fn below(&self, edge: Id) -> Id {
        match edge > self.base {
            true => self.item(edge).below,
            false => edge - 1,
        }
    }

    /// The number of tokens from the split to a node.
    #[inline]
    pub fn position(&self, node: Id) -> usize {
        match node > self.base {
            true => self.item(node).end as usize,
            false => 0,
        }
    }
}

impl Derivation {
    #[inline(always)]
    fn new(code: u32, edge: Id, suffix: Id) -> Self {
        Self {
            code,
            edge,
            suffix,
            next: 0,
        }
    }
}

impl Item {
    #[inline(always)]
    fn new(state: u32, below: Id, end: u32, first: Derivation) -> Self {
        Self {
            state,
            below,
            end,
            first,
            ..Self::default()
        }
    }
}
