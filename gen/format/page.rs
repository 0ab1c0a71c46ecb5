//! Collects the lines of a formatted spec, and aligns their actions.
//!
//! A line may have one tab: the point at which its action, pattern or comment starts. All tabs of a
//! section go to one column, and a paragraph with longer lines gets a column of its own. So an edit
//! seldom moves lines beyond its paragraph.

use std::ops::Range;
use unicode_width::UnicodeWidthStr;

pub const WIDTH: usize = 120;
pub const INDENT: usize = 4;
const MAX_SECTION_COLUMN: usize = 40;
const MAX_PARAGRAPH_COLUMN: usize = 80;
/// How far the longest quarter of a paragraph's lines may move the column of the rest.
const MAX_SHIFT: usize = 20;

/// Text that is copied as it is: a token, or a run of them.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub text: &'a str,
    /// The blanks and line ends before it.
    pub gap: &'a str,
    /// All of the spec before it.
    pub before: &'a str,
}

impl<'a> Piece<'a> {
    pub fn new(spec: &'a str, gap_start: usize, range: Range<usize>) -> Self {
        Self {
            gap: &spec[gap_start..range.start],
            before: &spec[..range.start],
            text: &spec[range],
        }
    }

    pub fn starts_line(&self) -> bool {
        self.gap.contains('\n') || self.gap.len() == self.before.len()
    }

    pub fn follows_blank_line(&self) -> bool {
        self.gap.matches('\n').count() > 1
    }

    pub fn is_multiline(&self) -> bool {
        self.text.contains('\n')
    }

    pub fn indentation(&self) -> &'a str {
        last_line(self.gap)
    }

    /// The indentation of its closing brace, if that starts a line.
    fn closer_indentation(&self) -> Option<&'a str> {
        let (indentation, rest) = self.text.rsplit_once('\n')?.1.split_once('}')?;
        let is_alone = indentation.trim_matches([' ', '\t']).is_empty() && !rest.contains('}');
        is_alone.then_some(indentation)
    }
}

#[derive(Default)]
pub struct Page {
    finished: String,
    /// Those of the section that is being written. The last is open.
    lines: Vec<Line>,
    column: usize,
}

#[derive(Default)]
struct Line {
    /// It has line ends if a piece has.
    text: String,
    tab: Option<Tab>,
    /// The column of an action that stands above its own closing brace, and so cannot move.
    fixed_column: Option<usize>,
}

#[derive(Clone, Copy)]
struct Tab {
    offset: usize,
    column: usize,
    /// Whether what follows may go to the next line.
    may_break: bool,
}

impl Page {
    fn start_line(&mut self, indentation: &str) {
        self.lines.push(Line::default());
        self.column = 0;
        self.write(indentation);
    }

    /// There is never one at the start, or two in a row.
    pub fn blank_line(&mut self) {
        if self.lines.last().is_some_and(|it| !it.text.is_empty()) {
            self.start_line("");
        }
    }

    /// Starts a line with `piece`, after a blank line if it had one.
    pub fn line(&mut self, indent: usize, piece: Piece<'_>) {
        // Bison takes a `#line` only in the first column.
        let indent = if piece.text.starts_with("#line ") {
            0
        } else {
            indent
        };
        match piece.is_multiline() && piece.starts_line() {
            true => self.indented_line(piece.indentation(), piece),
            false => self.indented_line(&" ".repeat(indent), piece),
        }
    }

    pub fn indented_line(&mut self, indentation: &str, piece: Piece<'_>) {
        if piece.follows_blank_line() {
            self.blank_line();
        }
        if piece.text == "%%" && indentation.is_empty() {
            self.end_section();
        }
        self.start_line(indentation);
        self.write(piece.text);
    }

    pub fn write(&mut self, text: &str) {
        if let Some(line) = self.lines.last_mut() {
            line.text += text;
        }
        let start = if text.contains('\n') { 0 } else { self.column };
        self.column = column_after(start, last_line(text));
    }

    /// Writes `piece` after a blank.
    pub fn append(&mut self, piece: Piece<'_>) {
        if piece.is_multiline() {
            return self.append_multiline(piece, false);
        }
        self.write(" ");
        self.write(piece.text);
    }

    /// Writes `piece` after the line's tab, or after a blank if it cannot have one.
    pub fn align(&mut self, piece: Piece<'_>, may_break: bool) {
        match self.lines.last_mut() {
            Some(line)
                if line.tab.is_none() && !line.text.contains('\n') && !piece.is_multiline() =>
            {
                line.tab = Some(Tab {
                    offset: line.text.len(),
                    column: self.column,
                    may_break,
                });
                self.write(piece.text);
            }
            _ => self.append(piece),
        }
    }

    /// Starts `piece` where it suits its later lines: above its closing brace, or else where it was.
    pub fn append_multiline(&mut self, piece: Piece<'_>, may_break: bool) {
        let closer = piece.closer_indentation();
        let old_column = column_after(0, last_line(piece.before));
        let column = closer.map_or(old_column, |it| column_after(0, it));
        // How wide a tab is depends on the editor, so blanks cannot match one.
        let needs_line = may_break && closer.is_some_and(|it| it.contains('\t'));
        let keeps_line = may_break && closer.is_none() && piece.starts_line();
        match self.lines.last_mut() {
            _ if keeps_line => self.start_line(piece.indentation()),
            Some(line) if column > self.column && line.tab.is_none() && !needs_line => {
                line.fixed_column = closer.and(Some(column));
                self.write(&" ".repeat(column - self.column));
            }
            _ if may_break && column > INDENT => {
                self.start_line(closer.unwrap_or(&" ".repeat(column)));
            }
            _ => self.write(" "),
        }
        self.write(piece.text);
    }

    fn end_section(&mut self) {
        let lines = std::mem::take(&mut self.lines);
        let stops = lines.iter().filter_map(|it| it.tab).map(Tab::stop);
        let least = stops.filter(|&it| it <= MAX_SECTION_COLUMN).max();
        for paragraph in lines.split_inclusive(|it| it.text.is_empty()) {
            let column = paragraph_column(paragraph, least.unwrap_or(0));
            for line in paragraph {
                line.print(column, &mut self.finished);
            }
        }
    }

    pub fn finish(mut self) -> String {
        self.end_section();
        self.finished
    }
}

impl Tab {
    /// The first tab stop that leaves two blanks.
    fn stop(self) -> usize {
        (self.column + 2).next_multiple_of(INDENT)
    }
}

impl Line {
    fn fits_from(&self, tab: Tab, column: usize) -> bool {
        column + first_line_width(&self.text[tab.offset..]) <= WIDTH
    }

    fn print(&self, column: usize, out: &mut String) {
        let Some(tab) = self.tab else {
            return out.extend([&self.text, "\n"]);
        };
        let stays = |at: usize| !tab.may_break || self.fits_from(tab, at);
        let gap = if tab.column < column && stays(column) {
            " ".repeat(column - tab.column)
        } else if stays(tab.column + 2) {
            " ".repeat(2)
        } else {
            "\n".to_owned() + &" ".repeat(2 * INDENT)
        };
        let (head, tail) = self.text.split_at(tab.offset);
        out.extend([head, &gap, tail, "\n"]);
    }
}

/// The column that aligns the most lines, and makes none too long that need not be.
fn paragraph_column(lines: &[Line], least: usize) -> usize {
    let fixed = lines.iter().filter_map(|it| it.fixed_column).max();
    if let Some(column) = fixed.filter(|it| (least / 2..=MAX_PARAGRAPH_COLUMN).contains(it)) {
        return column;
    }
    let tabs = lines.iter().filter_map(|it| Some((it, it.tab?)));
    let fitting = tabs.filter(|&(line, tab)| line.fits_from(tab, tab.stop().max(least)));
    let mut stops: Vec<usize> = fitting.clone().map(|it| it.1.stop().max(least)).collect();
    stops.sort_unstable();
    let usual = stops.get(stops.len() * 3 / 4).unwrap_or(&least);
    let most = MAX_PARAGRAPH_COLUMN.min(usual + MAX_SHIFT);
    stops.dedup();
    let suits =
        |&stop: &usize| stop <= most && fitting.clone().all(|it| it.0.fits_from(it.1, stop));
    stops.into_iter().rfind(suits).unwrap_or(least)
}

fn last_line(text: &str) -> &str {
    text.rsplit('\n').next().unwrap_or_default()
}

pub fn first_line_width(text: &str) -> usize {
    column_after(0, text.split('\n').next().unwrap_or_default())
}

fn column_after(column: usize, line: &str) -> usize {
    let mut parts = line.split('\t');
    let first = column + parts.next().unwrap_or_default().width();
    parts.fold(first, |column, it| (column / 8 + 1) * 8 + it.width())
}
