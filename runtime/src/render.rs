//! Draws a source line with carets under a span.

use crate::Span;
use crate::position::last_line;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

/// The most characters shown on either side of the span's start. Minified input is one long line.
const REACH: usize = 100;

pub(crate) fn excerpt(source: &[u8], span: Span, line_number: usize) -> String {
    let (before, rest) = source.split_at(span.start.min(source.len()));
    let rest = rest.split(|&byte| byte == b'\n').next().unwrap_or(rest);
    let rest = rest.strip_suffix(b"\r").unwrap_or(rest);
    let before = last_line(before);
    let before = if rest.is_empty() {
        before.strip_suffix(b"\r").unwrap_or(before)
    } else {
        before
    };

    let mut lead = visible(&before[before.len().saturating_sub(8 * REACH)..]);
    if lead.len() > REACH {
        lead.splice(..lead.len() - REACH, ['…']);
    }
    let mut tail = visible(&rest[..rest.len().min(8 * REACH)]);
    if tail.len() > REACH {
        tail.splice(REACH.., ['…']);
    }
    let marked = visible(&rest[..span.len().min(rest.len()).min(8 * REACH)])
        .len()
        .min(REACH);

    // Tabs are repeated under themselves, which lines up whatever their width.
    let indent: String = lead
        .iter()
        .map(|&c| if c == '\t' { "\t" } else { &"  "[..width(c)] })
        .collect();
    let carets = "^".repeat(
        tail.iter()
            .take(marked)
            .map(|&c| width(c))
            .sum::<usize>()
            .max(1),
    );
    let line: String = lead.iter().chain(&tail).collect();
    let number = format!("{line_number}");
    let margin = " ".repeat(number.len());
    format!("{number} | {line}\n{margin} | {indent}{carets}\n")
}

/// Control characters are replaced, so that input cannot drive the terminal.
fn visible(text: &[u8]) -> Vec<char> {
    let shown = |c: char| {
        if c.is_control() && c != '\t' {
            char::REPLACEMENT_CHARACTER
        } else {
            c
        }
    };
    String::from_utf8_lossy(text).chars().map(shown).collect()
}

/// Terminal cells, for the common blocks of combining and of wide characters.
fn width(c: char) -> usize {
    match c as u32 {
        0x300..=0x36f | 0x483..=0x489 | 0x591..=0x5bd | 0x64b..=0x65f | 0x1ab0..=0x1aff => 0,
        0x1dc0..=0x1dff | 0x200b..=0x200f | 0x20d0..=0x20ff | 0x3099..=0x309a => 0,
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
