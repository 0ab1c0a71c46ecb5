//! JSON by recursive descent over bytes. Strings are scanned eight bytes at a time.

mod harness;
use harness::*;

struct Reader<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Reader<'_> {
    #[inline(always)]
    fn byte(&self) -> u8 {
        self.bytes.get(self.at).copied().unwrap_or(0)
    }

    #[inline(always)]
    fn peek(&mut self) -> u8 {
        while matches!(self.byte(), b' ' | b'\t' | b'\r' | b'\n') {
            self.at += 1;
        }
        self.byte()
    }

    #[inline(always)]
    fn take(&mut self, byte: u8) -> bool {
        if self.peek() != byte {
            return false;
        }
        self.at += 1;
        true
    }

    #[inline(always)]
    fn value(&mut self) -> Option<u64> {
        match self.peek() {
            b'"' => self.string(),
            b'-' | b'0'..=b'9' => self.number(),
            b't' => self.word(b"true", 1),
            b'f' => self.word(b"false", 2),
            b'n' => self.word(b"null", 3),
            b'[' => self.array(),
            b'{' => self.object(),
            _ => None,
        }
    }

    fn array(&mut self) -> Option<u64> {
        self.list(b']', 4, Self::value)
    }

    fn object(&mut self) -> Option<u64> {
        self.list(b'}', 6, |reader| {
            (reader.peek() == b'"').then_some(())?;
            let key = reader.string().filter(|_| reader.take(b':'))?;
            Some(mix(key, reader.value()?))
        })
    }

    #[inline(always)]
    fn list(&mut self, end: u8, code: u64, item: impl Fn(&mut Self) -> Option<u64>) -> Option<u64> {
        self.at += 1;
        if self.take(end) {
            return Some(code);
        }
        let mut sum = 0;
        loop {
            sum = mix(sum, item(self)?);
            if !self.take(b',') {
                return self.take(end).then_some(mix(sum, code + 1));
            }
        }
    }

    #[inline(always)]
    fn word(&mut self, word: &[u8], code: u64) -> Option<u64> {
        let found = self.bytes[self.at..].starts_with(word);
        self.at += word.len();
        found.then_some(code)
    }

    #[inline(always)]
    fn digits(&mut self) -> Option<()> {
        let start = self.at;
        while self.byte().is_ascii_digit() {
            self.at += 1;
        }
        (self.at > start).then_some(())
    }

    #[inline(always)]
    fn number(&mut self) -> Option<u64> {
        let start = self.at;
        self.at += usize::from(self.byte() == b'-');
        match self.byte() {
            b'0' => self.at += 1,
            _ => self.digits()?,
        }
        if self.byte() == b'.' {
            self.at += 1;
            self.digits()?;
        }
        if self.byte() | 0x20 == b'e' {
            self.at += 1;
            self.at += usize::from(matches!(self.byte(), b'+' | b'-'));
            self.digits()?;
        }
        Some((self.at - start) as u64)
    }

    #[inline(always)]
    fn string(&mut self) -> Option<u64> {
        let start = self.at;
        self.at += 1;
        loop {
            self.skip_plain_text();
            self.at += match self.bytes.get(self.at..)? {
                [b'"', ..] => break,
                [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => 2,
                [b'\\', b'u', hex @ ..] if hex.get(..4)?.iter().all(u8::is_ascii_hexdigit) => 6,
                [] | [b'\\' | 0..0x20, ..] => return None,
                _ => 1,
            };
        }
        self.at += 1;
        Some((self.at - start) as u64)
    }

    /// Stops at a quote, a backslash or a control character, or within eight bytes of the end.
    #[inline(always)]
    fn skip_plain_text(&mut self) {
        const ONES: u64 = u64::MAX / 255;
        while let Some(chunk) = self.bytes.get(self.at..).and_then(<[u8]>::first_chunk) {
            let word = u64::from_le_bytes(*chunk);
            let below = |word: u64, bound: u64| word.wrapping_sub(ONES * bound) & !word;
            let is = |byte: u8| below(word ^ (ONES * u64::from(byte)), 1);
            let stops = (is(b'"') | is(b'\\') | below(word, 0x20)) & (ONES * 0x80);
            if stops != 0 {
                self.at += stops.trailing_zeros() as usize / 8;
                return;
            }
            self.at += 8;
        }
    }
}

fn main() {
    serve(|text, state| {
        let bytes = text.as_bytes();
        let mut reader = Reader { bytes, at: 0 };
        note(state, reader.value().unwrap());
        reader.peek();
        assert_eq!(reader.at, bytes.len());
    });
}
