//! Recognizes and decodes UTF-16 and UTF-32, for specs and for the input of `oxyacc run`.
//!
//! Without a byte-order mark, UTF-16 is recognized by the zero halves of its Latin characters. Text
//! that has hardly any of those is not recognized, nor is UTF-32 unless it starts with ASCII.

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
        if !bytes.len().is_multiple_of(self.unit_bytes) {
            return None;
        }
        let (mut text, mut halves, last) = (String::new(), Vec::new(), self.unit_bytes - 1);
        for unit in usize::from(self.is_marked)..bytes.len() / self.unit_bytes {
            let mut value = 0;
            for at in 0..self.unit_bytes {
                let rank = if self.is_big_endian { last - at } else { at };
                value |= u32::from(bytes[unit * self.unit_bytes + at]) << (8 * rank);
            }
            match self.unit_bytes {
                2 => halves.push(value as u16),
                _ => text.push(char::from_u32(value)?),
            }
        }
        match self.unit_bytes {
            2 => String::from_utf16(&halves).ok(),
            _ => Some(text),
        }
    }
}

/// Whether UTF-16 that does not start with two ASCII characters is big-endian. Bytes that could be
/// UTF-8 are taken for it only if over half of its characters would be Latin-1, and others if a tenth.
fn byte_order_by_zeros(bytes: &[u8]) -> Option<bool> {
    if !bytes.len().is_multiple_of(2) {
        return None;
    }
    let (sample, mut big, mut little) = ((bytes.len() / 2).min(1000), 0, 0);
    for unit in 0..sample {
        match (bytes[2 * unit], bytes[2 * unit + 1]) {
            (0, b'\t'..) => big += 1,
            (b'\t'.., 0) => little += 1,
            _ => {}
        }
    }
    let (more, fewer) = (big.max(little), big.min(little));
    let is_enough = 2 * more > sample || (10 * more > sample && str::from_utf8(bytes).is_err());
    (is_enough && more > 2 * fewer).then_some(big > little)
}
