//! Character and string literals: C's escapes, and Rust's `\u{...}`.

use crate::util::iter::Gather;
use std::ops::Range;

/// The text that stands between the quotes, or the range of a bad escape in it.
pub fn unescape(written: &str) -> Result<String, Range<usize>> {
    let (mut text, mut at) = (String::new(), 0);
    while let Some(found) = written[at..].find('\\') {
        text.push_str(&written[at..at + found]);
        let start = at + found;
        let (character, length) = escape(&written[start + 1..]);
        at = start + 1 + length;
        text.push(character.filter(|&it| it != '\0').ok_or(start..at)?);
    }
    text.push_str(&written[at..]);
    Ok(text)
}

const NAMED_ESCAPES: [(char, char); 9] = [
    ('a', '\x07'),
    ('b', '\x08'),
    ('f', '\x0c'),
    ('n', '\n'),
    ('r', '\r'),
    ('t', '\t'),
    ('v', '\x0b'),
    ('\\', '\\'),
    ('\'', '\''),
];

/// The meaning and the length of what follows a backslash.
fn escape(rest: &str) -> (Option<char>, usize) {
    let number = |from: usize, radix: u32, most: usize| {
        let digits = rest[from..].chars().take(most);
        let end = from + digits.count_while(|it| it.is_digit(radix));
        let value = u32::from_str_radix(&rest[from..end], radix).ok();
        (value.and_then(char::from_u32), end)
    };
    let byte = |(value, end): (Option<char>, usize)| (value.filter(|&it| it <= '\u{ff}'), end);
    let exactly = |digits: usize| {
        let (value, end) = number(1, 16, digits);
        (value.filter(|_| end == digits + 1), end)
    };
    match rest.chars().next() {
        None => (None, 0),
        Some('0'..='7') => byte(number(0, 8, 3)),
        Some('x') => byte(number(1, 16, usize::MAX)),
        Some('u') if rest.starts_with("u{") => match number(2, 16, 6) {
            (value, end) if rest[end..].starts_with('}') => (value, end + 1),
            (_, end) => (None, end),
        },
        Some('u') => exactly(4),
        Some('U') => exactly(8),
        Some(itself @ ('"' | '?')) => (Some(itself), 1),
        Some(letter) => {
            let named = NAMED_ESCAPES.iter().find(|(name, _)| *name == letter);
            (named.map(|&(_, meaning)| meaning), letter.len_utf8())
        }
    }
}

/// A character literal as Bison's reports spell it. Bison has none beyond one byte.
pub fn spell_character(character: char, is_escaped: bool) -> String {
    let named = NAMED_ESCAPES.iter().find(|(_, it)| *it == character);
    match named {
        Some((name, _)) => format!("'\\{name}'"),
        None if character.is_control() || (is_escaped && matches!(character, '\u{80}'..='ÿ')) => {
            format!("'\\{:03o}'", u32::from(character))
        }
        None => format!("'{character}'"),
    }
}
