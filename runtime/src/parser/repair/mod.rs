//! Edits the tokens at an error so that the parse can go on, for `parse.recovery repair` and for
//! typed trees.
//!
//! [`search`] finds a few edits of any kind. [`completion`] finds the tokens that close all that is
//! open, and [`closing`] how many of those to insert before the input goes on. The edits are made in
//! the [`queue`]. Reductions that were made before the error stand, so a repair never reaches back
//! past the token at fault.

mod closing;
mod completion;
pub(crate) mod queue;
pub(crate) mod search;

use super::expects::Expects;
use super::lookahead::Lookahead;
use super::simulate::{Automaton, Simulator, VirtualStack};
use super::{Context, END, ERROR, Machine};
use crate::lr::tables::Entry;
use crate::source::Source;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use closing::{Clues, MOST_DROPS};
use core::{iter, mem};
use queue::Queue;
use search::{Edit, Search};

/// The symbols that a repair looks at once the budget is spent.
const SHALLOW_REACH: usize = 32;
/// The symbols that are worth closing where a few edits will do too.
const RIVALLED_REACH: usize = 64;
/// A message lists no more edits than this.
const MOST_LISTED: usize = 24;

/// An engine at an error.
pub(crate) struct Repair<'a, A, E, T> {
    pub simulator: Simulator<'a, A>,
    pub state: usize,
    /// For [`Automaton::exits`]. Code of format 1 has none, and so completes nothing.
    pub exits: &'a [E],
    pub lookahead: &'a mut Lookahead<T>,
    pub queue: &'a mut Queue<T>,
    /// The one that the lookahead may be a misspelling of.
    pub keyword: Option<usize>,
    /// Whether `error` rules take over where a few edits will not do.
    pub has_error_rules: bool,
}

/// How many of the top symbols the repair of an error at this kind of token may look at.
pub(crate) fn reach<M, S>(kind: usize, cx: &mut Context<M, S>) -> usize {
    cx.history.budget.reach(cx.control.shifts);
    match cx.history.budget.is_spent() && kind != END {
        true => SHALLOW_REACH,
        false => usize::MAX,
    }
}

impl<A: Automaton, E: Entry, T> Repair<'_, A, E, T> {
    /// Repairs the input at the lookahead and gives the edits in words, or else changes nothing.
    pub fn run<M: Machine<Token = T>, S: Source<M, T>>(
        self,
        cx: &mut Context<M, S>,
    ) -> Option<String> {
        let (queue, is_whole, can_wait) =
            (self.queue, cx.machine.keeps_whole(), cx.source.can_wait());
        let (is_at_end, rereads) = (self.lookahead.kind == END, cx.source.rereads());
        let before = (cx.log.text).and_then(|text| text.get(..queue.span(cx.source).start));
        let last = before.and_then(|it| it.iter().rfind(|byte| !b" \t".contains(byte)));
        let clues = Clues {
            keyword: self.keyword,
            is_closer: is_whole && cx.machine.names().is_closer(self.lookahead.kind),
            should_stay: can_wait || last == Some(&b'\n'),
        };
        queue.unread(mem::take(self.lookahead), cx.source);
        let insertable = cx.history.insertable.get_or_insert_with(|| {
            let names = cx.machine.names();
            let kinds =
                names.select(|kind| kind != END && (is_whole || cx.machine.invent(kind).is_some()));
            if is_whole {
                names.plainest_first(kinds)
            } else {
                kinds
            }
        });
        let (start, budget) = (self.simulator.start(self.state), &mut cx.history.budget);
        let mut input =
            |index, parser: &mut dyn Expects| queue.peek(index, cx.machine, cx.source, parser);
        let mut search = Search::new(self.simulator, &mut input, budget.is_spent());
        search.origin = rereads.then_some(start);
        let found = match is_whole && is_at_end {
            true => None,
            false => search.best(start, insertable, self.keyword),
        };
        let mut edits = found.map(|it| search.edits_of(it));
        let is_wanted = match budget.is_spent() {
            true => found.is_none() && (is_whole || is_at_end),
            false => found.is_none() || is_whole,
        };
        if is_wanted
            && !self.exits.is_empty()
            && (is_at_end || !(self.has_error_rules && takes_error(&search.simulator, start)))
        {
            let tokens = [&[END], &insertable[..], &[ERROR][..usize::from(is_whole)]].concat();
            let (floor, simulator) = (search.simulator.floor, &mut search.simulator);
            if found.is_some() {
                simulator.floor = start.height.saturating_sub(RIVALLED_REACH);
            }
            let (path, is_complete) = simulator.complete(start, self.exits, &tokens, is_at_end);
            simulator.floor = floor;
            edits = if is_at_end {
                is_complete.then(|| path.into_iter().map(Edit::Insert).collect())
            } else {
                let best = search.close_or_drop(start, &path, found, clues);
                let noise = || Vec::from([Edit::Delete; MOST_DROPS]);
                (best.map(|it| search.edits_of(it))).or_else(|| is_whole.then(noise))
            };
        }
        budget.spend(search.simulator.work);
        if rereads {
            let count = search.follow(edits.as_deref().unwrap_or_default());
            edits.iter_mut().for_each(|it| it.truncate(count));
            let used = edits
                .iter()
                .flatten()
                .filter(|it| !matches!(it, Edit::Insert(_)));
            queue.give_back(used.count() + 1..usize::MAX, cx.source);
        }
        let Some(edits) = edits else {
            *self.lookahead = queue.next(cx.machine).unwrap_or_default();
            return None;
        };
        // Where no tokens have confirmed the repair, the next error is most likely the same one.
        let drops = edits.iter().filter(|&&edit| edit == Edit::Delete).count();
        if is_whole && drops >= if can_wait { 1 } else { MOST_DROPS } {
            cx.control.start_recovering();
        }
        Some(apply(&edits, queue, cx))
    }
}

/// Whether `error` can be shifted in some state of the real stack.
fn takes_error(simulator: &Simulator<impl Automaton>, top: VirtualStack) -> bool {
    let mut stacks = iter::once(top).chain((1..).map_while(|pops| simulator.popped(pops)));
    stacks.any(|stack| simulator.tables.shifts(stack.state, ERROR))
}

/// Edits the queue, and gives the edits in words.
fn apply<M: Machine, S>(
    edits: &[Edit],
    queue: &mut Queue<M::Token>,
    cx: &mut Context<M, S>,
) -> String {
    let (mut words, mut unlisted) = (Vec::new(), 0);
    for (index, &edit) in edits.iter().enumerate() {
        let verb = match edit {
            Edit::Insert(kind) => {
                let token = cx.machine.invent(kind);
                queue.insert(index, Lookahead { kind, token });
                "insert"
            }
            Edit::Delete => {
                queue.delete(index);
                cx.control.skips += 1;
                "delete"
            }
            Edit::Keep => "keep",
        };
        match queue.kind(index) {
            END => {}
            _ if index >= MOST_LISTED => unlisted += 1,
            kind => words.push(format!("{verb} {}", cx.machine.names().shown(kind))),
        }
    }
    words.extend((unlisted > 0).then(|| format!("and {unlisted} more")));
    words.join(", ")
}
