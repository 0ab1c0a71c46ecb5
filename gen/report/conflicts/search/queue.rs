//! The priority queue that the searches share, since a heap is compiled anew for each type of entry.

use super::shortest::Cost;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Each entry is a cost and two numbers, in that order of significance.
#[derive(Default)]
pub struct Queue(BinaryHeap<Reverse<u128>>);

impl Queue {
    pub fn push(&mut self, cost: Cost, first: u32, second: u32) {
        let entry = (cost as u128) << 64 | (first as u128) << 32 | second as u128;
        self.0.push(Reverse(entry));
    }

    /// Takes out the least entry.
    pub fn pop(&mut self) -> Option<(Cost, u32, u32)> {
        let Reverse(entry) = self.0.pop()?;
        Some(((entry >> 64) as Cost, (entry >> 32) as u32, entry as u32))
    }
}
