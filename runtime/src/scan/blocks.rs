//! The rules of `%indent`, apart from any scanner: open blocks, open brackets, and the width of a
//! line's indentation.

use crate::encoding::without_mark;
use alloc::vec::Vec;
use core::mem;

const TAB_STOP: usize = 8;
const NO_LEVEL: &str = "this dedent matches no open level of indentation";
const AMBIGUOUS: &str = "tabs and spaces make the level of this indentation ambiguous";

/// What a scanner's result means to the layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Role {
    Plain,
    Open,
    Close,
    Invalid,
    Trivia,
    Newline,
    Indent,
    Dedent,
    End,
}

/// The width of the text before a token on its line, counted in two ways. As in Python, the order
/// of two margins is ambiguous if the ways disagree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Margin {
    /// With tab stops.
    wide: usize,
    /// With a tab as one column.
    narrow: usize,
}

impl Margin {
    /// The margin at the end of `text`, if this is the one at its start.
    #[inline]
    pub fn after(self, text: &[u8]) -> Self {
        let (mut rest, blanks) = (text, u64::from_le_bytes([b' '; 8]));
        while let Some((before, word)) = rest.split_last_chunk() {
            let count = (u64::from_le_bytes(*word) ^ blanks).leading_zeros() as usize / 8;
            let wide = text.len() - rest.len() + count;
            match word.get(7usize.wrapping_sub(count)) {
                Some(b'\n') => return Self { wide, narrow: wide },
                Some(_) => break,
                None => rest = before,
            }
        }
        self.count(text)
    }

    fn count(self, text: &[u8]) -> Self {
        let (Self { wide, narrow }, line) = match text.iter().rposition(is_line_break) {
            Some(at) => (Self::default(), &text[at + 1..]),
            None => (self, without_mark(text)),
        };
        let (wide, narrow) = line.iter().fold((wide, narrow), |it, byte| match byte {
            b'\t' => ((it.0 + 1).next_multiple_of(TAB_STOP), it.1 + 1),
            b'\x0c' => (0, 0),
            0x80..0xc0 => it,
            _ => (it.0 + 1, it.1 + 1),
        });
        Self { wide, narrow }
    }
}

#[inline]
pub(super) fn is_line_break(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

#[derive(Clone, Copy, Default)]
struct Level {
    margin: Margin,
    /// A wrong margin that the last line of this block had. More lines like it are no new error.
    stray: Option<Margin>,
}

/// Where the next token would stand.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Place {
    #[default]
    LineStart,
    WithinLine,
    /// After a `NEWLINE` that was no line end, such as one for `;`.
    AfterSeparator,
    /// At the start of a line, in brackets that may never close.
    Continuation,
}

#[derive(Clone, Default)]
pub(crate) struct Blocks {
    innermost: Level,
    outer: Vec<Level>,
    pub brackets: usize,
    pub doubts_brackets: bool,
    place: Place,
    /// The tokens to add, in the order in which they come.
    adds_newline: bool,
    dedents: usize,
    adds_indent: bool,
}

impl Blocks {
    #[inline(always)]
    pub fn is_within_line(&self) -> bool {
        self.place == Place::WithinLine
    }

    #[inline(always)]
    pub fn needs_margin(&self) -> bool {
        matches!(self.place, Place::LineStart | Place::Continuation)
    }

    #[inline(always)]
    pub fn adds_tokens(&self) -> bool {
        self.adds_newline | (self.dedents > 0) | self.adds_indent
    }

    #[inline]
    pub fn next_added(&mut self) -> Option<Role> {
        if mem::take(&mut self.adds_newline) {
            Some(Role::Newline)
        } else if self.dedents > 0 {
            self.dedents -= 1;
            Some(Role::Dedent)
        } else {
            mem::take(&mut self.adds_indent).then_some(Role::Indent)
        }
    }

    #[inline(always)]
    pub fn count_bracket(&mut self, role: Role) {
        match role {
            Role::Open => self.brackets += 1,
            Role::Close => self.brackets = self.brackets.saturating_sub(1),
            _ => {}
        }
    }

    /// After a syntax error, the brackets of this line end at one that is indented no further.
    pub fn doubt_brackets(&mut self) {
        self.doubts_brackets = self.place != Place::LineStart;
    }

    /// Takes a `NEWLINE`, and returns whether it is kept.
    #[inline(always)]
    pub fn end_line(&mut self, is_line_end: bool) -> bool {
        let is_kept = self.brackets == 0 && self.is_within_line();
        self.doubts_brackets &= self.brackets > 0;
        self.place = match (self.brackets, is_line_end) {
            (0, true) => Place::LineStart,
            (0, false) if is_kept => Place::AfterSeparator,
            (_, true) if self.doubts_brackets => Place::Continuation,
            _ => self.place,
        };
        is_kept
    }

    /// Takes any other token, or the end of input.
    #[inline(always)]
    pub fn enter(&mut self, role: Role, margin: Margin) -> Result<(), &'static str> {
        let place = mem::replace(&mut self.place, Place::WithinLine);
        let mut result = Ok(());
        if role == Role::End {
            *self = Self {
                adds_newline: matches!(place, Place::WithinLine | Place::Continuation),
                dedents: self.outer.len(),
                ..Self::default()
            };
        } else if place == Place::LineStart && margin == self.innermost.margin {
            self.innermost.stray = None;
        } else if place == Place::LineStart {
            result = self.align(margin);
        } else if place == Place::Continuation
            && role != Role::Close
            && margin.wide <= self.innermost.margin.wide
        {
            (self.brackets, self.doubts_brackets, self.adds_newline) = (0, false, true);
            result = self.align(margin);
        }
        self.count_bracket(role);
        result
    }

    /// Opens or closes blocks for a line. One that lies between two levels joins the nearer.
    fn align(&mut self, margin: Margin) -> Result<(), &'static str> {
        let own = |level: Level| level.stray == Some(margin);
        let (wide, last) = (margin.wide, self.innermost);
        if wide > last.stray.unwrap_or(last.margin).wide.max(last.margin.wide) {
            self.outer.push(last);
            (self.innermost, self.adds_indent) = (Level::default(), true);
            self.innermost.margin = margin;
            let is_clear = margin.narrow > last.margin.narrow;
            return is_clear.then_some(()).ok_or(AMBIGUOUS);
        }
        while let Some(outer) = self.outer.pop_if(|outer| {
            let is_nearer = 2 * wide <= outer.margin.wide + self.innermost.margin.wide;
            !own(self.innermost) && (is_nearer || own(*outer))
        }) {
            (self.innermost, self.dedents) = (outer, self.dedents + 1);
        }
        let level = self.innermost;
        self.innermost.stray = (margin != level.margin).then_some(margin);
        match margin == level.margin || own(level) {
            true => Ok(()),
            false if wide == level.margin.wide => Err(AMBIGUOUS),
            false => Err(NO_LEVEL),
        }
    }
}
