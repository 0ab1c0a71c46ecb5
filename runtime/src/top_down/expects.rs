//! Reads a token for the LL(1) engine or recursive descent, and answers what the lexer asks meanwhile.
//!
//! Most tokens come with no question, and [`read_with`] builds no [`Waiting`] for them.

use super::TopDownMachine;
use super::follow::{Caller, Follows, is_nullable};
use super::tables::{BLANK, Item, Tables, contains};
use crate::parser::expects::{Expects, read_with};
use crate::source::{Scanned, Source};
use alloc::boxed::Box;
use alloc::vec::Vec;

/// So many callers are looked at one by one. For those under them, sets of tokens are kept.
const NEAR_CALLERS: usize = 16;

/// [`Source::next`] for a parser at `position`, under the first `depth` callers. With no position,
/// the last of those has yet to choose a rule.
#[inline(always)]
pub(super) fn read<M: TopDownMachine, S: Source<M, M::Token>>(
    machine: &mut M,
    source: &mut S,
    (follows, callers): (&mut Follows, &mut Vec<Caller>),
    depth: usize,
    position: Option<usize>,
) -> Scanned<M::Token> {
    let Some(tables) = machine.lasting_tables().filter(|_| S::ASKS) else {
        return source.next(machine);
    };
    read_with(machine, source, move |machine, source| {
        let mut parser = Waiting {
            tables,
            follows,
            callers,
            depth,
            position,
            assumed: &mut None,
        };
        source.next_asking(machine, &mut parser)
    })
}

/// Whether the parser of [`read`] can take a token of this kind. A typed tree needs this asked of every
/// token: one that only FOLLOW allows would end lists, and the input after it would fit nowhere.
#[inline]
pub(super) fn fits(
    tables: &Tables<'_>,
    (follows, callers): (&mut Follows, &mut [Caller]),
    position: Option<usize>,
    kind: usize,
) -> bool {
    position.is_some_and(|position| tables.starts_with(position, kind))
        || VirtualStack::new(callers, position).can_take(tables, follows, callers, kind)
}

/// [`fits`] with the near callers tried in place. That spares most questions two calls, and takes more room.
#[cfg_attr(not(debug_assertions), inline(always))]
fn fits_inline(
    tables: &Tables<'_>,
    (follows, callers): (&mut Follows, &mut [Caller]),
    position: Option<usize>,
    kind: usize,
) -> bool {
    let mut height = callers.len() - usize::from(position.is_none());
    let mut next = position.unwrap_or_else(|| callers[height].position as usize);
    for _ in 0..NEAR_CALLERS {
        if let Some(answer) = decide(tables, next, kind) {
            return answer;
        }
        let Some(caller) = callers[..height].last() else {
            break;
        };
        (height, next) = (height - 1, caller.position as usize + 1);
    }
    VirtualStack::new(callers, position).can_take(tables, follows, callers, kind)
}

/// Enters the rules that lead to `error`, and gives the position after it.
pub(super) fn pass_error(tables: &Tables<'_>, callers: &mut Vec<Caller>, position: usize) -> usize {
    let mut stack = VirtualStack::new(callers, Some(position));
    let after = stack.take(tables, callers, crate::parser::ERROR);
    callers.extend(stack.entered.into_iter().map(Caller::at));
    after.unwrap_or(position)
}

/// A parser in panic mode, which can go on at any of these tokens.
pub(super) struct Among(pub Vec<u32>);

impl Expects for Among {
    fn expects(&mut self, kind: usize) -> bool {
        contains(&self.0, kind)
    }

    fn assume(&mut self, _: usize) {}
}

struct Waiting<'a> {
    tables: &'a Tables<'a>,
    follows: &'a mut Follows,
    callers: &'a mut Vec<Caller>,
    depth: usize,
    position: Option<usize>,
    /// Once a token is assumed.
    assumed: &'a mut Option<Box<VirtualStack>>,
}

impl Expects for Waiting<'_> {
    #[inline(always)]
    fn expects(&mut self, kind: usize) -> bool {
        let (tables, callers) = (self.tables, &mut self.callers[..self.depth]);
        match self.assumed {
            Some(stack) => stack.can_take(tables, self.follows, callers, kind),
            None => fits_inline(tables, (self.follows, callers), self.position, kind),
        }
    }

    #[inline(always)]
    fn assume(&mut self, kind: usize) {
        let (callers, position) = (&self.callers[..self.depth], self.position);
        let stack =
            (self.assumed).get_or_insert_with(|| Box::new(VirtualStack::new(callers, position)));
        stack.position = stack.take(self.tables, callers, kind);
    }

    #[inline(always)]
    fn retract(&mut self) {
        *self.assumed = None;
    }
}

/// Some of the real callers, and a list of its own on top of them.
struct VirtualStack {
    height: usize,
    /// The positions of the calls.
    entered: Vec<usize>,
    /// `None` once a token did not fit.
    position: Option<usize>,
}

impl VirtualStack {
    #[inline(never)]
    fn new(callers: &[Caller], position: Option<usize>) -> Self {
        let height = callers.len() - usize::from(position.is_none());
        Self {
            height,
            entered: Vec::new(),
            position: position.or_else(|| Some(callers[height].position as usize)),
        }
    }

    #[inline(never)]
    fn can_take(
        &self,
        tables: &Tables<'_>,
        follows: &mut Follows,
        callers: &mut [Caller],
        kind: usize,
    ) -> bool {
        let Some(position) = self.position else {
            return false;
        };
        let near = callers[..self.height].iter().rev().take(NEAR_CALLERS);
        let near = near.map(|caller| caller.position as usize);
        let after = |call: usize| decide(tables, call + 1, kind);
        decide(tables, position, kind)
            .or_else(|| {
                self.entered
                    .iter()
                    .rev()
                    .copied()
                    .chain(near)
                    .find_map(after)
            })
            .unwrap_or_else(|| contains(follows.after(tables, callers, self.height), kind))
    }

    /// The position after a token of this kind.
    fn take(&mut self, tables: &Tables<'_>, callers: &[Caller], kind: usize) -> Option<usize> {
        let mut position = self.position?;
        loop {
            let item = tables.items[position];
            position = match item {
                Item::Token(token) => return (token as usize == kind).then_some(position + 1),
                Item::Reduce(_) => position + 1,
                Item::Return => {
                    let caller = self.entered.pop().or_else(|| {
                        self.height = self.height.checked_sub(1)?;
                        Some(callers[self.height].position as usize)
                    });
                    caller? + 1
                }
                Item::Call(choice) | Item::Loop(choice) => {
                    if let Item::Call(_) = item {
                        self.entered.push(position);
                    }
                    let cell = tables.cells[choice as usize * tables.tokens + kind];
                    (cell != BLANK).then_some(cell)? as usize
                }
            };
        }
    }
}

/// Whether the rest of a rule starts with this kind, or `None` if it leaves that to its caller.
#[inline(always)]
fn decide(tables: &Tables<'_>, mut position: usize, kind: usize) -> Option<bool> {
    while !tables.starts_with(position, kind) {
        match tables.items[position] {
            Item::Loop(_) | Item::Return => return None,
            item if is_nullable(tables, item) => position += 1,
            _ => return Some(false),
        }
    }
    Some(true)
}
