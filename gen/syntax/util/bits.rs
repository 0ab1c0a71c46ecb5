//! Sets of small numbers.

/// A set of numbers below a capacity. Sets that meet in one operation have the same capacity.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BitSet {
    words: Box<[u64]>,
}

impl BitSet {
    pub fn new(capacity: usize) -> Self {
        Self {
            words: vec![0; capacity.div_ceil(64)].into(),
        }
    }

    /// The numbers that are in two or more of `sets`.
    pub fn shared<'a>(capacity: usize, sets: impl Iterator<Item = &'a Self>) -> Self {
        let (mut seen, mut shared) = (Self::new(capacity), Self::new(capacity));
        for set in sets {
            shared.union_with(&seen.intersection(set));
            seen.union_with(set);
        }
        shared
    }

    /// Returns whether the member is new.
    #[inline]
    pub fn insert(&mut self, member: usize) -> bool {
        let (word, bit) = (&mut self.words[member / 64], 1 << (member % 64));
        let is_new = *word & bit == 0;
        *word |= bit;
        is_new
    }

    #[inline]
    pub fn remove(&mut self, member: usize) {
        self.words[member / 64] &= !(1 << (member % 64));
    }

    #[inline]
    pub fn contains(&self, member: usize) -> bool {
        self.words[member / 64] & (1 << (member % 64)) != 0
    }

    /// Returns whether this set grew.
    pub fn union_with(&mut self, other: &Self) -> bool {
        // An index loop, because iterators are calls in an unoptimized build script.
        let (mut gained, mut at) = (0, 0);
        while at < self.words.len() {
            gained |= other.words[at] & !self.words[at];
            self.words[at] |= other.words[at];
            at += 1;
        }
        gained != 0
    }

    pub fn intersect_with(&mut self, other: &Self) {
        let mut at = 0;
        while at < self.words.len() {
            self.words[at] &= other.words[at];
            at += 1;
        }
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let mut common = self.clone();
        common.intersect_with(other);
        common
    }

    pub fn subtract(&mut self, other: &Self) {
        for at in 0..self.words.len() {
            self.words[at] &= !other.words[at];
        }
    }

    pub fn intersects(&self, other: &Self) -> bool {
        let mut at = 0;
        while at < self.words.len() && self.words[at] & other.words[at] == 0 {
            at += 1;
        }
        at < self.words.len()
    }

    pub fn is_empty(&self) -> bool {
        !self.intersects(self)
    }

    pub fn len(&self) -> usize {
        let mut count = 0;
        for word in &self.words {
            count += word.count_ones() as usize;
        }
        count
    }

    /// The members, ascending.
    pub fn iter(&self) -> Members<'_> {
        Members {
            words: &self.words,
            next_word: 0,
            rest: 0,
        }
    }
}

pub struct Members<'a> {
    words: &'a [u64],
    next_word: usize,
    rest: u64,
}

impl Iterator for Members<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        while self.rest == 0 {
            if self.next_word == self.words.len() {
                return None;
            }
            self.rest = self.words[self.next_word];
            self.next_word += 1;
        }
        let bit = self.rest.trailing_zeros() as usize;
        self.rest &= self.rest - 1;
        Some((self.next_word - 1) * 64 + bit)
    }
}
