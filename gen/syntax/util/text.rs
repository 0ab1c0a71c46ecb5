//! Helpers for building text, and for lists of words.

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

/// Whether `word` is one of `words`, which have blanks or line ends between them.
pub fn is_among(words: &str, word: &str) -> bool {
    let mut words = words.as_bytes().split(u8::is_ascii_whitespace);
    !word.is_empty() && words.any(|other| other == word.as_bytes())
}
