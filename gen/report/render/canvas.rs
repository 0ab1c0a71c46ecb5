//! Draws source lines with their numbers, and under them the labels.
//!
//! A crate could do this, but every user's build script would wait for it to compile.

use super::excerpt::{Line, Underline};

const FRAME: &str = "1;34";

pub struct Canvas {
    pub text: String,
    pub is_coloured: bool,
    /// The ANSI style of the diagnostic's severity, which its primary label has too.
    pub accent: &'static str,
    /// The width of the greatest line number.
    pub gutter: usize,
}

impl Canvas {
    pub fn paint(&mut self, style: &str, text: &str) {
        if self.is_coloured {
            self.text += &format!("\x1b[0;{style}m{text}\x1b[0;0m");
        } else {
            self.text += text;
        }
    }

    /// Starts a row with the gutter and the frame's next piece.
    pub fn frame(&mut self, number: &str, piece: &str) {
        self.paint(FRAME, &format!("{number:>0$} {piece}", self.gutter));
    }

    pub fn empty_row(&mut self, piece: &str) {
        self.frame("", piece);
        self.text.push('\n');
    }

    pub fn line(&mut self, line: &Line) {
        self.frame(&line.number.to_string(), "│");
        self.text += &format!(" {}\n", line.text);
        if line.underlines.is_empty() {
            return;
        }
        let mut hanging = Vec::new();
        for underline in &line.underlines {
            if !underline.message.is_empty() {
                hanging.push(underline);
            }
        }
        // The last message follows the underlines if it is plain which of them it belongs to.
        let trailing = match line.underlines.split_last() {
            Some((last, others)) if others.iter().all(|it| it.end <= last.start) => {
                hanging.pop_if(|_| !last.message.is_empty())
            }
            _ => None,
        };
        self.underlines(&line.underlines, trailing);
        if !hanging.is_empty() {
            self.pointers(&hanging, usize::MAX);
            self.text.push('\n');
        }
        while let Some(last) = hanging.last() {
            // Labels of one range keep their order, so the primary one comes first.
            let equal =
                (hanging.iter()).position(|it| (it.start, it.end) == (last.start, last.end));
            let underline = hanging.remove(equal.unwrap_or(0));
            let column = self.pointers(&hanging, underline.start);
            self.text += &" ".repeat(underline.start - column);
            self.paint(self.style(underline), &underline.message);
            self.text.push('\n');
        }
    }

    fn style(&self, underline: &Underline) -> &'static str {
        if underline.is_primary {
            self.accent
        } else {
            FRAME
        }
    }

    fn underlines(&mut self, underlines: &[Underline], trailing: Option<&Underline>) {
        let mut cells = Vec::new();
        for underline in underlines {
            cells.resize(cells.len().max(underline.end), b' ');
            for cell in &mut cells[underline.start..underline.end] {
                // A caret is the greatest of the three, so the primary label is drawn on top.
                *cell = (*cell).max(if underline.is_primary { b'^' } else { b'-' });
            }
        }
        self.frame("", "│ ");
        let row = String::from_utf8_lossy(&cells);
        let mut rest = &*row;
        while let Some(cell) = rest.chars().next() {
            let (run, after) = rest.split_at(rest.len() - rest.trim_start_matches(cell).len());
            self.paint(if cell == '^' { self.accent } else { FRAME }, run);
            rest = after;
        }
        if let Some(underline) = trailing {
            self.text.push(' ');
            self.paint(self.style(underline), &underline.message);
        }
        self.text.push('\n');
    }

    /// Starts a row with a stroke under each label that starts before `end`, and gives its width.
    fn pointers(&mut self, hanging: &[&Underline], end: usize) -> usize {
        self.frame("", "│ ");
        let mut column = 0;
        for underline in hanging {
            if column <= underline.start && underline.start < end {
                self.text += &" ".repeat(underline.start - column);
                self.paint(self.style(underline), "│");
                column = underline.start + 1;
            }
        }
        column
    }
}
