//! Small programs, one a line, with `⏎` for a line end. `cpython.rs` has CPython confirm them.

pub fn valid() -> impl Iterator<Item = String> {
    include_str!("valid.txt")
        .lines()
        .map(|line| line.replace('⏎', "\n"))
}

/// Each with the start of its first error.
pub fn invalid() -> impl Iterator<Item = (String, &'static str)> {
    include_str!("invalid.txt").lines().map(|line| {
        let (text, error) = line.split_once(" ⇒ ").unwrap();
        (text.replace('⏎', "\n"), error)
    })
}
