//! Draws a source line with carets under a span.
//!
//! Only the bytes near the span are read, so the time does not grow with the line. Widths are those
//! of the common blocks of Unicode: under rarer characters the carets may be off.

use crate::Span;
use crate::encoding::without_mark;
use crate::position::last_line;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

/// The most characters shown on either side of the span's start. Minified input is one long line.
const REACH: usize = 100;
/// Enough bytes for more than [`REACH`] whole characters.
const BYTE_REACH: usize = 4 * (REACH + 2);

pub(crate) fn excerpt(source: &[u8], span: Span, line_number: usize) -> String {
    let (before, rest) = source.split_at(span.start.min(source.len()));
    let before = without_mark(before);
    let before = &before[before.len().saturating_sub(BYTE_REACH)..];
    let rest = &rest[..rest.len().min(BYTE_REACH)];
    let rest = rest.split(|&byte| byte == b'\n').next().unwrap_or(rest);
    let rest = rest.strip_suffix(b"\r").unwrap_or(rest);
    let before = last_line(before);
    let before = if rest.is_empty() {
        before.strip_suffix(b"\r").unwrap_or(before)
    } else {
        before
    };

    let mut lead = visible(before);
    if lead.len() > REACH {
        lead = lead.split_off(lead.len() - REACH - 1);
        lead[0] = '…';
    }
    let mut tail = visible(rest);
    if tail.len() > REACH {
        tail.truncate(REACH);
        tail.push('…');
    }
    let marked = visible(&rest[..span.len().min(rest.len())])
        .len()
        .min(REACH);

    let (mut line, mut indent, mut cells) = (String::new(), String::new(), 0);
    for &c in &lead {
        line.push(c);
        // Tabs are repeated under themselves, which lines up whatever their width.
        indent += if c == '\t' { "\t" } else { &"  "[..width(c)] };
    }
    for (at, &c) in tail.iter().enumerate() {
        line.push(c);
        cells += if at < marked { width(c) } else { 0 };
    }
    let number = format!("{line_number}");
    let (margin, carets) = (" ".repeat(number.len()), "^".repeat(cells.max(1)));
    format!("{number} | {line}\n{margin} | {indent}{carets}\n")
}

/// Whether a character could drive the terminal, break the line or reorder what is shown.
fn is_unsafe_to_show(c: char) -> bool {
    (c.is_control() && c != '\t')
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// One character for each of the text's, so that the carets can be counted.
fn visible(text: &[u8]) -> Vec<char> {
    let mut shown = Vec::new();
    for c in String::from_utf8_lossy(text).chars() {
        shown.push(if is_unsafe_to_show(c) { '\u{fffd}' } else { c });
    }
    shown
}

/// Displays a message, in which an action may have quoted the input. It may have several lines.
pub(crate) struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for c in self.0.chars() {
            match c != '\n' && is_unsafe_to_show(c) {
                true => write!(f, "{}", c.escape_debug())?,
                false => fmt::Write::write_char(f, c)?,
            }
        }
        Ok(())
    }
}

/// Terminal cells, for the common blocks of combining and of wide characters.
fn width(c: char) -> usize {
    match c as u32 {
        0x300..=0x36f | 0x483..=0x489 | 0x591..=0x5bd | 0x64b..=0x65f | 0x1ab0..=0x1aff => 0,
        0x1dc0..=0x1dff | 0x200b..=0x200d | 0x20d0..=0x20ff | 0x3099..=0x309a => 0,
        0xfe00..=0xfe0f | 0xfe20..=0xfe2f | 0xfeff => 0,
        0x1100..=0x115f | 0x2e80..=0x303e | 0x3041..=0xa4cf | 0xac00..=0xd7a3 => 2,
        0xf900..=0xfaff | 0xfe30..=0xfe6f | 0xff01..=0xff60 | 0xffe0..=0xffe6 => 2,
        0x1f300..=0x1f64f | 0x1f680..=0x1f6ff | 0x1f900..=0x1faff | 0x20000..=0x3fffd => 2,
        _ => 1,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn carets_stand_under_the_span() {
        let cases = [
            ("1 + )", 4..5, "7 | 1 + )\n  |     ^\n"),
            ("a\r\n\tb cd\r\ne", 6..8, "7 | \tb cd\n  | \t  ^^\n"),
            ("é漢 字", 6..9, "7 | é漢 字\n  |     ^^\n"),
            ("e\u{301}x", 3..4, "7 | e\u{301}x\n  |  ^\n"),
            ("ab\r\n", 3..4, "7 | ab\n  |   ^\n"),
            ("ab\ncd", 1..5, "7 | ab\n  |  ^\n"),
            ("\x1b[m", 1..2, "7 | \u{fffd}[m\n  |  ^\n"),
            ("ab", 9..12, "7 | ab\n  |   ^\n"),
        ];
        for (source, range, expected) in cases {
            assert_eq!(excerpt(source.as_bytes(), range.into(), 7), expected);
        }
    }

    #[test]
    fn a_long_line_is_cut_around_the_span() {
        let source = format!("{0}!{0}", "é".repeat(5000));
        let line = format!("…{}!{}…", "é".repeat(100), "é".repeat(99));
        let expected = format!("1 | {line}\n  | {}^\n", " ".repeat(101));
        assert_eq!(
            excerpt(source.as_bytes(), Span::new(10_000, 10_001), 1),
            expected
        );
    }
}
