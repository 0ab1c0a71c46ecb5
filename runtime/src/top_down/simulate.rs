//! The LL(1) tables as moves on a virtual stack, whose states are positions.

use super::tables::{BLANK, Item, Tables};
use crate::lr::tables::Entry;
use crate::parser::END;
use crate::parser::simulate::{Automaton, Simulator, VirtualStack};

impl Automaton for Tables<'_> {
    fn reads(&self, position: usize) -> bool {
        !matches!(self.items[position], Item::Reduce(_) | Item::Return)
    }

    fn shifts(&self, position: usize, kind: usize) -> bool {
        self.items[position] == Item::Token(kind as u32)
    }

    fn advance(on: &mut Simulator<Self>, stack: &mut VirtualStack, kind: usize) -> Option<bool> {
        let item = on.tables.items[stack.state];
        match item {
            Item::Token(token) => {
                stack.state += 1;
                return Some(token as usize == kind);
            }
            Item::Reduce(_) => stack.state += 1,
            Item::Return if stack.is_empty() => return Some(kind == END),
            Item::Return => {
                on.pop(stack);
                stack.state += 1;
            }
            Item::Call(choice) | Item::Loop(choice) => {
                if let Item::Call(_) = item {
                    on.push(stack);
                }
                match on.tables.cells[choice as usize * on.tables.tokens + kind] {
                    BLANK => return Some(false),
                    target => stack.state = target as usize,
                }
            }
        }
        None
    }

    fn exits(
        on: &Simulator<Self>,
        table: &[impl Entry],
        mut stack: VirtualStack,
        mut visit: impl FnMut(usize, Option<VirtualStack>),
    ) {
        let rest = table[stack.state].get();
        let caller = (!stack.is_empty()).then(|| {
            on.pop(&mut stack);
            stack.state += 1;
            stack
        });
        visit(rest, caller);
    }
}
