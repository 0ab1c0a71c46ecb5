//! What a scanner needs of its input, and the plain case: text that is all there.

use super::text::Text;
use crate::position::Locator;
use crate::{Error, Position, Span};
use alloc::borrow::Cow;
use core::ops::Range;

/// Offsets count from the start of [`Input::text`].
pub trait Input<'input> {
    /// `str` or `[u8]`.
    type Text: Text + ?Sized;

    /// The text at hand. It never ends inside a character.
    fn text(&self) -> &Self::Text;

    /// The text that fast code may see: all of it, or none.
    fn window(&self) -> &[u8];

    /// Opens or closes the window.
    fn set_open(&mut self, is_open: bool);

    /// A part of the text that stays whatever happens to the input.
    fn hold(&self, range: Range<usize>) -> Cow<'input, Self::Text>;

    /// Where a part of the text stands in the whole input.
    fn span(&self, range: Range<usize>) -> Span;

    /// The line and column of an offset.
    fn position(&mut self, at: usize, locator: &mut Locator) -> Position;

    /// Runs cold code. A small input hands it a copy, so that its own address is never taken and
    /// its fields can stay in registers.
    #[inline(always)]
    fn apart<R>(&mut self, cold: impl FnOnce(&mut Self) -> R) -> R {
        cold(self)
    }

    /// The start of the whole input, which tells its encoding, even if the text has moved on.
    fn first_bytes(&self) -> &[u8] {
        self.bytes()
    }

    /// Whether [`Input::read`] may add anything.
    fn is_growing(&self) -> bool {
        false
    }

    /// Drops the first bytes of a growing text.
    fn discard(&mut self, _count: usize) {}

    /// Adds to the text. Returns false if it ends here, or an error stands here.
    fn read(&mut self) -> bool {
        false
    }

    /// Passes the error that stopped [`Input::read`], if there is one.
    fn take_error(&mut self) -> Option<Error> {
        None
    }

    /// Goes back from a nested input to the one around it, if there is one.
    fn resume(&mut self) -> Option<Bookmark> {
        None
    }

    /// The text at hand, as bytes.
    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        self.text().as_ref()
    }

    /// A part of the text, for values that borrow from the input. Text that was read or made while
    /// scanning has nowhere to live so long, and is leaked.
    #[inline(always)]
    fn lasting(&self, range: Range<usize>) -> &'input Self::Text {
        match self.hold(range) {
            Cow::Borrowed(text) => text,
            owned => alloc::boxed::Box::leak(alloc::boxed::Box::new(owned)),
        }
    }
}

/// Where scanning goes on in a suspended input.
#[derive(Clone, Copy, Debug)]
pub struct Bookmark {
    pub(super) at: usize,
    pub(super) line: usize,
    pub(super) at_line_start: bool,
}

/// Text that is all there and never changes.
pub struct Slice<'input, T: ?Sized> {
    text: &'input T,
    window: &'input [u8],
}

impl<'input, T: Text + ?Sized> Slice<'input, T> {
    /// The whole input.
    #[inline(always)]
    pub fn new(text: &'input T) -> Self {
        let window = text.as_ref();
        Self { text, window }
    }
}

impl<'input, T: Text + ?Sized> Input<'input> for Slice<'input, T> {
    type Text = T;

    #[inline(always)]
    fn text(&self) -> &T {
        self.text
    }

    #[inline(always)]
    fn window(&self) -> &[u8] {
        self.window
    }

    #[inline(always)]
    fn set_open(&mut self, is_open: bool) {
        let bytes: &[u8] = self.text.as_ref();
        self.window = if is_open { bytes } else { &bytes[..0] };
    }

    #[inline(always)]
    fn hold(&self, range: Range<usize>) -> Cow<'input, T> {
        Cow::Borrowed(self.lasting(range))
    }

    #[inline(always)]
    fn lasting(&self, range: Range<usize>) -> &'input T {
        self.text.part(range)
    }

    #[inline(always)]
    fn span(&self, range: Range<usize>) -> Span {
        range.into()
    }

    fn position(&mut self, at: usize, locator: &mut Locator) -> Position {
        locator.position(self.bytes(), at)
    }

    #[inline(always)]
    fn apart<R>(&mut self, cold: impl FnOnce(&mut Self) -> R) -> R {
        let mut copy = Self { ..*self };
        let result = cold(&mut copy);
        self.set_open(!copy.window.is_empty());
        result
    }
}
