//! Stable sorting that is compiled once.
//!
//! The standard sorts are compiled anew for each type and each closure, and were a seventh of the
//! code that every user's build script waits for. Only the hottest loops are worth that.

use super::iter::Gather;
use std::cmp::Ordering;

pub trait Order<T> {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.order_by(|one, other| key(one).cmp(&key(other)));
    }

    fn order(&mut self)
    where
        T: Ord,
    {
        self.order_by(T::cmp);
    }
}

impl<T> Order<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        for (one, other) in swaps(self.len(), &|one, other| compare(&self[one], &self[other])) {
            self.swap(one, other);
        }
    }
}

/// The standard sort, for hot loops.
pub fn sort_numbers(numbers: &mut [u32]) {
    numbers.sort_unstable();
}

/// The swaps that sort `count` items, which `compare` knows by their positions.
fn swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    let mut swaps = Vec::new();
    if count < 2 {
        return swaps;
    }
    let mut sources = merge_sort(count, compare);
    for start in 0..count {
        // Follows one cycle of the permutation, and marks its positions as done.
        let mut at = start;
        loop {
            let source = std::mem::replace(&mut sources[at], at);
            if source == start {
                break;
            }
            swaps.push((at, source));
            at = source;
        }
    }
    swaps
}

/// The positions `0..count` in order. The loops index, because iterators are calls here.
fn merge_sort(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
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
