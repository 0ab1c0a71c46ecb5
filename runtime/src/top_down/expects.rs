//! Reads a token for the LL(1) engine or recursive descent, and answers what the lexer asks meanwhile.

use super::TopDownMachine;
use super::follow::{Caller, Follows, is_nullable};
use super::tables::{BLANK, Item, Tables, contains};
use crate::parser::expects::Expects;
use crate::source::{Scanned, Source};
use alloc::vec::Vec;

/// So many callers are looked at one by one. For those under them, sets of tokens are kept.
const NEAR_CALLERS: usize = 16;

/// [`Source::next`] for a parser that is at `position`.
#[inline(always)]
pub(super) fn read<M: TopDownMachine, S: Source<M, M::Token>>(
    machine: &mut M,
    source: &mut S,
    follows: &mut Follows,
    callers: &mut [Caller],
    position: usize,
) -> Scanned<M::Token> {
    let Some(tables) = machine.lasting_tables().filter(|_| S::ASKS) else {
        return source.next(machine);
    };
    let mut parser = Waiting {
        tables,
        follows,
        height: callers.len(),
        callers,
        entered: Vec::new(),
        position: Some(position),
    };
    source.next_asking(machine, &mut parser)
}

/// The parse as it stands after the assumed tokens.
struct Waiting<'a> {
    tables: &'a Tables<'a>,
    follows: &'a mut Follows,
    callers: &'a mut [Caller],
    /// How many of the callers still wait.
    height: usize,
    /// The callers on top of those.
    entered: Vec<Caller>,
    /// `None` if an assumed token did not fit.
    position: Option<usize>,
}

impl Expects for Waiting<'_> {
    fn expects(&mut self, kind: usize) -> bool {
        let (tables, Some(position)) = (self.tables, self.position) else {
            return false;
        };
        let real = self.callers[..self.height].iter().rev();
        let mut near = self.entered.iter().rev().chain(real).take(NEAR_CALLERS);
        let after = |caller: &Caller| decide(tables, caller.position as usize + 1, kind);
        decide(tables, position, kind)
            .or_else(|| near.find_map(after))
            .or_else(|| self.entered.iter().rev().find_map(after))
            .unwrap_or_else(|| {
                contains(self.follows.after(tables, self.callers, self.height), kind)
            })
    }

    fn assume(&mut self, kind: usize) {
        self.position = self.position.and_then(|position| self.take(position, kind));
    }
}

impl Waiting<'_> {
    /// The position after a token of this kind.
    fn take(&mut self, mut position: usize, kind: usize) -> Option<usize> {
        let tables = self.tables;
        loop {
            let item = tables.items[position];
            position = match item {
                Item::Token(token) => return (token as usize == kind).then_some(position + 1),
                Item::Reduce(_) => position + 1,
                Item::Return => {
                    let caller = self.entered.pop().or_else(|| {
                        self.height = self.height.checked_sub(1)?;
                        Some(self.callers[self.height])
                    });
                    caller?.position as usize + 1
                }
                Item::Call(choice) | Item::Loop(choice) => {
                    if let Item::Call(_) = item {
                        self.entered.push(Caller::at(position));
                    }
                    let cell = tables.cells[choice as usize * tables.tokens + kind];
                    (cell != BLANK).then_some(cell)? as usize
                }
            };
        }
    }
}

/// Whether the rest of a rule starts with this kind, or `None` if it leaves that to its caller.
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
