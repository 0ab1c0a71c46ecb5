//! A map and a sort that are quick to compile.
//!
//! Every user's first build compiles the runtime, and `BTreeMap` and the standard sorts were a third of
//! its code. These serve only the handling of errors, and do only what that needs.

use alloc::vec::Vec;

/// A hash table with linear probing, which is at most half full. An entry cannot be removed.
#[derive(Debug, Default)]
pub(crate) struct NumberMap {
    slots: Vec<Option<(u64, usize)>>,
    count: usize,
}

impl NumberMap {
    pub(crate) fn get(&self, key: u64) -> Option<usize> {
        match self.count {
            0 => None,
            _ => Some(self.slots[self.slot_of(key)]?.1),
        }
    }

    /// The value of `key`, which is `first` if it has none yet.
    pub(crate) fn get_or_add(&mut self, key: u64, first: usize) -> &mut usize {
        if 2 * self.count >= self.slots.len() {
            let larger = alloc::vec![None; (4 * self.count).max(16)];
            for &entry in &core::mem::replace(&mut self.slots, larger) {
                if let Some((key, _)) = entry {
                    let slot = self.slot_of(key);
                    self.slots[slot] = entry;
                }
            }
        }
        let slot = self.slot_of(key);
        self.count += usize::from(self.slots[slot].is_none());
        &mut self.slots[slot].get_or_insert((key, first)).1
    }

    /// Returns whether the key is new.
    pub(crate) fn insert(&mut self, key: u64, value: usize) -> bool {
        let count = self.count;
        *self.get_or_add(key, value) = value;
        self.count > count
    }

    /// The slot that has `key`, or else the free one for it.
    fn slot_of(&self, key: u64) -> usize {
        let hash = key.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut slot = (hash >> (64 - self.slots.len().ilog2())) as usize;
        while matches!(self.slots[slot], Some((other, _)) if other != key) {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }
}

/// The positions `0..count` by their keys, and in their own order where those are equal.
pub(crate) fn order_by_key(count: usize, key: &dyn Fn(usize) -> usize) -> Vec<usize> {
    let mut keys = Vec::new();
    for position in 0..count {
        keys.push(key(position));
    }
    order_by(count, &|one, other| keys[one] < keys[other])
}

/// The positions `0..count` by a merge sort, which keeps the order of equals.
pub(crate) fn order_by(count: usize, is_less: &dyn Fn(usize, usize) -> bool) -> Vec<usize> {
    let (mut order, mut run) = (Vec::new(), 1);
    for position in 0..count {
        order.push(position);
    }
    while run < count {
        let mut merged = Vec::with_capacity(count);
        while merged.len() < count {
            let middle = count.min(merged.len() + run);
            let (mut left, mut right, end) = (merged.len(), middle, count.min(middle + run));
            while merged.len() < end {
                let takes_right =
                    left == middle || right < end && is_less(order[right], order[left]);
                let taken = if takes_right { &mut right } else { &mut left };
                merged.push(order[*taken]);
                *taken += 1;
            }
        }
        (order, run) = (merged, 2 * run);
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::collections::BTreeMap;

    fn number(seed: usize) -> usize {
        seed * seed % 1009 * 7
    }

    #[test]
    fn the_map_agrees_with_the_standard_one() {
        let (mut ours, mut theirs) = (NumberMap::default(), BTreeMap::new());
        for value in 0..3000 {
            let key = (number(value) as u64) << (value % 2 * 50);
            assert_eq!(ours.get(key), theirs.get(&key).copied());
            match value % 3 {
                0 => assert_eq!(ours.insert(key, value), theirs.insert(key, value).is_none()),
                _ => assert_eq!(
                    ours.get_or_add(key, value),
                    theirs.entry(key).or_insert(value)
                ),
            }
        }
    }

    #[test]
    fn the_order_is_that_of_a_stable_sort() {
        for count in [0, 1, 2, 2000] {
            let mut expected = Vec::from_iter(0..count);
            expected.sort_by_key(|&position| number(position));
            assert_eq!(order_by_key(count, &number), expected);
        }
    }
}
