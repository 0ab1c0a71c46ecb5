//! Numbers the distinct lists of numbers, and keeps them in one allocation.

pub struct Lists {
    members: Vec<u32>,
    /// Where each list starts in `members`, and where the last one ends.
    bounds: Vec<u32>,
    /// Open addressing: a hash, and a list's number plus one.
    slots: Vec<(u32, u32)>,
}

impl Lists {
    pub fn new() -> Self {
        Self {
            members: Vec::new(),
            bounds: vec![0],
            slots: vec![(0, 0); 16],
        }
    }

    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The memory in use, in words of 4 bytes.
    pub fn size(&self) -> usize {
        self.members.len() + self.bounds.len() + 2 * self.slots.len()
    }

    #[inline(always)]
    pub fn get(&self, id: u32) -> &[u32] {
        let bounds: &[u32] = &self.bounds;
        &self.members[bounds[id as usize] as usize..bounds[id as usize + 1] as usize]
    }

    /// Lists are numbered in the order in which they are first seen.
    pub fn number(&mut self, list: &[u32]) -> u32 {
        let (hash, slots): (u32, &[(u32, u32)]) = (hash(list), &self.slots);
        let mut at = hash as usize & (slots.len() - 1);
        while slots[at].1 != 0 {
            if slots[at].0 == hash && self.get(slots[at].1 - 1) == list {
                return slots[at].1 - 1;
            }
            at = (at + 1) & (slots.len() - 1);
        }
        self.members.extend_from_slice(list);
        self.bounds.push(self.members.len() as u32);
        self.slots[at] = (hash, self.count() as u32);
        if 2 * self.count() > self.slots.len() {
            self.grow();
        }
        self.count() as u32 - 1
    }

    fn grow(&mut self) {
        let mut slots = vec![(0, 0); 2 * self.slots.len()];
        for &slot in self.slots.iter().filter(|slot| slot.1 != 0) {
            let mut at = slot.0 as usize & (slots.len() - 1);
            while slots[at].1 != 0 {
                at = (at + 1) & (slots.len() - 1);
            }
            slots[at] = slot;
        }
        self.slots = slots;
    }
}

#[inline(always)]
fn hash(mut list: &[u32]) -> u32 {
    let mut hash = 1u64;
    while let [first, rest @ ..] = list {
        hash = (hash ^ (hash >> 29) ^ *first as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        list = rest;
    }
    (hash >> 32) as u32
}
