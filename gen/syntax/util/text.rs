//! Helpers for reading and building text, and for lists of words.
//!
//! A search of `str` is compiled anew for each closure and each array of characters that it is given.
//! These are compiled once.

use std::fmt::{Display, Write};

/// The items with `separator` between them.
pub fn join(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    join_items(&mut items.into_iter(), separator)
}

/// The part of `join` that is compiled once.
fn join_items(items: &mut dyn Items, separator: &str) -> String {
    let (mut joined, mut before) = (String::new(), "");
    items.visit(&mut |item| {
        let _ = write!(joined, "{before}{item}");
        before = separator;
    });
    joined
}

/// An iterator of anything that can be displayed.
trait Items {
    fn visit(&mut self, visit: &mut dyn FnMut(&dyn Display));
}

impl<I: Iterator<Item: Display>> Items for I {
    fn visit(&mut self, visit: &mut dyn FnMut(&dyn Display)) {
        while let Some(item) = &self.next() {
            visit(item);
        }
    }
}

/// The first character, or `\0` if there is none.
pub fn first_char(text: &str) -> char {
    text.chars().next().unwrap_or('\0')
}

/// The last character, or `\0` if there is none.
pub fn last_char(text: &str) -> char {
    text.chars().next_back().unwrap_or('\0')
}

/// The length in bytes of the run of characters that `text` starts with.
pub fn run_length(text: &str, belongs: fn(char) -> bool) -> usize {
    text.len() - without_start(text, belongs).len()
}

pub fn without_start(text: &str, drops: fn(char) -> bool) -> &str {
    text.trim_start_matches(drops)
}

pub fn without_end(text: &str, drops: fn(char) -> bool) -> &str {
    text.trim_end_matches(drops)
}

/// Where the line that holds the offset ends, before its `\n`.
pub fn line_end(text: &str, offset: usize) -> usize {
    offset + text[offset..].find('\n').unwrap_or(text.len() - offset)
}

/// The character that at most `most` digits from `from` on give the number of, and where they end.
pub fn numbered_char(text: &str, from: usize, radix: u32, most: usize) -> (Option<char>, usize) {
    let (mut value, mut end) = (0u32, from);
    while end - from < most
        && let Some(digit) = first_char(&text[end..]).to_digit(radix)
    {
        (value, end) = (value.saturating_mul(radix).saturating_add(digit), end + 1);
    }
    (char::from_u32(value).filter(|_| end > from), end)
}

/// The `>` that closes the `<` at `open`, unless the text `ends` before it. An arrow closes nothing.
pub fn closing_angle(text: &str, open: usize, ends: fn(&[u8]) -> bool) -> Option<usize> {
    let (bytes, mut depth) = (text.as_bytes(), 0);
    for at in open..bytes.len() {
        match bytes[at] {
            b'<' => depth += 1,
            b'>' if bytes[at - 1] == b'-' => {}
            b'>' if depth == 1 => return Some(at),
            b'>' => depth -= 1,
            _ if ends(&bytes[at..]) => break,
            _ => {}
        }
    }
    None
}

/// Whether `word` is one of `words`, which have blanks or line ends between them.
pub fn is_among(words: &str, word: &str) -> bool {
    let mut words = words.as_bytes().split(u8::is_ascii_whitespace);
    !word.is_empty() && words.any(|other| other == word.as_bytes())
}
