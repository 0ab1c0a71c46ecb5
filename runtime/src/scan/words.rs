//! Looks a word up among a lexer's keywords without a branch.

/// The most bytes of a word that count.
pub const WORD_BYTES: usize = 16;

static MASKS: [u128; WORD_BYTES + 1] = {
    let (mut masks, mut length) = ([0; WORD_BYTES + 1], 1);
    while length <= WORD_BYTES {
        masks[length] = masks[length - 1] << 8 | 0xff;
        length += 1;
    }
    masks
};

/// A perfect hash table with `N` slots, by "hash and displace" (Pagh, 1999).
#[derive(Debug)]
pub struct Words<const N: usize> {
    /// A word's first bytes, the first lowest, and zeros after them.
    pub keys: [u128; N],
    /// What each word means.
    pub codes: [u16; N],
    /// For each bucket, what moves its words to free slots.
    pub displacements: [u16; N],
}

/// The bucket of a key, and its slot before the displacement, both still to be reduced.
#[inline(always)]
pub fn hash_word(key: u128, seed: u64) -> (usize, usize) {
    let (low, high) = (
        key as u64 ^ 0x9e37_79b9_7f4a_7c15,
        (key >> 64) as u64 ^ seed,
    );
    let product = u128::from(low) * u128::from(high);
    let hash = (product >> 64) as u64 ^ product as u64;
    ((hash >> 16) as usize, (hash >> 40) as usize)
}

impl<const N: usize> Words<N> {
    /// The code of the word of this length that `block` starts with. `fold` is set in each byte.
    #[inline(always)]
    pub fn find(
        &self,
        block: &[u8; WORD_BYTES],
        length: usize,
        fold: u8,
        seed: u64,
        other: u16,
    ) -> u16 {
        let folded = u128::from_le_bytes(*block) | u128::from_le_bytes([fold; WORD_BYTES]);
        let key = folded & MASKS[length.min(WORD_BYTES)];
        let (bucket, slot) = hash_word(key, seed);
        let slot = (slot ^ self.displacements[bucket % N] as usize) % N;
        core::hint::select_unpredictable(self.keys[slot] == key, self.codes[slot], other)
    }
}
