//! Reads a token for the LL(1) engine or recursive descent, and answers what the lexer asks meanwhile.
//!
//! An answer comes from the rest of the present rule, and of its callers while those rests can be empty.
//! Recursive descent mostly has it at hand: see [`super::descent::Site`].

use super::TopDownMachine;
use super::follow::{Caller, Follows};
use super::tables::{BLANK, Item, Tables, contains};
use crate::parser::expects::{Expects, read_with};
use crate::source::{Scanned, Source};
use alloc::boxed::Box;
use alloc::vec::Vec;

/// So many callers are looked at one by one. For those under them, sets of tokens are kept.
const NEAR_CALLERS: usize = 16;

/// [`Source::next`] for a parser at `position`, under at most `depth` callers. With no position,
/// the last of those has yet to choose a rule.
#[inline(always)]
pub(super) fn read<M: TopDownMachine, S: Source<M, M::Token>>(
    machine: &mut M,
    source: &mut S,
    open: (&mut Follows, &mut Vec<Caller>),
    depth: usize,
    position: Option<usize>,
) -> Scanned<M::Token> {
    if !S::ASKS {
        return source.next(machine);
    }
    let tables = machine.lasting_tables().expect("the lexer asks");
    read_with(
        (machine, source, open),
        #[inline(always)]
        move |open, kind| {
            let depth = depth.min(open.1.len());
            fits_by_constants::<M>((open.0, &mut open.1[..depth]), position, kind)
        },
        move |machine, source, (follows, callers)| {
            let depth = depth.min(callers.len());
            let mut parser = Waiting {
                tables,
                follows,
                callers: &mut callers[..depth],
                position,
                assumed: &mut None,
            };
            source.next_asking(machine, &mut parser)
        },
    )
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

/// [`fits`] for the lexer's quick copy, compiled for the tables of `M`.
#[inline]
fn fits_by_constants<M: TopDownMachine>(
    (follows, callers): (&mut Follows, &mut [Caller]),
    position: Option<usize>,
    kind: usize,
) -> bool {
    let tables = M::TABLES.expect("generated code that asks has them");
    VirtualStack::new(callers, position).walk(tables, follows, callers, kind)
}

/// Enters the rules that lead to `error`, and gives the position after it.
pub(super) fn pass_error(tables: &Tables<'_>, callers: &mut Vec<Caller>, position: usize) -> usize {
    let mut stack = VirtualStack::new(callers, Some(position));
    let after = stack.take(tables, callers, crate::parser::ERROR);
    callers.extend(stack.entered.into_iter().map(Caller::at));
    after.unwrap_or(position)
}

struct Waiting<'a> {
    tables: &'a Tables<'a>,
    follows: &'a mut Follows,
    callers: &'a mut [Caller],
    position: Option<usize>,
    /// Once a token is assumed.
    assumed: &'a mut Option<Box<VirtualStack>>,
}

impl Expects for Waiting<'_> {
    #[inline(always)]
    fn expects(&mut self, kind: usize) -> bool {
        let (tables, callers) = (self.tables, &mut *self.callers);
        match self.assumed {
            Some(stack) => stack.can_take(tables, self.follows, callers, kind),
            None => fits(tables, (self.follows, callers), self.position, kind),
        }
    }

    #[inline(always)]
    fn assume(&mut self, kind: usize) {
        let (callers, position) = (&*self.callers, self.position);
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
    #[inline(always)]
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
        self.walk(tables, follows, callers, kind)
    }

    #[inline(always)]
    fn walk(
        &self,
        tables: &Tables<'_>,
        follows: &mut Follows,
        callers: &mut [Caller],
        kind: usize,
    ) -> bool {
        let Some(mut position) = self.position else {
            return false;
        };
        let (mut entered, mut near) = (&self.entered[..], &callers[..self.height]);
        loop {
            if let Some(answer) = decide(tables, position, kind) {
                return answer;
            } else if let Some(call) = entered.split_off_last() {
                position = call + 1;
            } else if near.len() + NEAR_CALLERS > self.height
                && let Some(call) = near.split_off_last()
            {
                position = call.position as usize + 1;
            } else {
                return contains(follows.after(tables, callers, self.height), kind);
            }
        }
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
    let starts = |choice| contains(tables.first_of(choice), kind);
    loop {
        // Most rests are only an action, and the loop after it.
        position += usize::from(matches!(tables.items[position], Item::Reduce(_)));
        match tables.items[position] {
            Item::Loop(choice) => return starts(choice).then_some(true),
            Item::Token(token) => return Some(token as usize == kind),
            Item::Call(choice) if starts(choice) => return Some(true),
            Item::Call(choice) if tables.choices[choice as usize].empty.is_none() => {
                return Some(false);
            }
            Item::Call(_) => position += 1,
            _ => return None,
        }
    }
}
