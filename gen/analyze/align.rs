//! Rows of text in aligned columns, for `analyze` and for the views of `run`.

use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

/// A wider cell sticks out of its column, rather than push all the others apart.
const MAX_PADDED_WIDTH: usize = 60;

pub fn write_aligned(rows: &[Vec<String>], indent: &str, out: &mut dyn Write) -> io::Result<()> {
    let width = |text: &String| {
        if text.is_ascii() {
            text.len()
        } else {
            text.width()
        }
    };
    let mut widths = vec![0; rows.first().map_or(0, Vec::len).saturating_sub(1)];
    for row in rows {
        for (widest, text) in widths.iter_mut().zip(row) {
            *widest = width(text).min(MAX_PADDED_WIDTH).max(*widest);
        }
    }
    for row in rows {
        let mut line = indent.to_owned();
        for (column, text) in row.iter().enumerate() {
            line.push_str(text);
            if let Some(widest) = widths.get(column) {
                line.push_str(&" ".repeat(widest.saturating_sub(width(text)) + 2));
            }
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}

/// [`write_aligned`], for more rows than could be held.
pub fn write_in_blocks(
    mut rows: impl Iterator<Item = Vec<String>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    const BLOCK: usize = 1000;
    loop {
        let block: Vec<Vec<String>> = rows.by_ref().take(BLOCK).collect();
        write_aligned(&block, "", out)?;
        if block.len() < BLOCK {
            return Ok(());
        }
    }
}
