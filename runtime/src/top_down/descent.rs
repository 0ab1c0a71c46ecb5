//! What the functions of a recursive-descent parser share.
//!
//! They deal only with input that fits. At anything else they *suspend*: each moves its locals to
//! the value stacks and notes its position, and the tables go on from there. So both back ends
//! recover alike, and no depth of input and no size of value can overflow the thread's stack.

use super::follow::Follows;
use super::{Caller, TopDown, TopDownMachine, expects};
use crate::parser::control::Control;
use crate::parser::expects::read_with;
use crate::parser::lookahead::Lookahead;
use crate::parser::recovery::Recover;
use crate::parser::stack::Stack;
use crate::parser::{END, Halt, Machine};
use crate::source::{Scanned, Source};
use alloc::vec::Vec;
use core::mem;

/// How much of the thread's stack the functions use before they suspend.
const MAX_STACK_BYTES: usize = 128 << 10;

/// The state of a recursive-descent parse, over tokens of type `T`.
pub struct Descent<'p, T, S> {
    /// For the actions.
    pub control: &'p mut Control,
    /// The spans of the parsed symbols, if an action needs any.
    pub stack: Stack,
    source: &'p mut S,
    held: Option<Scanned<T>>,
    /// A token that a typed tree's parser cannot take. The functions get an error in its place.
    misfit: Option<Scanned<T>>,
    shifts: usize,
    made_at: &'p mut [usize],
    limit: usize,
    /// The address of the thread's stack where the parse began.
    origin: usize,
    /// Innermost first.
    suspended: Vec<Caller>,
    halt: Option<Halt>,
    /// By depth, the calls that are open. They are kept only where a [`Site`] needs them.
    callers: Vec<Caller>,
    follows: Follows,
}

/// What a function knows of the tokens that can come next, where it reads one for a lexer that asks.
pub trait Site<M, T, S> {
    /// Reads that token.
    fn read(self, parser: &mut Descent<'_, T, S>, machine: &mut M) -> Scanned<T>;
}

/// The [`TopDownMachine::bit`] of each that the lexer may ask about. Each function is told those that
/// can follow it, so most answers are constants, and no caller has to be noted.
impl<M: TopDownMachine<Token = T>, T, S: Source<M, T>> Site<M, T, S> for u64 {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read(self, parser: &mut Descent<'_, T, S>, machine: &mut M) -> Scanned<T> {
        let mut expects = move |kind| self & M::bit(kind) != 0;
        read_with(
            (machine, parser.source, ()),
            move |(), kind| expects(kind),
            move |machine, source, ()| source.next_asking(machine, &mut expects),
        )
    }
}

/// A depth and a position, or no position if no rule is chosen yet. With the noted callers, that tells
/// of every token, and of those after it.
impl<M: TopDownMachine<Token = T>, T, S: Source<M, T>> Site<M, T, S> for (usize, Option<usize>) {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read(self, parser: &mut Descent<'_, T, S>, machine: &mut M) -> Scanned<T> {
        let ((depth, position), open) = (self, (&mut parser.follows, &mut parser.callers));
        let scanned = expects::read(machine, parser.source, open, depth, position);
        if M::KEEPS_WHOLE {
            let kind = match &scanned {
                Scanned::Token(token) => M::kind(token),
                Scanned::End => END,
                Scanned::Error => return scanned,
            };
            let open = (&mut parser.follows, &mut parser.callers[..depth]);
            if !expects::fits(machine.tables(), open, position, kind) {
                (parser.misfit, parser.halt) = (Some(scanned), Some(Halt::Unexpected));
                return Scanned::Error;
            }
        }
        scanned
    }
}

#[inline(always)]
fn stack_address() -> usize {
    let local = mem::MaybeUninit::<u8>::uninit();
    local.as_ptr().addr()
}

/// `inline` keeps it out of this crate's own code. Otherwise parsers would link to the `Vec::push`
/// in it, which they cannot see into, and the loop of the tables would be a sixth slower.
#[cold]
#[inline]
fn grow(callers: &mut Vec<Caller>, position: usize) {
    callers.push(Caller::at(position));
}

impl<T, S> Descent<'_, T, S> {
    /// What actions ask of the parser.
    #[inline(always)]
    pub fn control(&mut self) -> &mut Control {
        self.control
    }

    /// The spans of the parsed symbols.
    #[inline(always)]
    pub fn stack(&mut self) -> &mut Stack {
        &mut self.stack
    }

    /// The depth inside a nonterminal that is called at `depth`, if there is room for it.
    #[inline(always)]
    pub fn enter(&self, depth: usize) -> Option<usize> {
        let used = self.origin.wrapping_sub(stack_address());
        (depth < self.limit && used < MAX_STACK_BYTES).then_some(depth + 1)
    }

    /// The next token, which has to be given to [`Self::hold`] unless it is [`Self::taken`].
    #[inline(always)]
    pub fn next<M>(&mut self, machine: &mut M) -> Scanned<T>
    where
        S: Source<M, T>,
    {
        match self.held.take() {
            Some(token) => token,
            None => Source::call_next(self.source, machine),
        }
    }

    /// [`Self::next`] with the lexer inlined, except in a debug build, where that gains nothing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn scan<M>(&mut self, machine: &mut M) -> Scanned<T>
    where
        S: Source<M, T>,
    {
        match self.held {
            Some(_) => self.next(machine),
            None => self.source.next(machine),
        }
    }

    /// Notes the call at `position` for a lexer that asks the parser.
    #[inline(always)]
    pub fn calling(&mut self, depth: usize, position: usize) -> &mut Self {
        match self.callers.get_mut(depth) {
            Some(caller) => *caller = Caller::at(position),
            None => grow(&mut self.callers, position),
        }
        self
    }

    /// [`Self::scan`] for a lexer that asks the parser.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn scan_at<M>(&mut self, machine: &mut M, site: impl Site<M, T, S>) -> Scanned<T> {
        match self.held {
            Some(_) => self.next_at(machine, site),
            None => site.read(self, machine),
        }
    }

    /// [`Self::scan_at`] with no copy of the lexer.
    #[inline(always)]
    pub fn next_at<M>(&mut self, machine: &mut M, site: impl Site<M, T, S>) -> Scanned<T> {
        (self.held.take()).unwrap_or_else(|| self.call_at(machine, site))
    }

    #[inline(never)]
    fn call_at<M>(&mut self, machine: &mut M, site: impl Site<M, T, S>) -> Scanned<T> {
        site.read(self, machine)
    }

    /// Keeps the token for whoever asks next.
    #[inline(always)]
    pub fn hold(&mut self, token: Scanned<T>) {
        // Nothing is held, but the compiler cannot always tell.
        mem::forget(self.held.replace(token));
    }

    /// Notes that the token, of this kind, was taken. Its value goes to no stack.
    #[inline(always)]
    pub fn taken<M: Machine<Token = T>>(&mut self, machine: &mut M, kind: usize)
    where
        S: Source<M, T>,
    {
        if M::TRACKS_SPANS {
            _ = self.stack.push(0, Some(self.source.span()));
        }
        machine.shift(kind, None, self.source.span());
        self.shifts += 1;
    }

    /// Notes that a choice fell on a rule that can be empty, for the sake of expected tokens.
    #[inline(always)]
    pub fn pass(&mut self, choice: usize) {
        self.made_at[choice] = self.shifts + 1;
    }

    /// Leaves the rest of a rule, from `position` on, to the tables.
    #[cold]
    pub fn suspend<V>(&mut self, position: usize) -> Option<V> {
        self.suspended.push(Caller::at(position));
        None
    }

    /// [`Self::suspend`], because of an action.
    #[cold]
    pub fn halt<V>(&mut self, position: usize, halt: Halt) -> Option<V> {
        self.halt = Some(halt);
        self.suspend(position)
    }
}

impl<T> TopDown<T> {
    /// Runs the functions, takes over their state, and gives what an action made of it.
    pub(super) fn descend<M: TopDownMachine<Token = T>>(
        &mut self,
        start: usize,
        machine: &mut M,
        source: &mut impl Source<M, T>,
        control: &mut Control,
    ) -> Option<Halt> {
        let mut parser = Descent {
            limit: self.depth_limit(machine, control),
            control,
            source,
            stack: Stack::default(),
            held: None,
            misfit: None,
            shifts: 0,
            made_at: &mut self.made_at,
            // This function's frame may hold inlined ones, whose locals lie above this address.
            origin: stack_address().wrapping_add(MAX_STACK_BYTES / 8),
            suspended: Vec::new(),
            halt: None,
            callers: Vec::new(),
            follows: Follows::default(),
        };
        machine.descend(&mut parser, start);
        let Descent {
            stack,
            held,
            misfit,
            shifts,
            suspended,
            halt,
            ..
        } = parser;
        (self.stack, self.callers) = (stack, suspended);
        self.lookahead = misfit.or(held).map(Lookahead::new::<M>).unwrap_or_default();
        control.shifts = shifts;
        self.callers.reverse();
        if !M::TRACKS_SPANS {
            let positions = self.callers.iter().map(|caller| caller.position as usize);
            let symbols: usize = positions
                .map(|at| machine.tables().symbols_before(at))
                .sum();
            (0..symbols).for_each(|_| _ = self.stack.push(0, None));
        }
        self.position = self
            .callers
            .pop()
            .map_or(self.position, |caller| caller.position as usize);
        halt
    }
}
