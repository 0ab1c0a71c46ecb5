//! Tests for sets of bytes in direct code: comparisons, a bit in a table, or wide scanning.

use crate::text::Append;
use oxyacc_syntax::util::iter::Gather;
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
                let index = place_in(&mut self.0, set.clone());
                let (table, bit) = (index / 8, 1 << (index % 8));
                format!("YY_SETS_{table}[yy_byte as usize] & {bit} != 0")
            }
        }
    }

    pub fn definitions(&self) -> String {
        let (mut statics, mut bits) = (String::new(), [0; 256]);
        for (index, set) in self.0.iter().enumerate() {
            for &byte in set {
                bits[byte as usize] |= 1 << (index % 8);
            }
            if index % 8 == 7 || index + 1 == self.0.len() {
                let (table, text) = (index / 8, byte_string(&bits, 1));
                writeln!(statics, "static YY_SETS_{table}: [u8; 256] = *{text};");
                bits = [0; 256];
            }
        }
        statics
    }
}

/// A statement that moves `yy_at` past all bytes of the set, if blocks can be tested for it.
pub fn wide_skip(set: &ByteSet) -> Option<String> {
    let (function, ascii) = match set.iter().count_where(|byte| !byte.is_ascii()) {
        0 => ("skip_while", ranges(set)),
        0x80 => ("skip_until", ranges(&without(&ascii_bytes(), set))),
        _ => return None,
    };
    (ascii.len() <= MAX_WIDE_RANGES)
        .then(|| format!("yy_at = yyrt::{function}(yy_bytes, yy_at, &{ascii:?});\n"))
}

pub fn ranges(set: &ByteSet) -> Vec<(u8, u8)> {
    let mut ranges: Vec<(u8, u8)> = Vec::new();
    for &byte in set {
        match ranges.last_mut() {
            Some((_, high)) if byte - *high == 1 => *high = byte,
            _ => ranges.push((byte, byte)),
        }
    }
    ranges
}

pub fn ascii_bytes() -> ByteSet {
    (0..0x80).collect_vec()
}

pub fn without(set: &ByteSet, removed: &ByteSet) -> ByteSet {
    let mut rest = set.clone();
    rest.retain(|byte| !removed.contains(byte));
    rest
}

/// The index of `item`, which is added if it is new.
pub fn place_in<T: PartialEq>(items: &mut Vec<T>, item: T) -> usize {
    items.iter().position(|it| *it == item).unwrap_or_else(|| {
        items.push(item);
        items.len() - 1
    })
}
