//! A file's text, with the editor's positions in it.
//!
//! A place of the generator's counts bytes in a text with `\n` line ends and no byte-order mark. The
//! protocol counts lines, and UTF-16 units in a line. So the text is kept in the generator's form,
//! along with what was taken out of it.

use gen_lsp_types::{Position, Range, TextEdit};
use oxyacc_syntax::diagnostic::shown::boundary;

pub struct Text {
    pub plain: String,
    line_starts: Vec<usize>,
    /// Whether the editor counts a byte-order mark in the first line.
    has_mark: bool,
    line_end: &'static str,
}

impl Text {
    pub fn new(written: &str) -> Self {
        let unmarked = written.strip_prefix('\u{feff}');
        let mut plain = unmarked.unwrap_or(written).replace("\r\n", "\n");
        // The generator would drop these returns, but the protocol ends a line at each.
        if plain.contains("\r\n") || !plain.contains('\n') {
            plain = plain.replace('\r', "\n");
        }
        let mut line_starts = vec![0];
        line_starts.extend(plain.match_indices(['\n', '\r']).map(|it| it.0 + 1));
        let first_end = written.find('\n').unwrap_or(0);
        let is_crlf = written[..first_end].ends_with('\r');
        Self {
            plain,
            line_starts,
            has_mark: unmarked.is_some(),
            line_end: if is_crlf { "\r\n" } else { "\n" },
        }
    }

    /// The bytes of a line, without its end. A line past the last is empty.
    pub fn line(&self, number: usize) -> std::ops::Range<usize> {
        let (length, starts) = (self.plain.len(), &self.line_starts);
        let start = starts.get(number).map_or(length, |&it| it);
        start..starts.get(number + 1).map_or(length, |it| it - 1)
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = boundary(&self.plain, offset);
        let line = self.line_starts.partition_point(|&it| it <= offset) - 1;
        let before = &self.plain[self.line_starts[line]..offset];
        let column = before.encode_utf16().count() + self.mark_width(line);
        Position::new(line as u32, column as u32)
    }

    pub fn range(&self, bytes: std::ops::Range<usize>) -> Range {
        Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    /// A position past the end of its line means that end.
    pub fn offset(&self, position: Position) -> usize {
        let number = position.line as usize;
        let (line, mut column) = (self.line(number), self.mark_width(number));
        for (at, character) in self.plain[line.clone()].char_indices() {
            column += character.len_utf16();
            if column > position.character as usize {
                return line.start + at;
            }
        }
        line.end
    }

    pub fn bytes(&self, range: Range) -> std::ops::Range<usize> {
        self.offset(range.start)..self.offset(range.end.max(range.start))
    }

    fn mark_width(&self, line: usize) -> usize {
        usize::from(self.has_mark && line == 0)
    }

    /// The edit that writes `new` with this file's line ends.
    pub fn edit(&self, bytes: std::ops::Range<usize>, new: &str) -> TextEdit {
        TextEdit::new(self.range(bytes), new.replace('\n', self.line_end))
    }

    pub fn edited(&self, range: Range, new: &str) -> Self {
        let std::ops::Range { start, end } = self.bytes(range);
        let [before, after] =
            [&self.plain[..start], &self.plain[end..]].map(|it| it.replace('\n', self.line_end));
        let mark = if self.has_mark { "\u{feff}" } else { "" };
        Self::new(&[mark, &before, new, &after].concat())
    }

    /// At most one edit, which gives `new`.
    pub fn edit_to(&self, new: &str) -> Vec<TextEdit> {
        let [removed, added] = self.difference(new);
        Vec::from_iter((new != self.plain).then(|| self.edit(removed, &new[added])))
    }

    /// The one stretch outside which `new` is the same: its bytes here, and its bytes in `new`.
    fn difference(&self, new: &str) -> [std::ops::Range<usize>; 2] {
        let (old, is_same) = (&self.plain, |it: &(u8, u8)| it.0 == it.1);
        let start = old.bytes().zip(new.bytes()).take_while(is_same).count();
        let start = boundary(old, start);
        let backwards = old[start..].bytes().rev().zip(new[start..].bytes().rev());
        let mut kept = backwards.take_while(is_same).count();
        while !old.is_char_boundary(old.len() - kept) {
            kept -= 1;
        }
        [start..old.len() - kept, start..new.len() - kept]
    }

    /// A function that moves a range of this text to where it lies in a later version.
    pub fn mover<'a>(&'a self, new: &'a Self) -> impl Fn(&mut Range) + 'a {
        let [removed, added] = self.difference(&new.plain);
        let moved = move |position| match self.offset(position) {
            offset if offset >= removed.end => offset - removed.end + added.end,
            offset => offset.min(added.end),
        };
        move |range| *range = new.range(moved(range.start)..moved(range.end))
    }
}
