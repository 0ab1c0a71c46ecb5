//! Makes `.` and `[^"]` as cheap on valid UTF-8 as they are on bytes.
//!
//! Such a class reads only the first byte of a character, and in the subset construction every
//! state between characters passes over continuation bytes. Characters are still counted, by their
//! first bytes. No match splits one: what accepts within a character also accepts at its end, and
//! the longest match wins. Since all states have that loop, minimization sees through it, and
//! `[^"]*` becomes one state. Afterwards the loop is taken from the states that never meet it.

use super::dfa::{Dfa, DfaStateId};
use oxyacc_syntax::util::iter::{Gather, PushAll};

/// A set of the 8 states of a UTF-8 validator. Bit 0 is "between characters".
type Positions = u8;
const BETWEEN: Positions = 1;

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
fn positions(dfa: &Dfa) -> Vec<Positions> {
    let mut after = vec![vec![0; dfa.class_count]; 8];
    for (position, after) in after.iter_mut().enumerate() {
        for byte in 0..=u8::MAX {
            let class = dfa.class_of[byte as usize] as usize;
            after[class] |= validate(position, byte).map_or(0, |next| 1 << next);
        }
    }
    let mut reached: Vec<Positions> = vec![0; dfa.state_count()];
    let mut pending: Vec<(DfaStateId, usize)> = dfa.starts.iter().map_vec(|&start| (start, 0));
    for &start in dfa.starts.iter() {
        reached[start] = BETWEEN;
    }
    while let Some((state, position)) = pending.pop() {
        let (row, after, reached): (_, &[Positions], &mut [Positions]) =
            (dfa.row(state), &after[position], &mut reached);
        let mut class = 0;
        while class < row.len() {
            let mut new = after[class] & !reached[row[class].index()];
            reached[row[class].index()] |= new;
            while new != 0 {
                pending.push((row[class], new.trailing_zeros() as usize));
                new &= new - 1;
            }
            class += 1;
        }
    }
    reached
}

/// Whether a character of valid text can end in each state.
pub fn ends_character(dfa: &Dfa) -> Vec<bool> {
    positions(dfa).iter().map_vec(|at| at & BETWEEN != 0)
}

/// Drops the moves on continuation bytes that valid text never takes.
pub fn drop_idle_loops(dfa: &Dfa) -> Dfa {
    let mut dfa = with_classes_by_kind(dfa);
    let kind_of_class: Vec<u8> = {
        let mut kinds = vec![0; dfa.class_count];
        for byte in 0..=u8::MAX {
            kinds[dfa.class_of[byte as usize] as usize] = kind(byte);
        }
        kinds
    };
    let positions = positions(&dfa);
    // A state that has nothing but the loop gets a twin without it, for ASCII to lead to. So the
    // lexer looks no further than a newline that `.|\n` matches.
    let mut twins = DfaStateId::all(dfa.state_count()).collect_vec();
    for state in DfaStateId::all(dfa.state_count()).skip(1) {
        let row = &mut dfa.next[state.index() * dfa.class_count..][..dfa.class_count];
        if positions[state] & !BETWEEN == 0 {
            let cells = row.iter_mut().zip(&kind_of_class);
            for cell in cells.filter(|cell| *cell.1 == CONTINUATION) {
                *cell.0 = DfaStateId::DEAD;
            }
        } else if row.iter().zip(&kind_of_class).all(|(&next, &kind)| {
            next == if kind == CONTINUATION {
                state
            } else {
                DfaStateId::DEAD
            }
        }) {
            twins[state] = DfaStateId::new(dfa.state_count());
            dfa.accepts.push(dfa.accepts[state].clone());
            dfa.next
                .resize(dfa.next.len() + dfa.class_count, DfaStateId::DEAD);
        }
    }
    for row in dfa.next.chunks_mut(dfa.class_count) {
        for (next, &kind) in row.iter_mut().zip(&kind_of_class) {
            if kind == ASCII {
                *next = twins[*next];
            }
        }
    }
    dfa
}

const ASCII: u8 = 0;
const CONTINUATION: u8 = 1;

/// The two above, or 2 for the first byte of a longer character.
fn kind(byte: u8) -> u8 {
    (byte >> 6).saturating_sub(1)
}

/// The same DFA, with no class that holds bytes of two kinds.
fn with_classes_by_kind(dfa: &Dfa) -> Dfa {
    let mut classes: Vec<(u8, u8)> = Vec::new();
    let class_of = (0..=u8::MAX).map(|byte| {
        let class = (dfa.class_of[byte as usize], kind(byte));
        let known = classes.iter().position(|&known| known == class);
        classes.push_all(known.is_none().then_some(class));
        known.unwrap_or(classes.len() - 1) as u8
    });
    let class_of = class_of.collect_vec();
    let rows = dfa.next.chunks(dfa.class_count);
    Dfa {
        class_of,
        class_count: classes.len(),
        next: rows
            .concat_map(|row| classes.iter().map(|class| row[class.0 as usize]))
            .collect_vec(),
        accepts: dfa.accepts.clone(),
        starts: dfa.starts.clone(),
    }
}
