//! Hash tables that are cheap to compile, and that list their entries in the order of insertion.
//!
//! The standard table is compiled anew for each type of entry, which came to a twelfth of the code
//! that every user's build script waits for. Here the keys lie in one `Vec` and the values in
//! another, so maps share the code of either type, and the index that finds a key is compiled once.
//! An entry cannot be removed. The hash is unseeded, since SipHash would dominate an unoptimized
//! build script, so keys that are made to collide are slow.

use super::iter::Gather;
use std::borrow::Borrow;
use std::hash::{Hash, Hasher};
use std::iter::Zip;
use std::slice::Iter;

#[derive(Clone, Debug)]
pub struct Set<K> {
    members: Vec<K>,
    index: Index,
}

impl<K> Set<K> {
    const EMPTY: Self = Self {
        members: Vec::new(),
        index: Index {
            slots: Vec::new(),
            count: 0,
        },
    };

    pub fn len(&self) -> usize {
        self.index.count
    }

    pub fn is_empty(&self) -> bool {
        self.index.count == 0
    }

    pub fn iter(&self) -> Iter<'_, K> {
        self.members.iter()
    }

    pub fn contains<Q: Hash + Eq + ?Sized>(&self, member: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.search(member).is_ok()
    }

    /// The position of `member`, or else its hash.
    fn search<Q: Hash + Eq + ?Sized>(&self, member: &Q) -> Result<usize, u32>
    where
        K: Borrow<Q>,
    {
        let mut probe = Probe { state: 0, steps: 0 };
        member.hash(&mut probe);
        loop {
            match self.index.next_match(&mut probe) {
                Ok(at) if *(*self.members)[at].borrow() != *member => {}
                found => return found,
            }
        }
    }
}

impl<K: Hash + Eq> Set<K> {
    /// Returns whether the member is new.
    pub fn insert(&mut self, member: K) -> bool {
        let count = self.len();
        self.intern(member) == count
    }

    /// The position of `member` in the order of insertion. It is added if it is new.
    pub fn intern(&mut self, member: K) -> usize {
        let hash = match self.search(&member) {
            Ok(at) => return at,
            Err(hash) => hash,
        };
        self.members.push(member);
        self.index.add(hash)
    }

    pub fn extend(&mut self, members: impl IntoIterator<Item = K>) {
        for member in members {
            self.intern(member);
        }
    }
}

impl<K> Default for Set<K> {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl<K: Hash + Eq> FromIterator<K> for Set<K> {
    fn from_iter<I: IntoIterator<Item = K>>(members: I) -> Self {
        let mut set = Self::EMPTY;
        set.extend(members);
        set
    }
}

#[derive(Clone, Debug)]
pub struct Map<K, V> {
    keys: Set<K>,
    values: Vec<V>,
}

impl<K, V> Map<K, V> {
    const EMPTY: Self = Self {
        keys: Set::EMPTY,
        values: Vec::new(),
    };

    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    pub fn iter(&self) -> Zip<Iter<'_, K>, Iter<'_, V>> {
        self.keys.iter().zip(&self.values)
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (&K, &mut V)> {
        self.keys.iter().zip(&mut self.values)
    }

    pub fn keys(&self) -> Iter<'_, K> {
        self.keys.iter()
    }

    pub fn values(&self) -> Iter<'_, V> {
        self.values.iter()
    }

    pub fn into_vec(self) -> Vec<(K, V)> {
        self.keys.members.into_iter().zip(self.values).collect_vec()
    }

    pub fn contains_key<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.keys.contains(key)
    }

    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        match self.keys.search(key) {
            Ok(at) => Some(&(*self.values)[at]),
            Err(_) => None,
        }
    }

    pub fn get_mut<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        Some(&mut self.values[self.keys.search(key).ok()?])
    }
}

impl<K: Hash + Eq, V> Map<K, V> {
    /// Gives the value that the key had.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        put(&mut self.values, self.keys.intern(key), value)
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

/// Puts `value` at a position that may be the end, and gives what was there.
fn put<V>(values: &mut Vec<V>, at: usize, value: V) -> Option<V> {
    if at < values.len() {
        return Some(std::mem::replace(&mut (**values)[at], value));
    }
    values.push(value);
    None
}

/// A key that may not be in its map yet.
pub struct Entry<'a, K, V>(&'a mut Map<K, V>, K);

impl<'a, K: Hash + Eq, V> Entry<'a, K, V> {
    pub fn or_insert_with_key(self, value: impl FnOnce(&K) -> V) -> &'a mut V {
        let Map { keys, values } = self.0;
        let at = keys.intern(self.1);
        if at == values.len() {
            values.push(value(&(*keys.members)[at]));
        }
        &mut (**values)[at]
    }

    pub fn or_insert_with(self, value: impl FnOnce() -> V) -> &'a mut V {
        let Map { keys, values } = self.0;
        let at = keys.intern(self.1);
        if at == values.len() {
            values.push(value());
        }
        &mut (**values)[at]
    }

    pub fn or_insert(self, value: V) -> &'a mut V {
        let Map { keys, values } = self.0;
        let at = keys.intern(self.1);
        if at == values.len() {
            values.push(value);
        }
        &mut (**values)[at]
    }

    pub fn or_default(self) -> &'a mut V
    where
        V: Default,
    {
        self.or_insert_with(V::default)
    }
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self::EMPTY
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
        let mut map = Self::EMPTY;
        map.extend(entries);
        map
    }
}

/// The positions of the members by their hashes, with linear probing. It is at most half full.
#[derive(Clone, Debug)]
struct Index {
    /// A hash and a position plus one, or zeros.
    slots: Vec<[u32; 2]>,
    count: usize,
}

impl Index {
    /// The next position whose member has the hash of `probe`, or else that hash.
    fn next_match(&self, probe: &mut Probe) -> Result<usize, u32> {
        let (slots, hash): (&[_], _) = (&self.slots, probe.finish() as u32);
        while probe.steps < slots.len() {
            let [other, after] = slots[slot(slots, hash, probe.steps)];
            probe.steps += 1;
            if after == 0 {
                break;
            } else if other == hash {
                return Ok(after as usize - 1);
            }
        }
        Err(hash)
    }

    /// Gives the position of the new member.
    fn add(&mut self, hash: u32) -> usize {
        if 2 * self.count >= self.slots.len() {
            let mut larger = vec![[0; 2]; (4 * self.count).max(4)];
            for &[hash, after] in &*self.slots {
                if after != 0 {
                    place(&mut larger, hash, after);
                }
            }
            self.slots = larger;
        }
        self.count += 1;
        place(&mut self.slots, hash, self.count as u32);
        self.count - 1
    }
}

fn place(slots: &mut [[u32; 2]], hash: u32, after: u32) {
    let mut steps = 0;
    while slots[slot(slots, hash, steps)][1] != 0 {
        steps += 1;
    }
    slots[slot(slots, hash, steps)] = [hash, after];
}

#[inline(always)]
fn slot(slots: &[[u32; 2]], hash: u32, steps: usize) -> usize {
    let first = (hash as u64 * slots.len() as u64) >> 32;
    (first as usize + steps) & (slots.len() - 1)
}

/// A search for a key, which hashes it and then steps through the slots.
struct Probe {
    state: u64,
    steps: usize,
}

impl Hasher for Probe {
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
        self.state = (self.state.rotate_left(23) ^ word).wrapping_mul(MULTIPLIER);
    }

    fn finish(&self) -> u64 {
        // One product leaves keys in even steps bunched, which linear probing makes worse.
        (self.state ^ (self.state >> 32)).wrapping_mul(MULTIPLIER) >> 32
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
        assert!(ours.keys().eq(&order));
    }
}
