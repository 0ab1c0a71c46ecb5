//! Holds the values that several readings of a `%merge` need, while the first of them is computed.

use crate::parser::values::{out_of_step, pop};
use alloc::vec::Vec;

/// What is to be done with the top of a value stack.
#[derive(Clone, Copy, Debug)]
pub enum Sharing {
    /// Move it to a free slot.
    Store,
    /// Push a copy of what is in this slot.
    Copy(usize),
    /// Push what is in this slot, and free it.
    Move(usize),
}

/// The stored values of one type.
#[derive(Debug)]
pub struct Shared<T> {
    slots: Vec<Option<T>>,
    free: Vec<usize>,
}

impl<T> Default for Shared<T> {
    fn default() -> Self {
        let (slots, free) = Default::default();
        Self { slots, free }
    }
}

impl<T> Shared<T> {
    /// Takes a step on `values`, and gives the slot. `copy` is `None` for a type that is merged but
    /// never shared.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn apply(
        &mut self,
        step: Sharing,
        values: &mut Vec<T>,
        copy: Option<fn(&T) -> T>,
    ) -> usize {
        let (slot, value) = match step {
            Sharing::Store => {
                let slot = self.free.pop().unwrap_or_else(|| {
                    self.slots.push(None);
                    self.slots.len() - 1
                });
                self.slots[slot] = Some(pop(values));
                return slot;
            }
            Sharing::Copy(slot) => (
                slot,
                self.slots[slot].as_ref().and_then(|it| Some(copy?(it))),
            ),
            Sharing::Move(slot) => {
                self.free.push(slot);
                (slot, self.slots[slot].take())
            }
        };
        values.push(value.unwrap_or_else(|| out_of_step()));
        slot
    }
}

/// `clone`, under a name that says in rustc's message why a type needs it.
pub fn copy_for_merge<T: Clone>(value: &T) -> T {
    value.clone()
}
