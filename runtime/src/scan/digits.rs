//! `yytext.parse()` for a number, with no loop over its digits.
//!
//! A loop ends in a branch that is mispredicted whenever numbers differ in length. But the input goes
//! on after the match, so eight bytes can be loaded at once, and converted by three multiplications.
//! A sign, a point, over 16 digits, an overflow and the end of the text are left to `str::parse`.

use super::text::Text;
use crate::wide::block_at;
use core::ops::Range;
use core::str::FromStr;

/// Stands for `yytext` in an action that does nothing with it but parse a primitive number.
pub struct Digits<'a>(pub &'a str, pub Range<usize>);

/// A primitive type of numbers.
pub trait Number: FromStr {
    /// What parsing the digits of `value` gives, unless that is an error.
    fn of(value: u64) -> Option<Self>;
}

macro_rules! numbers {
    ($($number:ty)*: |$value:ident| $body:expr) => {$(
        impl Number for $number {
            #[inline(always)]
            #[allow(clippy::useless_conversion, clippy::unnecessary_fallible_conversions)]
            fn of($value: u64) -> Option<Self> {
                $body
            }
        }
    )*};
}

numbers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize: |value| Self::try_from(value).ok());
// A cast rounds to the nearest, and a tie to the even, as parsing does.
numbers!(f32 f64: |value| Some(value as i64 as Self));

impl Digits<'_> {
    /// Gives what `str::parse` gives.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn parse<N: Number>(&self) -> Result<N, N::Err> {
        match self.value().and_then(N::of) {
            Some(number) => Ok(number),
            None => parse_part(self.0, self.1.clone()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value(&self) -> Option<u64> {
        let (bytes, Range { start, end }) = (self.0.as_bytes(), self.1.clone());
        match end.wrapping_sub(start) {
            length @ 1..=8 => convert(bytes, start, length),
            length @ 9..=16 => {
                Some(convert(bytes, start, length - 8)? * 100_000_000 + convert(bytes, end - 8, 8)?)
            }
            _ => None,
        }
    }
}

#[inline(never)]
fn parse_part<N: FromStr>(text: &str, range: Range<usize>) -> Result<N, N::Err> {
    text.part(range).parse()
}

/// The value of one to eight bytes, if they are all digits.
#[cfg_attr(not(debug_assertions), inline(always))]
fn convert(bytes: &[u8], at: usize, length: usize) -> Option<u64> {
    let each = |byte: u8| u64::from_le_bytes([byte; 8]);
    // The shift drops what follows the digits, and puts zeros before them.
    let digits = (u64::from_le_bytes(*block_at(bytes, at)?) ^ each(b'0')) << (64 - 8 * length);
    if (digits | digits.wrapping_add(each(0x80 - 10))) & each(0x80) != 0 {
        return None;
    }
    let pairs = (digits.wrapping_mul(1 + (10 << 8)) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(1 + (100 << 16)) >> 16) & 0x0000_ffff_0000_ffff;
    Some(fours.wrapping_mul(1 + (10_000 << 32)) >> 32)
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::{format, string::String};

    fn compare(text: &str, range: Range<usize>) {
        let (digits, part) = (Digits(text, range.clone()), &text[range]);
        macro_rules! compare {
            ($($number:ty)*) => {$(
                assert_eq!(digits.parse::<$number>(), part.parse(), "{part:?} in {text:?}");
            )*};
        }
        compare!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64);
    }

    #[test]
    fn every_part_of_a_text_is_parsed_as_by_str() {
        let mut state = 1u64;
        for round in 0..60 {
            let mut text = String::new();
            for _ in 0..24 {
                state = state.wrapping_mul(6_364_136_223_846_793_005) | 1;
                text.push(match state >> 59 {
                    0 => char::from((state >> 40) as u8),
                    1 => ['-', '+', '.', '/', ':'][round % 5],
                    _ => char::from(b'0' + ((state >> 32) % 10) as u8),
                });
            }
            for (start, _) in text.char_indices() {
                let ends = (start..=text.len()).filter(|&end| text.is_char_boundary(end));
                ends.for_each(|end| compare(&text, start..end));
            }
        }
    }

    #[test]
    fn the_limits_of_each_type_are_those_of_str() {
        for bits in 2..64 {
            for value in (1u64 << bits) - 3..(1 << bits) + 4 {
                let text = format!("{value} and more text");
                compare(&text, 0..text.find(' ').unwrap());
                assert_eq!(
                    Digits(&text, 0..1 + value.ilog10() as usize).value(),
                    (value < 10u64.pow(16)).then_some(value)
                );
            }
        }
    }
}
