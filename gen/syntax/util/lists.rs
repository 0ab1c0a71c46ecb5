//! Numbers the distinct lists of numbers, and keeps them in one allocation.
//!
//! With a `Vec` beside it, this is a map from any key that can be written as numbers. Unlike a `Map`
//! it is compiled once, and it allocates nothing for a key.

pub struct Lists {
    members: Vec<u32>,
    /// Where each list starts in `members`, and where the last one ends.
    bounds: Vec<u32>,
    /// Open addressing: a hash, and a list's number plus one.
    slots: Vec<[u32; 2]>,
}

impl Default for Lists {
    fn default() -> Self {
        Self {
            members: Vec::new(),
            bounds: vec![0; 1],
            slots: vec![[0; 2]; 16],
        }
    }
}

impl Lists {
    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The memory in use, in words of 4 bytes.
    pub fn size(&self) -> usize {
        self.members.len() + self.bounds.len() + 2 * self.slots.len()
    }

    pub fn get(&self, id: usize) -> &[u32] {
        let bounds: &[u32] = &self.bounds;
        &self.members[bounds[id] as usize..bounds[id + 1] as usize]
    }

    pub fn find(&self, list: &[u32]) -> Option<usize> {
        self.search(list, hash(list)).ok()
    }

    /// Lists are numbered in the order in which they are first seen.
    pub fn number(&mut self, list: &[u32]) -> usize {
        let hash = hash(list);
        let at = match self.search(list, hash) {
            Ok(id) => return id,
            Err(at) => at,
        };
        self.members.extend_from_slice(list);
        self.bounds.push(self.members.len() as u32);
        let count = self.count();
        self.slots[at] = [hash, count as u32];
        if 2 * count > self.slots.len() {
            self.grow();
        }
        count - 1
    }

    /// Returns whether the list is new.
    pub fn insert(&mut self, list: &[u32]) -> bool {
        let count = self.count();
        self.number(list) == count
    }

    /// The list's number, or else the slot for it.
    fn search(&self, list: &[u32], hash: u32) -> Result<usize, usize> {
        let slots: &[[u32; 2]] = &self.slots;
        let mut at = hash as usize & (slots.len() - 1);
        while let [other, after] = slots[at]
            && after != 0
        {
            if other == hash && self.get(after as usize - 1) == list {
                return Ok(after as usize - 1);
            }
            at = (at + 1) & (slots.len() - 1);
        }
        Err(at)
    }

    fn grow(&mut self) {
        let mut larger = vec![[0; 2]; 2 * self.slots.len()];
        let slots: &mut [[u32; 2]] = &mut larger;
        for &[hash, after] in &*self.slots {
            if after != 0 {
                let mut at = hash as usize & (slots.len() - 1);
                while slots[at][1] != 0 {
                    at = (at + 1) & (slots.len() - 1);
                }
                slots[at] = [hash, after];
            }
        }
        self.slots = larger;
    }
}

fn hash(mut list: &[u32]) -> u32 {
    let mut hash = 1u64;
    while let [first, rest @ ..] = list {
        hash = (hash ^ (hash >> 29) ^ *first as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        list = rest;
    }
    (hash >> 32) as u32
}
