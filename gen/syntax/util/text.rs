//! Helpers for building text.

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

/// The part of `join` that is compiled once.
fn append(text: &mut String, before: &str, item: &dyn Display) {
    let _ = write!(text, "{before}{item}");
}
