//! What a lexer's tables must agree on with the runtime, which documents each item.
//!
//! These are copies, because a build script that depended on the runtime would compile it a second
//! time. The format of generated code fixes them.

pub const UNMATCHED: u32 = 0;
pub const FIRST_RULE: u32 = 4;
pub const WORD_BYTES: usize = 16;

pub fn hash_word(key: u128, seed: u64) -> (usize, usize) {
    let (low, high) = (
        key as u64 ^ 0x9e37_79b9_7f4a_7c15,
        (key >> 64) as u64 ^ seed,
    );
    let product = u128::from(low) * u128::from(high);
    let hash = (product >> 64) as u64 ^ product as u64;
    ((hash >> 16) as usize, (hash >> 40) as usize)
}

#[test]
fn the_copies_agree_with_the_runtime() {
    use oxyacc_runtime::format2 as runtime;
    assert_eq!(UNMATCHED, runtime::UNMATCHED);
    assert_eq!(FIRST_RULE, runtime::FIRST_RULE);
    assert_eq!(WORD_BYTES, runtime::WORD_BYTES);
    for seed in 0..80 {
        let key = 3u128.pow(seed as u32);
        assert_eq!(hash_word(key, seed), runtime::hash_word(key, seed));
    }
}
