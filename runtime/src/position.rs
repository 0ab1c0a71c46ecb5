//! Lines and columns. They are counted only when an error needs them, so scanning keeps none.

use crate::encoding::without_mark;
use core::fmt;

/// A line and a column, both from 1. A column is a character; a tab is one too. A byte-order mark
/// at the start of the text is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// One more than the number of `\n` before this position.
    pub line: usize,
    /// One more than the number of characters before this position on its line.
    pub column: usize,
}

impl Position {
    const FIRST: Self = Self { line: 1, column: 1 };

    /// The position of a byte offset in `source`.
    pub fn of(offset: usize, source: impl AsRef<[u8]>) -> Self {
        Locator::new().position(source.as_ref(), offset)
    }

    /// The position just past `text`, which starts at this one.
    #[doc(hidden)]
    pub fn after(self, text: &[u8]) -> Self {
        let text = if self == Self::FIRST {
            without_mark(text)
        } else {
            text
        };
        match newlines(text) {
            0 => Self {
                column: self.column + characters(text),
                ..self
            },
            lines => Self {
                line: self.line + lines,
                column: 1 + characters(last_line(text)),
            },
        }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// Finds positions in one text, each from the one before, so that many errors take linear time.
#[derive(Clone, Copy, Debug)]
pub struct Locator {
    offset: usize,
    position: Position,
}

impl Default for Locator {
    fn default() -> Self {
        Self::new()
    }
}

impl Locator {
    /// A locator at the start of the text.
    #[inline]
    pub const fn new() -> Self {
        Self {
            offset: 0,
            position: Position::FIRST,
        }
    }

    /// A locator that knows the position of `offset`.
    pub(crate) fn at(offset: usize, position: Position) -> Self {
        Self { offset, position }
    }

    pub(crate) fn last_position(self) -> Position {
        self.position
    }

    pub(crate) fn lies_in(self, source: &[u8]) -> bool {
        self.offset <= source.len()
    }

    /// The position of `offset`, or of the end of `source` if that comes first.
    pub fn position(&mut self, source: &[u8], offset: usize) -> Position {
        let (from, to) = (self.offset.min(source.len()), offset.min(source.len()));
        let Position { line, column } = self.position;
        self.position = if from <= to {
            self.position.after(&source[from..to])
        } else {
            match newlines(&source[to..from]) {
                0 => Position {
                    line,
                    column: column.saturating_sub(characters(&source[to..from])).max(1),
                },
                lines => Position {
                    line: line.saturating_sub(lines),
                    column: 1 + characters(last_line(without_mark(&source[..to]))),
                },
            }
        };
        self.offset = to;
        self.position
    }
}

/// One [`Locator`] for all the errors of a parse that was given tokens and no text, so that
/// rendering them one by one takes linear time. It starts afresh if it is shown another text.
/// Without `std` there is no lock to guard it, and each error counts from the start.
#[derive(Clone, Debug, Default)]
pub(crate) struct SharedLocator {
    /// The address and the length of the last text, and the place in it.
    #[cfg(feature = "std")]
    last: std::sync::Arc<std::sync::Mutex<((usize, usize), Locator)>>,
}

impl SharedLocator {
    pub fn position(&self, source: &[u8], offset: usize) -> Position {
        #[cfg(feature = "std")]
        if let Ok(mut last) = self.last.lock() {
            let text = (source.as_ptr().addr(), source.len());
            if last.0 != text {
                *last = (text, Locator::new());
            }
            return last.1.position(source, offset);
        }
        Position::of(offset, source)
    }
}

fn newlines(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| byte == b'\n').count()
}

pub(crate) fn last_line(text: &[u8]) -> &[u8] {
    text.rsplit(|&byte| byte == b'\n').next().unwrap_or(text)
}

/// A byte that is no UTF-8 counts as a character.
fn characters(text: &[u8]) -> usize {
    text.utf8_chunks()
        .map(|chunk| chunk.valid().chars().count() + chunk.invalid().len())
        .sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_locator_moves_both_ways() {
        let text = "a\té\r\n𝄞 x\n\nyz";
        let cases = [
            (0, 1, 1),
            (2, 1, 3),
            (4, 1, 4),
            (6, 2, 1),
            (11, 2, 3),
            (13, 3, 1),
            (15, 4, 2),
            (99, 4, 3),
        ];
        for (first, ..) in cases {
            for (offset, line, column) in cases {
                let mut locator = Locator::new();
                locator.position(text.as_bytes(), first);
                assert_eq!(
                    locator.position(text.as_bytes(), offset),
                    Position { line, column },
                    "{first} to {offset}"
                );
            }
        }
    }

    #[test]
    fn bytes_outside_utf8_are_columns() {
        assert_eq!(Position::of(3, b"\xa9\xe9 x").column, 4);
    }
}
