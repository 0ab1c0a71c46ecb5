//! Character and string literals: C's escapes, and Rust's `\u{...}`.

use crate::util::text::{first_char, numbered_char};
use std::ops::Range;

/// The text that stands between the quotes, or the range of a bad escape in it.
pub fn unescape(written: &str) -> Result<String, Range<usize>> {
    let (mut text, mut at) = (String::new(), 0);
    while let Some(found) = written[at..].find('\\') {
        text.push_str(&written[at..at + found]);
        let start = at + found;
        let (character, length) = escape(&written[start + 1..]);
        at = start + 1 + length;
        match character {
            None | Some('\0') => return Err(start..at),
            Some(character) => text.push(character),
        }
    }
    text.push_str(&written[at..]);
    Ok(text)
}

/// The letters that can follow a backslash, and what each stands for.
const LETTERS: &str = "abfnrtv\\'";
const MEANINGS: &str = "\x07\x08\x0c\n\r\t\x0b\\'";

/// The character that a backslash and this letter stand for.
pub fn named_escape(letter: char) -> Option<char> {
    Some(first_char(&MEANINGS[LETTERS.find(letter)?..]))
}

/// The meaning and the length of what follows a backslash.
fn escape(rest: &str) -> (Option<char>, usize) {
    let letter = first_char(rest);
    let (from, radix, most) = match letter {
        _ if rest.is_empty() => return (None, 0),
        '0'..='7' => (0, 8, 3),
        'x' => (1, 16, usize::MAX),
        'u' if rest.starts_with("u{") => (2, 16, 6),
        'u' => (1, 16, 4),
        'U' => (1, 16, 8),
        '"' | '?' => return (Some(letter), 1),
        _ => return (named_escape(letter), letter.len_utf8()),
    };
    let (value, mut end) = numbered_char(rest, from, radix, most);
    let is_sound = match letter {
        'u' if from == 2 => rest[end..].starts_with('}'),
        'u' | 'U' => end == from + most,
        _ => matches!(value, Some(..='\u{ff}')),
    };
    if is_sound && from == 2 {
        end += 1;
    }
    (if is_sound { value } else { None }, end)
}

/// A character literal as Bison's reports spell it. Bison has none beyond one byte.
pub fn spell_character(character: char, is_escaped: bool) -> String {
    match MEANINGS.find(character) {
        Some(at) => format!("'\\{}'", &LETTERS[at..at + 1]),
        None if character.is_control() || (is_escaped && matches!(character, '\u{80}'..='ÿ')) => {
            format!("'\\{:03o}'", u32::from(character))
        }
        None => format!("'{character}'"),
    }
}
