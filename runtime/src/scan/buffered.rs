//! Input that is read bit by bit, or that actions change.

use super::input::{Bookmark, Input};
use super::text::Text;
use crate::encoding::wide_encoding_note;
use crate::fault::Cause;
use crate::position::Locator;
use crate::{Error, ErrorKind, Position, Span};
use alloc::borrow::Cow;
use alloc::vec;
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::mem;
use core::ops::Range;

const READ_SIZE: usize = 32 * 1024;

/// `std::io::Read`, under a name that also exists without `std`.
#[diagnostic::on_unimplemented(message = "`{Self}` does not implement `std::io::Read`")]
pub trait Reader {
    /// Reads once. Gives 0 at the end.
    fn read_into(&mut self, room: &mut [u8]) -> Result<usize, Cause>;
}

#[cfg(feature = "std")]
impl<R: std::io::Read> Reader for R {
    fn read_into(&mut self, room: &mut [u8]) -> Result<usize, Cause> {
        loop {
            match self.read(room) {
                Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
                result => return Ok(result?),
            }
        }
    }
}

/// The reader of an input that was given whole.
pub struct NoReader;

impl Reader for NoReader {
    fn read_into(&mut self, _: &mut [u8]) -> Result<usize, Cause> {
        Ok(0)
    }
}

/// Input in buffers of its own.
pub struct Buffered<'input, T: Text + ?Sized, R> {
    layer: Layer<T>,
    suspended: Vec<(Layer<T>, Bookmark)>,
    is_open: bool,
    /// The first input, if it was given whole.
    original: Option<&'input T>,
    reader: R,
    /// `raw[undecoded]` has been read, but is not text yet.
    raw: Vec<u8>,
    undecoded: Range<usize>,
    obstacle: Option<Obstacle>,
    /// The first eight bytes that the reader gave.
    first_bytes: Vec<u8>,
}

/// Why the reader's text goes no further.
enum Obstacle {
    InvalidBytes(usize),
    Failure(Cause),
    End,
}

/// One input, of several if they nest.
struct Layer<T: Text + ?Sized> {
    buffer: T::Owned,
    is_from_reader: bool,
    /// The offset of the buffer in the whole input. Room made for `unput` can wrap it below zero.
    base: usize,
    /// Actions made the text before this offset. It stands where the match that made it stood.
    made_end: usize,
    origin: (Span, Position),
    /// An offset whose position is known.
    located: (usize, Position),
    /// That of the buffer's start.
    first: Position,
}

impl<T: Text + ?Sized> Layer<T> {
    fn new(text: &T, is_from_reader: bool) -> Self {
        let first = Position::of(0, "");
        Self {
            buffer: text.to_owned(),
            is_from_reader,
            base: 0,
            made_end: 0,
            origin: (Span::default(), first),
            located: (0, first),
            first,
        }
    }

    fn position(&mut self, at: usize) -> Position {
        if at < self.made_end {
            return self.origin.1;
        }
        let (known, position) = self.located;
        if let Some(between) = self.buffer.borrow().as_ref().get(known..at) {
            self.located = (at, position.after(between));
        } else if at < known {
            // The text is being scanned again, and may start within a line.
            let text = self.buffer.borrow().as_ref();
            self.located = (at, Locator::at(known, position).position(text, at));
            if self.located.1.line == self.first.line {
                self.located.1 = self.first.after(&text[..at]);
            }
        }
        self.located.1
    }
}

impl<'input, T: Text + ?Sized> Buffered<'input, T, NoReader> {
    /// Input that is all there.
    pub fn new(text: &'input T) -> Self {
        Self {
            layer: Layer::new(text, false),
            original: Some(text),
            ..Self::from_reader(NoReader)
        }
    }
}

impl<T: Text + ?Sized, R: Reader> Buffered<'_, T, R> {
    /// Input that is read when it is needed.
    pub fn from_reader(reader: R) -> Self {
        Self {
            layer: Layer::new(T::decode(b"").0, true),
            suspended: Vec::new(),
            is_open: true,
            original: None,
            reader,
            raw: Vec::new(),
            undecoded: 0..0,
            obstacle: None,
            first_bytes: Vec::new(),
        }
    }

    /// The number of suspended inputs.
    pub(super) fn depth(&self) -> usize {
        self.suspended.len()
    }

    /// Switches to `text`, which stands where `matched` does. With a bookmark, the present input
    /// is only suspended.
    pub(super) fn switch_to(&mut self, text: &T, matched: Range<usize>, back: Option<Bookmark>) {
        let layer = Layer {
            made_end: usize::MAX,
            origin: (
                self.span(matched.clone()),
                self.layer.position(matched.start),
            ),
            ..Layer::new(text, false)
        };
        let old = mem::replace(&mut self.layer, layer);
        self.suspended.extend(back.map(|bookmark| (old, bookmark)));
    }

    /// Writes `text` so that it ends where `matched` does. Returns where it starts.
    pub(super) fn overwrite(&mut self, text: &T, matched: Range<usize>) -> usize {
        let (length, mut end) = (text.as_ref().len(), matched.end);
        self.layer.origin = (
            self.span(matched.clone()),
            self.layer.position(matched.start),
        );
        let layer = &mut self.layer;
        layer.position(end);
        layer.made_end = layer.made_end.max(end);
        if end < length {
            // Moving the text is paid for by the room that it gives.
            let room = length + layer.buffer.borrow().as_ref().len();
            T::splice(&mut layer.buffer, 0..0, T::decode(&vec![b' '; room]).0);
            layer.base = layer.base.wrapping_sub(room);
            layer.made_end = layer.made_end.saturating_add(room);
            layer.located.0 += room;
            end += room;
        }
        let start = end - length;
        let whole = layer.buffer.borrow().boundary_before(start);
        if whole < start {
            let cut = whole..layer.buffer.borrow().character_end(whole);
            let blanks = T::decode(&b"    "[..cut.len()]).0;
            T::splice(&mut layer.buffer, cut, blanks);
        }
        T::splice(&mut layer.buffer, start..end, text);
        start
    }

    /// Moves what it can from `raw` to the text. Returns whether that was anything.
    fn decode(&mut self) -> bool {
        let (text, invalid) = T::decode(&self.raw[self.undecoded.clone()]);
        let end = self.bytes().len();
        T::splice(&mut self.layer.buffer, end..end, text);
        self.undecoded.start += text.as_ref().len();
        if invalid > 0 {
            self.obstacle = Some(Obstacle::InvalidBytes(invalid));
        }
        self.bytes().len() > end
    }

    /// Reads once, so that a terminal is never asked for a line before it is needed.
    fn read_raw(&mut self) {
        self.raw.resize(READ_SIZE, 0);
        let kept = self.undecoded.len();
        self.raw.copy_within(self.undecoded.clone(), 0);
        self.undecoded = 0..kept;
        match self.reader.read_into(&mut self.raw[kept..]) {
            Ok(0) => self.obstacle = Some(Obstacle::End),
            Ok(count) => {
                let first = count.min(8 - self.first_bytes.len());
                self.first_bytes.extend(&self.raw[kept..kept + first]);
                self.undecoded.end += count;
            }
            Err(cause) => self.obstacle = Some(Obstacle::Failure(cause)),
        }
    }

    /// Skips bytes that are no text. In UTF-16 all that follows would be errors, so there it stops.
    fn invalid(&mut self, count: usize, at: usize, position: Position) -> Error {
        if matches!(self.first_bytes[..], [0xfe | 0xff]) && self.obstacle.is_none() {
            self.read_raw();
        }
        if wide_encoding_note(&self.first_bytes).is_some() && at < 4 {
            (self.undecoded, self.obstacle) = (0..0, Some(Obstacle::End));
            return Error::new(ErrorKind::Input, at..at + count, "invalid UTF-8").at(position);
        }
        self.undecoded.start += count;
        self.layer.base = self.layer.base.wrapping_add(count);
        self.layer.located.1.column += count;
        Error::new(ErrorKind::Lexical, at..at + count, "invalid UTF-8").at(position)
    }
}

impl<'input, T: Text + ?Sized, R: Reader> Input<'input> for Buffered<'input, T, R> {
    type Text = T;

    #[inline(always)]
    fn text(&self) -> &T {
        self.layer.buffer.borrow()
    }

    #[inline(always)]
    fn window(&self) -> &[u8] {
        if self.is_open { self.bytes() } else { &[] }
    }

    #[inline(always)]
    fn set_open(&mut self, is_open: bool) {
        self.is_open = is_open;
    }

    fn hold(&self, range: Range<usize>) -> Cow<'input, T> {
        match self.original {
            Some(original) if range.start >= self.layer.made_end => {
                Cow::Borrowed(original.part(self.span(range).range()))
            }
            _ => Cow::Owned(self.text().part(range).to_owned()),
        }
    }

    #[inline(always)]
    fn span(&self, range: Range<usize>) -> Span {
        let (layer, origin) = (&self.layer, self.layer.origin.0);
        let offset = |at, made| match at < layer.made_end {
            true => made,
            false => layer.base.wrapping_add(at),
        };
        Span::new(
            offset(range.start, origin.start),
            offset(range.end, origin.end),
        )
    }

    fn position(&mut self, at: usize, _: &mut Locator) -> Position {
        self.layer.position(at)
    }

    fn first_bytes(&self) -> &[u8] {
        match self.layer.is_from_reader {
            true => &self.first_bytes,
            false => self.bytes(),
        }
    }

    fn is_growing(&self) -> bool {
        self.layer.is_from_reader && self.obstacle.is_none()
    }

    fn discard(&mut self, count: usize) {
        let layer = &mut self.layer;
        layer.first = layer.position(count);
        T::splice(&mut layer.buffer, 0..count, T::decode(b"").0);
        layer.base = layer.base.wrapping_add(count);
        layer.made_end = layer.made_end.saturating_sub(count);
        layer.located.0 = layer.located.0.saturating_sub(count);
    }

    fn read(&mut self) -> bool {
        while self.is_growing() {
            if self.decode() {
                return true;
            } else if self.obstacle.is_none() {
                self.read_raw();
            }
        }
        false
    }

    fn take_error(&mut self) -> Option<Error> {
        if !self.layer.is_from_reader {
            return None;
        }
        let end = self.bytes().len();
        let (span, position) = (self.span(end..end), self.layer.position(end));
        match self.obstacle.replace(Obstacle::End)? {
            Obstacle::InvalidBytes(count) => {
                self.obstacle = None;
                Some(self.invalid(count, span.end, position))
            }
            Obstacle::Failure(cause) => {
                self.undecoded = 0..0;
                Some(Error::caused_by(ErrorKind::Input, span, cause).at(position))
            }
            Obstacle::End if self.undecoded.is_empty() => None,
            Obstacle::End => Some(self.invalid(self.undecoded.len(), span.end, position)),
        }
    }

    fn resume(&mut self) -> Option<Bookmark> {
        let (layer, bookmark) = self.suspended.pop()?;
        self.layer = layer;
        Some(bookmark)
    }
}
