//! Edits the tokens at an error so that the parse can go on, for `parse.recovery repair` and for
//! typed trees.
//!
//! [`search`] finds a few edits of any kind. [`completion`] finds the tokens that close all that is
//! open, and [`closing`] how many of those to insert before the input goes on. The edits are made in
//! the [`queue`]. Reductions that were made before the error stand, so only [`line_end`] reaches
//! back past the token at fault.

mod closing;
mod completion;
pub(crate) mod line_end;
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
use line_end::Rewound;
use queue::Queue;
use search::{Edit, Search};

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
    /// What lies between `state` and the lookahead.
    pub rewound: Rewound,
}

/// How many of the `height` symbols lie too deep for the repair of an error at this kind of token.
pub(crate) fn floor<M, S>(kind: usize, height: usize, cx: &mut Context<M, S>) -> usize {
    let reach = cx.history.budget.reach(cx.control.shifts, height);
    height.saturating_sub(if kind == END { height } else { reach })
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
        let (mut simulator, passed) = (self.simulator, self.rewound.tokens.len());
        simulator.is_repairing = is_whole;
        let origin = simulator.start(self.state);
        let mut start = origin;
        for (at, &(kind, _)) in self.rewound.tokens.iter().enumerate() {
            start = simulator.feed(start, kind).unwrap_or(start);
            let (kind, span) = self.rewound.tokens[passed - 1 - at];
            queue.put_back(Lookahead { kind, token: None }, span, None, false);
        }
        let insertable = cx.history.insertable.get_or_insert_with(|| {
            let names = cx.machine.names();
            let kinds = names
                .select(&mut |kind| kind != END && (is_whole || cx.machine.invent(kind).is_some()));
            if is_whole {
                names.plainest_first(kinds)
            } else {
                kinds
            }
        });
        let budget = &mut cx.history.budget;
        let mut input = |index, parser: &mut dyn Expects| {
            queue.peek(passed + index, cx.machine, cx.source, parser)
        };
        let mut search = Search::new(simulator, &mut input, budget.is_spent());
        search.origin = rereads.then_some(start);
        let found = match is_whole && is_at_end {
            true => None,
            false => search.best(start, insertable, self.keyword),
        };
        let (mut best, mut edits) = (found, None);
        let tokens = [&[END], &insertable[..], &[ERROR][..usize::from(is_whole)]].concat();
        let complete = |search: &mut Search<_>, stack: VirtualStack, is_rivalled| {
            let (floor, simulator) = (search.simulator.floor, &mut search.simulator);
            if is_rivalled {
                simulator.floor = stack.height.saturating_sub(RIVALLED_REACH);
            }
            let result = simulator.complete(stack, self.exits, &tokens, is_at_end);
            simulator.floor = floor;
            result
        };
        let is_wanted = match budget.is_spent() {
            true => found.is_none() && (is_whole || is_at_end),
            false => found.is_none() || is_whole,
        };
        if is_wanted
            && !self.exits.is_empty()
            && (is_at_end || !(self.has_error_rules && takes_error(&search.simulator, start)))
        {
            let (path, is_complete) = complete(&mut search, start, found.is_some());
            if is_at_end {
                edits = is_complete.then(|| path.into_iter().map(Edit::Insert).collect());
                best = None;
            } else {
                edits = is_whole.then(|| Vec::from([Edit::Delete; MOST_DROPS]));
                best = search.close_or_drop(start, &path, found, clues);
            }
        }
        let mut earlier = search.close_lines(origin, &self.rewound, |search, stack| {
            complete(search, stack, true).0
        });
        if !earlier.is_empty() {
            // One that inserts the same, only later, is no rival.
            let own = search.edits_of(earlier[0]);
            earlier.extend(best.filter(|&it| {
                search
                    .edits_of(it)
                    .first()
                    .is_none_or(|it| !own.contains(it))
            }));
            best = search.furthest(earlier).map(|it| it.1);
        }
        edits = best.map(|it| search.edits_of(it)).or(edits);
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
        // Only a repair at a line end starts with a token that fits.
        let kept = edits[..passed.min(edits.len())].iter();
        let kept = kept.take_while(|&&it| it == Edit::Keep).count();
        Some(match kept {
            0 => apply(&edits, passed, queue, cx),
            _ => apply(&edits[kept..], kept, queue, cx) + " at the end of an earlier line",
        })
    }
}

/// Whether `error` can be shifted in some state of the real stack.
fn takes_error(simulator: &Simulator<impl Automaton>, top: VirtualStack) -> bool {
    let mut stacks = iter::once(top).chain((1..).map_while(|pops| simulator.popped(pops)));
    stacks.any(|stack| simulator.tables.shifts(stack.state, ERROR))
}

/// Edits the queue from its token `first` on, and gives the edits in words.
fn apply<M: Machine, S>(
    edits: &[Edit],
    first: usize,
    queue: &mut Queue<M::Token>,
    cx: &mut Context<M, S>,
) -> String {
    let (mut words, mut unlisted) = (Vec::new(), 0);
    for (index, &edit) in (first..).zip(edits) {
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
            _ if index >= first + MOST_LISTED => unlisted += 1,
            kind => words.push(format!("{verb} {}", cx.machine.names().shown(kind))),
        }
    }
    words.extend((unlisted > 0).then(|| format!("and {unlisted} more")));
    words.join(", ")
}
