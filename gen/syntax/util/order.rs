//! Stable sorting that is compiled once.
//!
//! The standard sorts are compiled anew for each type and each closure, and were a seventh of the
//! code that every user's build script waits for. Only the hottest loops are worth that.

use super::iter::Gather;
use std::cmp::Ordering;

pub trait Order<T> {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K);

    fn order(&mut self)
    where
        T: Ord,
    {
        self.order_by(T::cmp);
    }
}

impl<T> Order<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let by_position = |one, other| compare(&self[one], &self[other]);
        permute(merge_sort(self.len(), &by_position), &mut { self });
    }

    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        let by_position = |one, other| key(&self[one]).cmp(&key(&self[other]));
        permute(merge_sort(self.len(), &by_position), &mut { self });
    }
}

/// The standard sort, for hot loops.
pub fn sort_numbers(numbers: &mut [u32]) {
    numbers.sort_unstable();
}

/// A slice of any type.
trait Swap {
    fn swap_at(&mut self, one: usize, other: usize);
}

impl<T> Swap for &mut [T] {
    fn swap_at(&mut self, one: usize, other: usize) {
        self.swap(one, other);
    }
}

/// Brings to each position the item that is at its source.
fn permute(mut sources: Vec<usize>, items: &mut dyn Swap) {
    for start in 0..sources.len() {
        // Follows one cycle of the permutation, and marks its positions as done.
        let mut at = start;
        loop {
            let source = std::mem::replace(&mut sources[at], at);
            if source == start {
                break;
            }
            items.swap_at(at, source);
            at = source;
        }
    }
}

/// The positions `0..count` in order, or none if there is nothing to sort. The loops index, because
/// iterators are calls here.
fn merge_sort(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if count < 2 {
        return Vec::new();
    }
    let (mut from, mut to) = ((0..count).collect_vec(), vec![0; count]);
    let mut run = 1;
    while run < count {
        let (runs, merged): (&[usize], &mut [usize]) = (&from, &mut to);
        let mut at = 0;
        while at < count {
            let (middle, end) = (count.min(at + run), count.min(at + 2 * run));
            let is_ordered = middle == end || compare(runs[middle - 1], runs[middle]).is_le();
            let (mut left, mut right) = (at, middle);
            while at < end {
                let takes_left = left < middle
                    && (is_ordered || right == end || compare(runs[left], runs[right]).is_le());
                let taken = if takes_left { &mut left } else { &mut right };
                merged[at] = runs[*taken];
                *taken += 1;
                at += 1;
            }
        }
        (from, to, run) = (to, from, 2 * run);
    }
    from
}

#[cfg(test)]
mod tests {
    use super::Order;
    use crate::util::random::Random;

    #[test]
    fn agrees_with_the_standard_stable_sort() {
        let mut random = Random(1);
        for count in 0..200 {
            let mut ours: Vec<_> = (0..count).map(|at| (random.below(20), at)).collect();
            let mut theirs = ours.clone();
            ours.order_by_key(|pair| pair.0);
            theirs.sort_by_key(|pair| pair.0);
            assert_eq!(ours, theirs);
        }
    }
}
