//! What all forms of diagnostics share: which are listed, and how places and text are shown.

use super::{Diagnostic, Severity};
use crate::source::File;
use crate::util::text::line_end;
use std::ops::Range;

/// So many diagnostics are shown with their source lines, and the next ones on one line each.
pub const MOST_IN_FULL: usize = 100;
pub const MOST_LISTED: usize = 2000;

/// What is worth listing. If there is much, errors go first, so that no warning hides one.
pub fn listed(diagnostics: &[Diagnostic]) -> Vec<&Diagnostic> {
    let (mut first, mut later) = (Vec::new(), Vec::new());
    for diagnostic in diagnostics {
        if diagnostics.len() <= MOST_IN_FULL || diagnostic.severity == Severity::Error {
            first.push(diagnostic);
        } else {
            later.push(diagnostic);
        }
    }
    first.append(&mut later);
    first.truncate(MOST_LISTED);
    first
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Error | Self::GenerationError => "error",
            Self::Warning(_) => "warning",
            Self::Note => "note",
        }
    }
}

/// Both count from 1, and columns count characters.
pub fn line_and_column(file: &File, offset: usize) -> (usize, usize) {
    let offset = boundary(&file.text, offset);
    let start = line_start(&file.text, offset);
    let column = file.text[start..offset].chars().count() + 1;
    (file.line_of(offset as u32), column)
}

/// Control characters would be commands to the terminal, and to Cargo.
pub fn printable(character: char) -> char {
    match character {
        '\t' => '\t',
        '\0'..' ' => char::from_u32(0x2400 + character as u32).unwrap_or('\u{fffd}'),
        '\x7f'..'\u{a0}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ => character,
    }
}

/// The start of the character at `offset`, or the end of the text.
pub fn boundary(text: &str, offset: usize) -> usize {
    let mut offset = offset.min(text.len());
    while !text.is_char_boundary(offset) {
        offset -= 1;
    }
    offset
}

pub fn line_around(text: &str, offset: usize) -> Range<usize> {
    line_start(text, offset)..line_end(text, offset)
}

fn line_start(text: &str, offset: usize) -> usize {
    text[..offset].rfind('\n').map_or(0, |at| at + 1)
}
