//! Draws source lines with their numbers, and under them the labels.
//!
//! A crate could do this, but every user's build script would wait for it to compile.

use super::excerpt::{Line, Underline};
use oxyacc_syntax::util::iter::Gather;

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
    fn frame(&mut self, number: &str, piece: &str) {
        self.paint(FRAME, &format!("{number:>0$} {piece}", self.gutter));
    }

    pub fn row(&mut self, number: &str, piece: &str, text: &str) {
        self.frame(number, piece);
        self.text += text;
        self.text.push('\n');
    }

    pub fn note(&mut self, note: &str) {
        let mut bullet = "=";
        for line in note.lines() {
            self.row("", bullet, &format!(" {line}"));
            bullet = " ";
        }
    }

    pub fn line(&mut self, line: &Line) {
        self.row(&line.number.to_string(), "│", &format!(" {}", line.text));
        let [others @ .., last] = &line.underlines[..] else {
            return;
        };
        // The last message follows the underlines if it is plain which of them it belongs to.
        let is_trailing = others.iter().all(|it| it.end <= last.start);
        self.underlines(&line.underlines);
        if is_trailing && !last.message.is_empty() {
            self.text.push(' ');
            self.paint(self.style(last), &last.message);
        }
        self.text.push('\n');
        let rest = &line.underlines[..line.underlines.len() - usize::from(is_trailing)];
        let mut hanging = rest.iter().filter_vec(|it| !it.message.is_empty());
        if !hanging.is_empty() {
            self.pointers(&hanging, usize::MAX);
            self.text.push('\n');
        }
        while let [.., last] = hanging[..] {
            // Labels of one range keep their order, so the primary one comes first.
            let equal =
                (hanging.iter()).position(|it| it.start == last.start && it.end == last.end);
            let underline = hanging.remove(equal.unwrap_or(0));
            let column = self.pointers(&hanging, underline.start);
            self.text += &" ".repeat(underline.start - column);
            self.paint(self.style(underline), &underline.message);
            self.text.push('\n');
        }
    }

    fn style(&self, underline: &Underline) -> &'static str {
        match underline.is_primary {
            true => self.accent,
            false => FRAME,
        }
    }

    /// Starts a row with the underlines.
    fn underlines(&mut self, underlines: &[Underline]) {
        let mut cells = Vec::new();
        for underline in underlines {
            cells.resize(cells.len().max(underline.end), b' ');
            for cell in &mut cells[underline.start..underline.end] {
                // A caret is the greatest of the three, so the primary label is drawn on top.
                *cell = (*cell).max(if underline.is_primary { b'^' } else { b'-' });
            }
        }
        self.frame("", "│ ");
        let mut run = String::new();
        for (at, &cell) in cells.iter().enumerate() {
            run.push(char::from(cell));
            if at + 1 == cells.len() || cells[at + 1] != cell {
                self.paint(if cell == b'^' { self.accent } else { FRAME }, &run);
                run.clear();
            }
        }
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
