//! Recognizes the ways in which an editor may have saved the input, so that errors can name them.
//!
//! Nothing is converted: spans are offsets in the bytes as given, and tokens borrow from them.

use core::ops::Range;

/// U+FEFF in UTF-8, which some editors write at the start of a file.
pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// What is added to the message of an error that a Windows line end has caused.
pub const CRLF_NOTE: &str = r"; the line ends in \r\n (CRLF), and the lexer expects \n alone";

/// The text after its byte-order mark, if it has one.
pub fn without_mark(text: &[u8]) -> &[u8] {
    text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text)
}

/// What is added to the first error of an input with these first bytes, if they are those of UTF-16
/// or UTF-32. Without a byte-order mark, only text that starts with ASCII is recognized.
pub fn wide_encoding_note(first_bytes: &[u8]) -> Option<&'static str> {
    match first_bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..]
        // What `String::from_utf8_lossy` makes of those two.
        | [0xef, 0xbf, 0xbd, 0xef, 0xbf, 0xbd, 0, 0, ..]
        | [0, 0, 0xef, 0xbf, 0xbd, 0xef, 0xbf, 0xbd, ..]
        | [b'\t'..=b'~', 0, 0, 0, b'\t'..=b'~', 0, 0, 0, ..]
        | [0, 0, 0, b'\t'..=b'~', 0, 0, 0, b'\t'..=b'~', ..] => {
            Some("; the input looks like UTF-32: save it as UTF-8")
        }
        [0xff, 0xfe, ..]
        | [0xfe, 0xff, ..]
        // What `String::from_utf8_lossy` makes of those two.
        | [0xef, 0xbf, 0xbd, 0xef, 0xbf, 0xbd, _, 0, ..]
        | [0xef, 0xbf, 0xbd, 0xef, 0xbf, 0xbd, 0, ..]
        | [b'\t'..=b'~', 0, b'\t'..=b'~', 0, ..]
        | [0, b'\t'..=b'~', 0, b'\t'..=b'~', ..] => {
            Some("; the input looks like UTF-16: save it as UTF-8")
        }
        _ => None,
    }
}

/// Whether `range` ends between the `\r` and the `\n` of a line end.
pub fn splits_crlf(text: &[u8], range: Range<usize>) -> bool {
    let rest = text.get(range.end..).unwrap_or_default();
    let last = text.get(range).and_then(<[u8]>::last);
    // A file that was converted twice has `\r\r\n`.
    last == Some(&b'\r') && matches!(rest, [b'\n', ..] | [b'\r', b'\n', ..])
}
