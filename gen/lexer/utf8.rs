//! Makes `.` and `[^"]` as cheap on valid UTF-8 as they are on bytes.
//!
//! Such a class reads only the first byte of a character, and in the subset construction every
//! state between characters passes over continuation bytes. Characters are still counted, by their
//! first bytes. No match splits one: what accepts within a character also accepts at its end, and
//! the longest match wins. Since all states have that loop, minimization sees through it, and
//! `[^"]*` becomes one state. Afterwards the loop is taken from the states that never meet it.

use super::dfa::{Dfa, DfaStateId};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::lists::Lists;

/// A set of the 8 states of a UTF-8 validator. Bit 0 is "between characters".
pub type Positions = u8;
pub const BETWEEN: Positions = 1;

/// Table 3-7 of the Unicode Standard. States 1 to 3 count the bytes to come, and 4 to 7 have a
/// narrower range for the next.
fn validate(position: usize, byte: u8) -> Option<usize> {
    Some(match (position, byte) {
        (0, 0..=0x7f) => 0,
        (0, 0xc2..=0xdf) => 1,
        (0, 0xe0) => 4,
        (0, 0xed) => 5,
        (0, 0xe1..=0xef) => 2,
        (0, 0xf0) => 6,
        (0, 0xf4) => 7,
        (0, 0xf1..=0xf3) => 3,
        (1..=3, 0x80..=0xbf) => position - 1,
        (4, 0xa0..=0xbf) | (5, 0x80..=0x9f) => 1,
        (6, 0x90..=0xbf) | (7, 0x80..=0x8f) => 2,
        _ => return None,
    })
}

/// Where within a character valid text can be in each state.
pub fn positions(dfa: &Dfa) -> Vec<Positions> {
    let mut after = [[0; 256]; 8];
    for (byte, &class) in dfa.class_of.iter().enumerate() {
        for (position, after) in after.iter_mut().enumerate() {
            if let Some(next) = validate(position, byte as u8) {
                after[class as usize] |= 1 << next;
            }
        }
    }
    let (mut all, mut pending) = (vec![0; dfa.state_count()], Vec::new());
    let reached: &mut [Positions] = &mut all;
    for start in &dfa.starts {
        reached[start.index()] = BETWEEN;
        pending.push((start.index(), 0));
    }
    while let Some((state, position)) = pending.pop() {
        let (row, mut class) = (dfa.row(DfaStateId::new(state)), 0);
        while class < row.len() {
            let target = row[class].index();
            let mut new = after[position][class] & !reached[target];
            reached[target] |= new;
            while new != 0 {
                pending.push((target, new.trailing_zeros() as usize));
                new &= new - 1;
            }
            class += 1;
        }
    }
    all
}

/// Drops the moves on continuation bytes that valid text never takes.
pub fn drop_idle_loops(dfa: &mut Dfa) {
    let kinds: &[u8] = &split_classes_by_kind(dfa);
    let positions = positions(dfa);
    // A state that has nothing but the loop gets a twin without it, for ASCII to lead to. So the
    // lexer looks no further than a newline that `.|\n` matches.
    let mut twins = DfaStateId::all(dfa.state_count()).collect_vec();
    for (state, &within) in positions.iter().enumerate() {
        let row = &mut dfa.next[state * kinds.len()..][..kinds.len()];
        let mut only_loops = state != 0 && within & !BETWEEN != 0;
        for (class, &kind) in kinds.iter().enumerate() {
            only_loops &= row[class].index() == if kind == CONTINUATION { state } else { 0 };
            if kind == CONTINUATION && within & !BETWEEN == 0 {
                row[class] = DfaStateId::DEAD;
            }
        }
        if only_loops {
            twins[state] = DfaStateId::new(dfa.state_count());
            dfa.accepts.push(dfa.accepts[state].clone());
            for _ in kinds {
                dfa.next.push(DfaStateId::DEAD);
            }
        }
    }
    let (next, twins): (&mut [DfaStateId], &[DfaStateId]) = (&mut dfa.next, &twins);
    for at in 0..next.len() {
        if kinds[at % kinds.len()] == ASCII {
            next[at] = twins[next[at]];
        }
    }
}

const ASCII: u8 = 0;
const CONTINUATION: u8 = 1;

/// Leaves no class that holds bytes of two kinds, and gives the kind of each: the two above, or 2
/// for the first byte of a longer character.
fn split_classes_by_kind(dfa: &mut Dfa) -> Vec<u8> {
    let (mut classes, mut origins, mut kinds) = (Lists::default(), Vec::new(), Vec::new());
    for byte in 0..256 {
        let (class, kind) = (&mut dfa.class_of[byte], (byte as u8 >> 6).saturating_sub(1));
        let number = classes.number(&[*class as u32, kind as u32]);
        if number == kinds.len() {
            origins.push(*class as usize);
            kinds.push(kind);
        }
        *class = number as u8;
    }
    let mut next = Vec::new();
    for state in DfaStateId::all(dfa.state_count()) {
        let row = dfa.row(state);
        for &origin in &origins {
            next.push(row[origin]);
        }
    }
    (dfa.next, dfa.class_count) = (next, kinds.len());
    kinds
}
