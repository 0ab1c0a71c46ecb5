//! The few lines of a spec that one diagnostic shows, cut to a size that a terminal can take.

use codespan_reporting::files::{Error, Files};
use oxyacc_syntax::diagnostic::shown::{boundary, line_and_column, line_around, printable};
use oxyacc_syntax::source::File;
use oxyacc_syntax::util::order::Order;
use std::ops::Range;

/// Longer lines are cut down to the surroundings of their labels.
const WIDEST_LINE: usize = 200;
const MARGIN: usize = 50;
/// A label of more lines than this is shown by its first.
const TALLEST_LABEL: usize = 4;

pub struct Excerpt<'a> {
    pub file: &'a File,
    text: String,
    /// The start in `text` of each line, and its number in the file.
    lines: Vec<(usize, usize)>,
    /// The ends of the labels: their offsets in the file and in `text`.
    marks: Vec<(usize, usize)>,
}

/// The part of a label's range that is shown: in bounds, on whole characters, and of few lines.
pub fn shown_range(file: &File, range: Range<usize>) -> Range<usize> {
    let start = boundary(&file.text, range.start);
    let end = boundary(&file.text, range.end).max(start);
    let end = start + file.text[start..end].trim_end_matches('\n').len();
    if file.line_of(end as u32) - file.line_of(start as u32) < TALLEST_LABEL {
        start..end
    } else {
        start..line_around(&file.text, start).end
    }
}

impl<'a> Excerpt<'a> {
    /// `marks` are the starts and ends of shown ranges.
    pub fn new(file: &'a File, mut marks: Vec<usize>) -> Self {
        marks.order();
        marks.dedup();
        let mut excerpt = Self {
            file,
            text: String::new(),
            lines: Vec::new(),
            marks: Vec::new(),
        };
        let (mut rest, mut next_line) = (&marks[..], 0);
        while let Some(&mark) = rest.first() {
            let number = file.line_of(mark as u32);
            let skipped = excerpt.lines.last().map_or(0, |last| number - last.1 - 1);
            // The renderer draws a break where it skips two lines or more, so a few will do.
            for _ in 0..skipped.min(TALLEST_LABEL) {
                let line = line_around(&file.text, next_line);
                next_line = line.end + 1;
                excerpt.add_line(line, &[]);
            }
            let line = line_around(&file.text, mark);
            let (here, later) = rest.split_at(rest.partition_point(|&at| at <= line.end));
            (rest, next_line) = (later, line.end + 1);
            excerpt.add_line(line, here);
        }
        excerpt
    }

    fn add_line(&mut self, line: Range<usize>, marks: &[usize]) {
        let number = self.file.line_of(line.start as u32);
        self.lines.push((self.text.len(), number));
        let margin = if line.len() > WIDEST_LINE {
            MARGIN
        } else {
            WIDEST_LINE
        };
        let mut at = line.start;
        for &mark in marks {
            self.add_stretch(at..mark, if at == line.start { 0 } else { margin }, margin);
            self.marks.push((mark, self.text.len()));
            at = mark;
        }
        self.add_stretch(at..line.end, margin, 0);
        self.text.push('\n');
    }

    /// Adds the text of `range`, or if that is long, so many bytes of its head and of its tail.
    fn add_stretch(&mut self, range: Range<usize>, head: usize, tail: usize) {
        let text = &self.file.text[range];
        if text.len() <= head + tail {
            self.text.extend(text.chars().map(printable));
        } else {
            let head = &text[..boundary(text, head)];
            let tail = &text[boundary(text, text.len() - tail)..];
            let shown = head.chars().chain(['…']).chain(tail.chars());
            self.text.extend(shown.map(printable));
        }
    }

    /// Where one of the marks stands in the excerpt.
    pub fn offset_of(&self, mark: usize) -> usize {
        self.marks[self.marks.partition_point(|&(real, _)| real < mark)].1
    }
}

pub struct Excerpts<'a>(pub Vec<Excerpt<'a>>);

impl<'a> Files<'a> for Excerpts<'_> {
    type FileId = usize;
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, id: usize) -> Result<String, Error> {
        Ok(self.0[id].file.name.chars().map(printable).collect())
    }

    fn source(&'a self, id: usize) -> Result<&'a str, Error> {
        Ok(&self.0[id].text)
    }

    fn line_index(&'a self, id: usize, offset: usize) -> Result<usize, Error> {
        Ok(self.0[id].lines.partition_point(|line| line.0 <= offset) - 1)
    }

    fn line_number(&'a self, id: usize, line: usize) -> Result<usize, Error> {
        Ok(self.0[id].lines.get(line).map_or(0, |line| line.1))
    }

    fn column_number(&'a self, id: usize, _line: usize, offset: usize) -> Result<usize, Error> {
        let Excerpt { file, marks, .. } = &self.0[id];
        let mark = marks.iter().find(|mark| mark.1 == offset);
        Ok(mark.map_or(1, |mark| line_and_column(file, mark.0).1))
    }

    fn line_range(&'a self, id: usize, line: usize) -> Result<Range<usize>, Error> {
        let Excerpt { lines, text, .. } = &self.0[id];
        let start = |line: usize| lines.get(line).map_or(text.len(), |line| line.0);
        Ok(start(line)..start(line + 1))
    }
}
