//! Tries tokens on the stack without changing it and without running actions.
//!
//! Expected tokens, lookahead correction, repair and `yyexpects` all rest on this. A virtual stack
//! shares the real frames and the links of other virtual stacks, so it is copied in constant time.
//! Past a conflict of a GLR parser it has *rivals*, the stacks of the other ways, up to a bound.

use super::expects::Expects;
use super::loop_guard::LoopGuard;
use super::stack::{Frame, Stack};
use super::{END, UNDEFINED, mix};
use crate::containers::NumberMap;
use crate::lr::tables::Entry;
use alloc::vec::Vec;

/// A token that is followed down the real stack leaves its answer there once in so many steps.
const STEPS_PER_NOTE: usize = 16;
const MOST_RIVALS: usize = 32;
/// The moves that rivals may make for one token, since empty rules can go on for ever. Each real symbol
/// that they reduce earns `MOVES_PER_SYMBOL` more.
const MOST_MOVES: usize = 500;
const MOVES_PER_SYMBOL: usize = 32;

/// An engine's tables, as moves on a virtual stack.
pub(crate) trait Automaton: Sized {
    /// Whether `state` needs a token to go on.
    fn reads(&self, state: usize) -> bool;

    /// Whether the next move in `state` takes a token of this kind.
    fn shifts(&self, state: usize, kind: usize) -> bool;

    /// Makes one move. True if it took the token, false if it refused it, and else `None`.
    fn advance(on: &mut Simulator<Self>, stack: &mut VirtualStack, kind: usize) -> Option<bool>;

    /// Tells `visit` of each way to finish a rule that the top state is in: the number of tokens
    /// that it takes, and the stack after it, unless it ends the parse. `table` is the machine's.
    fn exits(
        on: &Simulator<Self>,
        table: &[impl Entry],
        stack: VirtualStack,
        visit: impl FnMut(usize, Option<VirtualStack>),
    );
}

/// Some of the real frames, and a list of its own on top of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct VirtualStack {
    pub state: usize,
    /// The number of real frames.
    pub height: usize,
    top: Option<LinkId>,
    /// The index of the next rival.
    rival: Option<u32>,
}

impl VirtualStack {
    /// Whether the two differ at most in their top states.
    pub fn has_base_of(self, other: Self) -> bool {
        (self.height, self.top) == (other.height, other.top)
    }

    pub fn is_empty(self) -> bool {
        self.height == 0 && self.top.is_none()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct LinkId(u32);

#[derive(Clone, Copy)]
struct Link {
    state: usize,
    below: Option<LinkId>,
    hash: u64,
}

pub(crate) struct Simulator<'a, A> {
    pub tables: &'a A,
    real: &'a Stack,
    frames: &'a [Frame],
    /// The lists of all virtual stacks, which share their tails.
    links: Vec<Link>,
    /// Each with its fingerprint.
    rivals: Vec<(VirtualStack, u64)>,
    /// The stacks that the lexer's questions are about. A token is expected if one of them takes it.
    waiting: Vec<VirtualStack>,
    /// What they were before any token was assumed.
    unassumed: Option<Vec<VirtualStack>>,
    /// Steps taken so far.
    pub work: usize,
    /// A token that would leave fewer real frames than this is refused, to save time.
    pub floor: usize,
    /// Whether a move has met a conflict of a GLR parser, where it follows only `choice`.
    pub has_forked: bool,
    /// The index of an action of each conflict, where 0 is yacc's. One past the last refuses the token.
    pub choice: usize,
    /// Whether a repair is being sought. That can drop invalid text, and so expects it.
    pub is_repairing: bool,
}

impl<'a, A: Automaton> Simulator<'a, A> {
    pub fn new(tables: &'a A, real: &'a Stack) -> Self {
        Self {
            tables,
            real,
            frames: real.live(),
            links: Vec::new(),
            rivals: Vec::new(),
            waiting: Vec::new(),
            unassumed: None,
            work: 0,
            floor: 0,
            has_forked: false,
            choice: 0,
            is_repairing: false,
        }
    }

    /// The real stack, with `state` on top.
    pub fn start(&self, state: usize) -> VirtualStack {
        VirtualStack {
            state,
            height: self.frames.len(),
            top: None,
            rival: None,
        }
    }

    /// The real stack without its top `count` symbols, at least one.
    pub fn popped(&self, count: usize) -> Option<VirtualStack> {
        let height = self.frames.len().checked_sub(count)?;
        Some(VirtualStack {
            state: self.frames[height].state as usize,
            height,
            top: None,
            rival: None,
        })
    }

    /// The stack after a token of this kind is shifted, if it can be.
    pub fn feed(&mut self, stack: VirtualStack, kind: usize) -> Option<VirtualStack> {
        let mut fed = stack;
        (self.choice, self.has_forked) = (usize::MAX, stack.rival.is_some());
        let is_taken = !self.has_forked && self.advance(&mut fed, kind, |_| None);
        let fed = match self.has_forked {
            true => self.feed_every_way(stack, kind),
            false => is_taken.then_some(fed),
        };
        self.choice = 0;
        fed
    }

    /// Goes breadth first, so the rivals that are kept are those that take the fewest moves.
    #[cold]
    fn feed_every_way(&mut self, stack: VirtualStack, kind: usize) -> Option<VirtualStack> {
        let (mut reached, mut fed, mut rest) = (Vec::new(), Vec::new(), Some(stack));
        while let Some(all) = rest {
            let (first, others) = self.split_first(all);
            reached.push(first);
            rest = others;
        }
        let (mut seen, mut at) = (NumberMap::default(), 0);
        while at < reached.len() && fed.len() <= MOST_RIVALS {
            let from = reached[at];
            (at, self.work, self.choice, self.has_forked) = (at + 1, self.work + 1, 0, true);
            let earned = MOVES_PER_SYMBOL * stack.height.saturating_sub(from.height);
            let may_go_on = at < MOST_MOVES + earned && from.height >= self.floor;
            while core::mem::take(&mut self.has_forked) {
                let mut next = from;
                match A::advance(self, &mut next, kind) {
                    Some(false) => break,
                    Some(true) => fed.push(next),
                    None if may_go_on && seen.insert(self.fingerprint(next), 0) => {
                        reached.push(next)
                    }
                    None => {}
                }
                self.choice += 1;
            }
        }
        let mut all = fed.pop()?;
        while let Some(first) = fed.pop() {
            self.rivals.push((all, self.fingerprint(all)));
            let rival = Some(self.rivals.len() as u32 - 1);
            all = VirtualStack { rival, ..first };
        }
        Some(all)
    }

    /// The stack alone, and its rivals.
    pub fn split_first(&self, mut stack: VirtualStack) -> (VirtualStack, Option<VirtualStack>) {
        let rivals = stack.rival.take().map(|it| self.rivals[it as usize].0);
        (stack, rivals)
    }

    /// Whether all these tokens can be shifted in turn.
    pub fn takes_all(&mut self, mut stack: VirtualStack, kinds: &[usize]) -> bool {
        for &kind in kinds {
            match self.feed(stack, kind) {
                Some(fed) => stack = fed,
                None => return false,
            }
        }
        true
    }

    pub fn accepts(&mut self, state: usize, kind: usize) -> bool {
        self.accepts_within(state, kind, usize::MAX)
    }

    /// Gives the token the benefit of the doubt once it has reduced `reach` real symbols.
    pub fn accepts_within(&mut self, state: usize, kind: usize, reach: usize) -> bool {
        let lowest = self.frames.len().saturating_sub(reach);
        let links = self.links.len();
        let accepts = self.advance(&mut self.start(state), kind, |stack| {
            (stack.height < lowest).then_some(true)
        });
        self.links.truncate(links);
        accepts
    }

    /// [`Self::accepts`] for a question that may come at each token. One token can reduce all of a
    /// right-recursive list, so a long way down leaves answers behind for the next to find.
    pub fn can_take(&mut self, mut stack: VirtualStack, kind: usize) -> bool {
        let (real, tables, links) = (self.real, self.tables, self.links.len());
        let (mut steps, mut passed) = (0, Vec::<VirtualStack>::new());
        let answer = self.advance(&mut stack, kind, |stack| {
            // The shift itself would only allocate.
            if tables.shifts(stack.state, kind) {
                return Some(true);
            } else if stack.top.is_some() {
                return None;
            }
            let known = real.answer(stack.height, (stack.state, kind));
            steps += 1;
            let is_lower = !matches!(passed.last(), Some(last) if last.height <= stack.height);
            if known.is_none() && steps % STEPS_PER_NOTE == 0 && is_lower {
                passed.push(*stack);
            }
            known
        });
        if answer || !self.has_forked {
            for stack in &passed {
                real.note(stack.height, (stack.state, kind), answer);
            }
        }
        self.links.truncate(links);
        answer
    }

    /// The parser, for a lexer to ask, if it may be in any of these stacks.
    pub fn waiting_in(&mut self, stacks: impl IntoIterator<Item = VirtualStack>) -> &mut Self {
        self.unassumed = None;
        self.waiting.clear();
        self.waiting.extend(stacks);
        self
    }

    /// Makes the reductions that need no token, so that equal futures look equal.
    pub fn reduce_by_default(&mut self, mut stack: VirtualStack) -> VirtualStack {
        let tables = self.tables;
        self.advance(&mut stack, END, |stack| {
            tables.reads(stack.state).then_some(true)
        });
        stack
    }

    /// Equal for equal stacks, and all but surely different for others.
    pub fn fingerprint(&self, stack: VirtualStack) -> u64 {
        let rivals = stack.rival.map_or(0, |it| self.rivals[it as usize].1);
        mix(
            mix(self.hash(stack.top) ^ rivals, stack.height),
            stack.state,
        )
    }

    /// Runs the tables until `kind` is shifted or refused, or `verdict` knows the answer.
    pub fn advance(
        &mut self,
        stack: &mut VirtualStack,
        kind: usize,
        mut verdict: impl FnMut(&VirtualStack) -> Option<bool>,
    ) -> bool {
        let mut guard = LoopGuard::FRESH;
        while !guard.is_looping(stack.height) && stack.height >= self.floor {
            if let Some(verdict) = verdict(stack) {
                return verdict;
            }
            self.work += 1;
            if let Some(is_taken) = A::advance(self, stack, kind) {
                return is_taken;
            }
        }
        false
    }

    /// Puts the top state under a new symbol.
    pub fn push(&mut self, stack: &mut VirtualStack) {
        if stack.top.is_none()
            && self
                .frames
                .get(stack.height)
                .is_some_and(|frame| frame.state as usize == stack.state)
        {
            stack.height += 1;
        } else {
            self.links.push(Link {
                state: stack.state,
                below: stack.top,
                hash: mix(self.hash(stack.top), stack.state),
            });
            stack.top = Some(LinkId(self.links.len() as u32 - 1));
        }
    }

    pub fn pop(&self, stack: &mut VirtualStack) {
        if let Some(LinkId(top)) = stack.top {
            let link = self.links[top as usize];
            (stack.state, stack.top) = (link.state, link.below);
        } else {
            stack.height -= 1;
            stack.state = self.frames[stack.height].state as usize;
        }
    }

    fn hash(&self, top: Option<LinkId>) -> u64 {
        top.map_or(1, |LinkId(top)| self.links[top as usize].hash)
    }
}

impl<A: Automaton> Expects for Simulator<'_, A> {
    fn expects(&mut self, kind: usize) -> bool {
        kind == UNDEFINED && self.is_repairing
            || (0..self.waiting.len()).any(|index| self.can_take(self.waiting[index], kind))
    }

    fn assume(&mut self, kind: usize) {
        let mut waiting = core::mem::take(&mut self.waiting);
        self.unassumed.get_or_insert_with(|| waiting.clone());
        waiting.retain_mut(|stack| self.advance(stack, kind, |_| None));
        self.waiting = waiting;
    }

    fn retract(&mut self) {
        if let Some(waiting) = self.unassumed.take() {
            self.waiting = waiting;
        }
    }
}
