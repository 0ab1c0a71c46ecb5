//! Helpers for building text, and for lists of words.

use std::fmt::{Display, Write};

/// The items with `separator` between them.
pub fn join(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    let (mut joined, mut before) = (String::new(), "");
    for item in items {
        append(&mut joined, before, &item);
        before = separator;
    }
    joined
}

/// Whether `word` is one of `words`, which have blanks or line ends between them.
pub fn is_among(words: &str, word: &str) -> bool {
    let mut words = words.as_bytes().split(u8::is_ascii_whitespace);
    !word.is_empty() && words.any(|other| other == word.as_bytes())
}

/// The part of `join` that is compiled once.
fn append(text: &mut String, before: &str, item: &dyn Display) {
    let _ = write!(text, "{before}{item}");
}
