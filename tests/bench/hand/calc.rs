//! The calculator by recursive descent over bytes, with no tokens.

mod harness;
use harness::*;

/// Otherwise the loop that finds a number's end also makes its value, with no check for overflow.
const CALLS_PARSE: bool = false;

struct Reader<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Reader<'_> {
    #[inline(always)]
    fn peek(&mut self) -> u8 {
        loop {
            match self.bytes.get(self.at) {
                Some(b' ' | b'\t') => self.at += 1,
                other => return other.copied().unwrap_or(0),
            }
        }
    }

    #[inline(always)]
    fn take(&mut self, byte: u8) -> bool {
        if self.peek() != byte {
            return false;
        }
        self.at += 1;
        true
    }

    fn sum(&mut self) -> Option<u64> {
        let mut value = self.term()?;
        loop {
            let operator = self.peek();
            if operator != b'+' && operator != b'-' {
                return Some(value);
            }
            self.at += 1;
            let right = self.term()?;
            value = if operator == b'+' {
                add(value, right)
            } else {
                subtract(value, right)
            };
        }
    }

    #[inline(always)]
    fn term(&mut self) -> Option<u64> {
        let mut value = self.factor()?;
        loop {
            let operator = self.peek();
            if operator != b'*' && operator != b'/' {
                return Some(value);
            }
            self.at += 1;
            let right = self.factor()?;
            value = if operator == b'*' {
                multiply(value, right)
            } else {
                divide(value, right)
            };
        }
    }

    #[inline(always)]
    fn factor(&mut self) -> Option<u64> {
        match self.peek() {
            b'0'..=b'9' if CALLS_PARSE => {
                let start = self.at;
                while let Some(b'0'..=b'9') = self.bytes.get(self.at) {
                    self.at += 1;
                }
                Some(number(&self.bytes[start..self.at]))
            }
            b'0'..=b'9' => {
                let mut value = 0;
                while let Some(digit @ b'0'..=b'9') = self.bytes.get(self.at) {
                    value = add(multiply(value, 10), u64::from(digit - b'0'));
                    self.at += 1;
                }
                Some(value)
            }
            b'(' => {
                self.at += 1;
                self.sum().filter(|_| self.take(b')'))
            }
            b'-' => self.negation(),
            _ => None,
        }
    }

    fn negation(&mut self) -> Option<u64> {
        self.at += 1;
        Some(subtract(0, self.factor()?))
    }
}

fn main() {
    serve(|text, state| {
        let bytes = text.as_bytes();
        let mut reader = Reader { bytes, at: 0 };
        while reader.at < bytes.len() {
            note(state, reader.sum().unwrap());
            assert!(reader.take(b'\n'));
        }
    });
}
