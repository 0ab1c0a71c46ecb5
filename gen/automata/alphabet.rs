//! The letters of an automaton: the classes of characters and tokens that no move tells apart.
//!
//! Characters and tokens are *codes* in one line, with no gap for the surrogates, and with the
//! tokens that are no characters at its end.

use crate::budget::{Budget, Exhausted};
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::text::join;
use std::ops::Range;

/// Ascending, and with no overlap.
pub type Codes = Vec<Range<u32>>;

const SURROGATES: Range<u32> = 0xd800..0xe000;
const GAP: u32 = SURROGATES.end - SURROGATES.start;
pub const FIRST_TOKEN: u32 = char::MAX as u32 + 1 - GAP;
/// A class is cut short after so many ranges.
const MOST_RANGES: usize = 12;

pub fn code(character: char) -> u32 {
    let number = u32::from(character);
    if number < SURROGATES.end {
        number
    } else {
        number - GAP
    }
}

pub fn character(code: u32) -> char {
    let number = if code < SURROGATES.start {
        code
    } else {
        code + GAP
    };
    char::from_u32(number).unwrap_or(char::REPLACEMENT_CHARACTER)
}

pub struct Alphabet {
    pub letters: Vec<Codes>,
    /// How a grammar spells its tokens.
    pub spellings: Map<u32, String>,
    pub is_bytes: bool,
}

/// The letters, and those of each set.
pub fn partition(
    sets: &[&Codes],
    budget: &mut Budget,
) -> Result<(Vec<Codes>, Vec<Vec<u32>>), Exhausted> {
    let mut cuts: Vec<u32> = sets
        .iter()
        .copied()
        .flatten()
        .flat_map(|it| [it.start, it.end])
        .collect();
    super::tidy(&mut cuts);
    let mut holders = vec![Vec::new(); cuts.len()];
    for (index, &set) in sets.iter().enumerate() {
        for range in set {
            let [start, end] =
                [range.start, range.end].map(|it| cuts.partition_point(|&cut| cut < it));
            budget.spend(end - start)?;
            holders[start..end].iter_mut().for_each(|it| it.push(index));
        }
    }
    let mut letters: Map<Vec<usize>, Codes> = Map::default();
    for (holders, cut) in holders
        .into_iter()
        .zip(cuts.windows(2))
        .filter(|it| !it.0.is_empty())
    {
        letters.entry(holders).or_default().push(cut[0]..cut[1]);
    }
    let mut letters_of = vec![Vec::new(); sets.len()];
    for (holders, letter) in letters.keys().zip(0..) {
        holders.iter().for_each(|&set| letters_of[set].push(letter));
    }
    Ok((
        letters.into_vec().into_iter().map(|it| it.1).collect(),
        letters_of,
    ))
}

impl Alphabet {
    pub fn len(&self) -> usize {
        self.letters.len()
    }

    /// One member of a letter, and a legible one if it has any.
    pub fn example(&self, letter: u32) -> String {
        let codes = &self.letters[letter as usize];
        let mut legible = ('a'..='z').chain('!'..='~').map(code);
        let member = legible.find(|code| codes.iter().any(|it| it.contains(code)));
        self.spell(member.unwrap_or(codes[0].start))
    }

    fn spell(&self, code: u32) -> String {
        match (self.spellings.get(&code), character(code)) {
            (Some(spelling), _) => spelling.clone(),
            (_, plain @ ('"' | '\'')) => plain.into(),
            (_, ' ') => r"\x20".to_owned(),
            (_, other) if self.is_bytes || other.is_ascii() => {
                (code as u8).escape_ascii().to_string()
            }
            (_, other) => other.escape_debug().to_string(),
        }
    }

    /// The label of a move on these letters: `a`, `a, b` or `[^\n]`.
    pub fn label(&self, letters: &[u32]) -> String {
        if letters.len() > 1 && (letters.len() <= 4 || !self.spellings.is_empty()) {
            return join(letters.iter().map(|&it| self.label(&[it])), ", ");
        }
        let mut codes: Codes = letters
            .iter()
            .flat_map(|&it| self.letters[it as usize].clone())
            .collect();
        codes.sort_by_key(|it| it.start);
        codes.dedup_by(|next, last| {
            (next.start == last.end)
                .then(|| last.end = next.end)
                .is_some()
        });
        if codes.len() == 1 && codes[0].len() == 1 {
            return self.spell(codes[0].start);
        }
        let end = if self.is_bytes { 256 } else { FIRST_TOKEN };
        let is_negated = codes[codes.len() - 1].end == end && codes[0].len() < end as usize;
        if is_negated {
            let ends = std::iter::once(0).chain(codes.iter().map(|it| it.end));
            let gaps = ends.zip(&codes).map(|(start, next)| start..next.start);
            codes = gaps.filter(|it| !it.is_empty()).collect();
        }
        let member = |code| match character(code) {
            special @ (']' | '^' | '-') => format!("\\{special}"),
            _ => self.spell(code),
        };
        let ranges = codes
            .iter()
            .take(MOST_RANGES)
            .map(|range| match range.len() {
                ..=2 => range.clone().map(member).collect(),
                _ => format!("{}-{}", member(range.start), member(range.end - 1)),
            });
        let more = if codes.len() > MOST_RANGES { "…" } else { "" };
        format!(
            "[{}{}{more}]",
            if is_negated { "^" } else { "" },
            join(ranges, "")
        )
    }
}
