//! The few lines of a spec that one diagnostic shows, cut to a size that a terminal can take.

use oxyacc_syntax::diagnostic::shown::{boundary, line_around, printable};
use oxyacc_syntax::source::File;
use oxyacc_syntax::util::order::Order;
use std::ops::Range;
use unicode_width::UnicodeWidthChar;

/// Longer lines are cut down to the surroundings of their labels.
const WIDEST_LINE: usize = 200;
const MARGIN: usize = 50;
/// A label of more lines than this is shown by its first.
const TALLEST_LABEL: usize = 4;
const TAB_WIDTH: usize = 4;

/// The part of a label that lies on one line.
pub struct Underline {
    /// Offsets in the file, until [`Line::new`] turns them into the terminal's columns.
    pub start: usize,
    pub end: usize,
    pub is_primary: bool,
    pub message: String,
}

pub struct Line {
    /// For the first line of a file, the position of its first label.
    pub heading: Option<String>,
    pub number: usize,
    pub text: String,
    /// From left to right.
    pub underlines: Vec<Underline>,
    width: usize,
}

/// Adds a label, which may be out of bounds, as one underline for each of its lines.
pub fn underline(file: &File, mut label: Underline, underlines: &mut Vec<Underline>) {
    let text = file.text.as_str();
    let mut start = boundary(text, label.start);
    let mut end = boundary(text, label.end).max(start);
    end = start + text[start..end].trim_end_matches('\n').len();
    if file.line_of(end as u32) - file.line_of(start as u32) >= TALLEST_LABEL {
        end = line_around(text, start).end;
    }
    while let Some(length) = text[start..end].find('\n') {
        underlines.push(Underline {
            start,
            end: start + length,
            is_primary: label.is_primary,
            message: String::new(),
        });
        start = end - text[start + length..end].trim_start().len();
    }
    (label.start, label.end) = (start, end);
    underlines.push(label);
}

/// Adds the lines that have underlines, and any single line between two of them.
pub fn add_lines(file: &File, underlines: &mut Vec<Underline>, lines: &mut Vec<Line>) {
    underlines.order_by_key(|it| (it.start, it.end));
    let mut last = None;
    while let [first, ..] = &underlines[..] {
        let range = line_around(&file.text, first.start);
        let number = file.line_of(range.start as u32);
        if matches!(last, Some(last) if last + 2 == number) {
            let between = line_around(&file.text, range.start - 1);
            lines.push(Line::new(file, between, Vec::new()));
        }
        let mut here = Vec::new();
        while matches!(&underlines[..], [next, ..] if next.start <= range.end) {
            here.push(underlines.remove(0));
        }
        lines.push(Line::new(file, range, here));
        last = Some(number);
    }
}

impl Line {
    fn new(file: &File, range: Range<usize>, mut underlines: Vec<Underline>) -> Self {
        let mut line = Self {
            heading: None,
            number: file.line_of(range.start as u32),
            text: String::new(),
            underlines: Vec::new(),
            width: 0,
        };
        let mut marks = Vec::new();
        for underline in &underlines {
            marks.push(underline.start);
            marks.push(underline.end);
        }
        marks.order();
        let margin = match range.len() > WIDEST_LINE {
            true => MARGIN,
            false => WIDEST_LINE,
        };
        let (mut at, mut columns) = (range.start, Vec::new());
        for &mark in &marks {
            let head = if at == range.start { 0 } else { margin };
            line.add_stretch(&file.text[at..mark], head, margin);
            columns.push(line.width);
            at = mark;
        }
        line.add_stretch(&file.text[at..range.end], margin, 0);
        let column = |offset| columns[marks.iter().position(|&mark| mark == offset).unwrap_or(0)];
        for underline in &mut underlines {
            underline.start = column(underline.start);
            underline.end = column(underline.end).max(underline.start + 1);
        }
        line.underlines = underlines;
        line
    }

    /// Adds the text, or if that is long, so many bytes of its head and of its tail.
    fn add_stretch(&mut self, text: &str, head: usize, tail: usize) {
        if text.len() <= head + tail {
            self.add(text);
        } else {
            self.add(&text[..boundary(text, head)]);
            self.add("…");
            self.add(&text[boundary(text, text.len() - tail)..]);
        }
    }

    fn add(&mut self, text: &str) {
        for character in text.chars() {
            if character == '\t' {
                let blanks = TAB_WIDTH - self.width % TAB_WIDTH;
                self.text += &" ".repeat(blanks);
                self.width += blanks;
            } else {
                self.text.push(printable(character));
                self.width += printable(character).width().unwrap_or(0);
            }
        }
    }
}
