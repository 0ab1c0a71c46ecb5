//! Tests for sets of bytes in direct code: comparisons, a bit in a table, or wide scanning.

use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::text::join;
use oxyacc_templates::byte_string;

/// With more ranges than this, testing a block costs more than it saves.
const MAX_WIDE_RANGES: usize = 5;

/// Bytes, ascending.
pub type ByteSet = Vec<u8>;

/// The sets that are looked up, eight to a table.
#[derive(Default)]
pub struct Bitmaps(Vec<ByteSet>);

impl Bitmaps {
    /// Whether `yy_byte` is in the set.
    pub fn test(&mut self, set: &ByteSet) -> String {
        match ranges(set)[..] {
            [(low, high)] if low == high => format!("yy_byte == {low}"),
            [(0, 255)] => "true".to_owned(),
            [(low, high)] => format!("yy_byte.wrapping_sub({low}) <= {}", high - low),
            _ => {
                let index = self
                    .0
                    .iter()
                    .position(|other| other == set)
                    .unwrap_or_else(|| {
                        self.0.push(set.clone());
                        self.0.len() - 1
                    });
                format!(
                    "YY_SETS_{}[yy_byte as usize] & {} != 0",
                    index / 8,
                    1 << (index % 8)
                )
            }
        }
    }

    pub fn definitions(&self) -> String {
        let table = |(index, sets): (usize, &[ByteSet])| {
            let mut bits = [0; 256];
            for (bit, set) in sets.iter().enumerate() {
                for &byte in set.iter() {
                    bits[byte as usize] |= 1 << bit;
                }
            }
            format!(
                "static YY_SETS_{index}: [u8; 256] = *{};\n",
                byte_string(&bits, 1)
            )
        };
        join(self.0.chunks(8).enumerate().map(table), "")
    }
}

/// A statement that moves `yy_at` past all bytes of the set, if blocks can be tested for it.
pub fn wide_skip(set: &ByteSet) -> Option<String> {
    let (function, ascii) = match set.iter().count_where(|byte| !byte.is_ascii()) {
        0 => ("skip_while", set.clone()),
        0x80 => (
            "skip_until",
            (0..0x80).filter_vec(|byte| !set.contains(byte)),
        ),
        _ => return None,
    };
    let ranges = ranges(&ascii);
    (ranges.len() <= MAX_WIDE_RANGES)
        .then(|| format!("yy_at = yyrt::{function}(yy_bytes, yy_at, &{ranges:?});\n"))
}

pub fn ranges(set: &ByteSet) -> Vec<(u8, u8)> {
    let runs = set.chunk_by(|&low, &high| high - low == 1);
    runs.map_vec(|run| (run[0], run[run.len() - 1]))
}
