//! Hash tables that are cheap to compile, and that list their entries in the order of insertion.
//!
//! The standard table is compiled anew for each type of entry, which came to a twelfth of the code
//! that every user's build script waits for. Here the entries lie in a `Vec`, and the index that
//! finds them is compiled once. An entry cannot be removed. The hash is unseeded, since SipHash
//! would dominate an unoptimized build script, so keys that are made to collide are slow.

use std::borrow::Borrow;
use std::fmt::{self, Debug};
use std::hash::{Hash, Hasher};

#[derive(Clone)]
pub struct Map<K, V> {
    entries: Vec<(K, V)>,
    index: Index,
}

impl<K, V> Map<K, V> {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn iter(&self) -> std::slice::Iter<'_, (K, V)> {
        self.entries.iter()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (&K, &mut V)> {
        self.entries.iter_mut().map(|(key, value)| (&*key, value))
    }

    pub fn keys(&self) -> impl Iterator<Item = &K> + Clone {
        self.entries.iter().map(|entry| &entry.0)
    }

    pub fn values(&self) -> impl Iterator<Item = &V> {
        self.entries.iter().map(|entry| &entry.1)
    }

    pub fn into_vec(self) -> Vec<(K, V)> {
        self.entries
    }

    fn position<Q: Eq + ?Sized>(&self, hash: u32, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        let entries: &[(K, V)] = &self.entries;
        self.index.find(hash, &|at| entries[at].0.borrow() == key)
    }

    pub fn contains_key<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.position(hash_of(key), key).is_some()
    }

    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        let at = self.position(hash_of(key), key)?;
        Some(&(*self.entries)[at].1)
    }

    pub fn get_mut<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        let at = self.position(hash_of(key), key)?;
        Some(&mut (*self.entries)[at].1)
    }
}

impl<K: Hash + Eq, V> Map<K, V> {
    /// Gives the value that the key had.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        let hash = hash_of(&key);
        if let Some(at) = self.position(hash, &key) {
            return Some(std::mem::replace(&mut (*self.entries)[at].1, value));
        }
        self.index.add(hash, self.entries.len());
        self.entries.push((key, value));
        None
    }

    pub fn extend(&mut self, entries: impl IntoIterator<Item = (K, V)>) {
        for (key, value) in entries {
            self.insert(key, value);
        }
    }

    pub fn entry(&mut self, key: K) -> Entry<'_, K, V> {
        Entry(self, key)
    }
}

/// A key that may not be in its map yet.
pub struct Entry<'a, K, V>(&'a mut Map<K, V>, K);

impl<'a, K: Hash + Eq, V> Entry<'a, K, V> {
    pub fn or_insert_with_key(self, value: impl FnOnce(&K) -> V) -> &'a mut V {
        let Self(map, key) = self;
        let (hash, end) = (hash_of(&key), map.entries.len());
        let at = map.position(hash, &key).unwrap_or(end);
        if at == end {
            let value = value(&key);
            map.entries.push((key, value));
            map.index.add(hash, at);
        }
        &mut (*map.entries)[at].1
    }

    pub fn or_insert_with(self, value: impl FnOnce() -> V) -> &'a mut V {
        self.or_insert_with_key(|_| value())
    }

    pub fn or_insert(self, value: V) -> &'a mut V {
        self.or_insert_with_key(|_| value)
    }

    pub fn or_default(self) -> &'a mut V
    where
        V: Default,
    {
        self.or_insert_with_key(|_| V::default())
    }
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        let (entries, index) = (Vec::new(), Index::default());
        Self { entries, index }
    }
}

impl<K: Debug, V: Debug> Debug for Map<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.entries.fmt(f)
    }
}

impl<K: Borrow<Q>, Q: Hash + Eq + ?Sized, V> std::ops::Index<&Q> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("the key is in the map")
    }
}

impl<K: Hash + Eq, V> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::default();
        map.extend(entries);
        map
    }
}

#[derive(Clone, Debug)]
pub struct Set<K>(Map<K, ()>);

impl<K: Hash + Eq> Set<K> {
    /// Returns whether the member is new.
    pub fn insert(&mut self, member: K) -> bool {
        self.0.insert(member, ()).is_none()
    }

    pub fn extend(&mut self, members: impl IntoIterator<Item = K>) {
        for member in members {
            self.insert(member);
        }
    }

    pub fn contains<Q: Hash + Eq + ?Sized>(&self, member: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.0.contains_key(member)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = &K> {
        self.0.keys()
    }
}

impl<K> Default for Set<K> {
    fn default() -> Self {
        Self(Map::default())
    }
}

impl<K: Hash + Eq> FromIterator<K> for Set<K> {
    fn from_iter<I: IntoIterator<Item = K>>(members: I) -> Self {
        let mut set = Self::default();
        set.extend(members);
        set
    }
}

/// The positions of the entries by their hashes, with linear probing. It is at most half full.
#[derive(Clone, Default)]
struct Index {
    /// A hash and a position plus one, or zeros.
    slots: Box<[[u32; 2]]>,
}

impl Index {
    fn find(&self, hash: u32, has_key: &dyn Fn(usize) -> bool) -> Option<usize> {
        if self.slots.is_empty() {
            return None;
        }
        let mut slot = self.first_slot(hash);
        while self.slots[slot][1] != 0 {
            let [other, after] = self.slots[slot];
            if other == hash && has_key(after as usize - 1) {
                return Some(after as usize - 1);
            }
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        None
    }

    /// `position` is also the number of entries so far.
    fn add(&mut self, hash: u32, position: usize) {
        if 2 * position >= self.slots.len() {
            let larger = vec![[0; 2]; (4 * position).max(4)].into();
            for &[hash, after] in &*std::mem::replace(&mut self.slots, larger) {
                if after != 0 {
                    self.place(hash, after);
                }
            }
        }
        self.place(hash, position as u32 + 1);
    }

    fn place(&mut self, hash: u32, after: u32) {
        let mut slot = self.first_slot(hash);
        while self.slots[slot][1] != 0 {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        self.slots[slot] = [hash, after];
    }

    #[inline(always)]
    fn first_slot(&self, hash: u32) -> usize {
        ((hash as u64 * self.slots.len() as u64) >> 32) as usize
    }
}

fn hash_of<K: Hash + ?Sized>(key: &K) -> u32 {
    let mut hasher = WordHasher(0);
    key.hash(&mut hasher);
    hasher.finish() as u32
}

struct WordHasher(u64);

impl Hasher for WordHasher {
    fn write(&mut self, mut bytes: &[u8]) {
        while let Some((word, rest)) = bytes.split_first_chunk() {
            self.write_u64(u64::from_le_bytes(*word));
            bytes = rest;
        }
        for &byte in bytes {
            self.write_u64(byte as u64);
        }
    }

    #[inline(always)]
    fn write_u32(&mut self, word: u32) {
        self.write_u64(word as u64);
    }

    #[inline(always)]
    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    #[inline(always)]
    fn write_u64(&mut self, word: u64) {
        self.0 = (self.0.rotate_left(23) ^ word).wrapping_mul(MULTIPLIER);
    }

    fn finish(&self) -> u64 {
        // One product leaves keys in even steps bunched, which linear probing makes worse.
        (self.0 ^ (self.0 >> 32)).wrapping_mul(MULTIPLIER) >> 32
    }
}

const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::util::random::Random;

    /// A key whose hash is its first field, so that many collide.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    struct Key(usize, usize);

    impl Hash for Key {
        fn hash<H: Hasher>(&self, hasher: &mut H) {
            self.0.hash(hasher);
        }
    }

    #[test]
    fn agrees_with_the_standard_table_and_keeps_the_order() {
        let mut random = Random(1);
        let (mut ours, mut theirs) = (Map::default(), std::collections::HashMap::new());
        let mut order = Vec::new();
        for value in 0..20_000 {
            let key = Key(random.below(1000), random.below(5));
            assert_eq!(ours.get(&key), theirs.get(&key));
            if !theirs.contains_key(&key) {
                order.push(key);
            }
            if random.one_in(2) {
                assert_eq!(ours.insert(key, value), theirs.insert(key, value));
            } else {
                let expected = theirs.entry(key).or_insert(value);
                assert_eq!(ours.entry(key).or_insert(value), expected);
            }
        }
        assert!(ours.iter().map(|entry| entry.0).eq(order));
    }
}
