//! Recognizes and decodes UTF-16 and UTF-32, for specs and for the input of `oxyacc run`.
//!
//! Without a byte-order mark, UTF-16 is recognized by the zero halves of its Latin characters. Text
//! that has hardly any of those is not recognized, nor is UTF-32 unless it starts with ASCII.

use crate::util::iter::Gather;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WideEncoding {
    unit_bytes: usize,
    is_big_endian: bool,
    /// If not, the encoding is a guess.
    pub is_marked: bool,
}

impl WideEncoding {
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let (unit_bytes, is_big_endian, is_marked) = match bytes {
            [0xff, 0xfe, 0, 0, ..] => (4, false, true),
            [0, 0, 0xfe, 0xff, ..] => (4, true, true),
            [0xff, 0xfe, ..] => (2, false, true),
            [0xfe, 0xff, ..] => (2, true, true),
            [b'\t'..=b'~', 0, 0, 0, ..] => (4, false, false),
            [0, 0, 0, b'\t'..=b'~', ..] => (4, true, false),
            [1..=0x7f, 0, _, 0, ..] => (2, false, false),
            [0, 1..=0x7f, 0, _, ..] => (2, true, false),
            _ => (2, byte_order_by_zeros(bytes)?, false),
        };
        Some(Self {
            unit_bytes,
            is_big_endian,
            is_marked,
        })
    }

    pub fn name(self) -> &'static str {
        match self.unit_bytes {
            2 => "UTF-16",
            _ => "UTF-32",
        }
    }

    /// The text without its mark, or `None` if the bytes are damaged.
    pub fn decode(self, bytes: &[u8]) -> Option<String> {
        let units = bytes.chunks_exact(self.unit_bytes);
        if !units.remainder().is_empty() {
            return None;
        }
        let (mut text, mut halves) = (String::new(), Vec::new());
        for unit in units.skip(usize::from(self.is_marked)) {
            let mut value = 0;
            for at in 0..unit.len() {
                value = value << 8
                    | u32::from(
                        unit[if self.is_big_endian {
                            at
                        } else {
                            unit.len() - 1 - at
                        }],
                    );
            }
            match self.unit_bytes {
                2 => halves.push(value as u16),
                _ => text.push(char::from_u32(value)?),
            }
        }
        Some(text + &String::from_utf16(&halves).ok()?)
    }
}

/// Whether UTF-16 that does not start with two ASCII characters is big-endian. Bytes that could be
/// UTF-8 are taken for it only if over half of its characters would be Latin-1, and others if a tenth.
fn byte_order_by_zeros(bytes: &[u8]) -> Option<bool> {
    let (units, []) = bytes.as_chunks::<2>() else {
        return None;
    };
    let sample = &units[..units.len().min(1000)];
    let count = |zero: usize| {
        let is_latin = |unit: &&[u8; 2]| unit[zero] == 0 && unit[1 - zero] >= b'\t';
        sample.iter().count_where(is_latin)
    };
    let (big, little) = (count(0), count(1));
    let (more, fewer) = (big.max(little), big.min(little));
    let is_enough =
        2 * more > sample.len() || (10 * more > sample.len() && str::from_utf8(bytes).is_err());
    (is_enough && more > 2 * fewer).then_some(big > little)
}
