//! The two kinds of input, `str` and `[u8]`.

use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

/// A string of characters, which are `char`s or bytes.
pub trait Text: AsRef<[u8]> + ToOwned + 'static {
    /// What `input()` gives.
    type Character;

    /// The characters in `range`. With no panic in it, it costs nothing where it is not used.
    fn part(&self, range: Range<usize>) -> &Self;

    /// Whether a character starts at `at`, or the text ends there.
    fn is_boundary(&self, at: usize) -> bool;

    /// The first character.
    fn first_character(&self) -> Option<Self::Character>;

    /// The longest prefix that is text, and the number of bytes after it that never can be.
    fn decode(bytes: &[u8]) -> (&Self, usize);

    /// Puts `text` in place of a range of `buffer`.
    fn splice(buffer: &mut Self::Owned, range: Range<usize>, text: &Self);

    /// Names a character in a message.
    fn describe(character: Self::Character) -> String;

    /// The last boundary up to `at`.
    #[inline]
    fn boundary_before(&self, at: usize) -> usize {
        let mut at = at.min(self.as_ref().len());
        while !self.is_boundary(at) {
            at -= 1;
        }
        at
    }

    /// The end of the character at `at`.
    #[inline]
    fn character_end(&self, mut at: usize) -> usize {
        at += 1;
        while at < self.as_ref().len() && !self.is_boundary(at) {
            at += 1;
        }
        at
    }
}

impl Text for str {
    type Character = char;

    #[inline(always)]
    fn part(&self, range: Range<usize>) -> &Self {
        // Unlike `get`, these are small enough to be inlined wherever the lexer is.
        let head = self.split_at_checked(range.end).map_or("", |it| it.0);
        head.split_at_checked(range.start).map_or("", |it| it.1)
    }

    #[inline]
    fn is_boundary(&self, at: usize) -> bool {
        self.is_char_boundary(at)
    }

    #[inline]
    fn first_character(&self) -> Option<char> {
        self.chars().next()
    }

    fn decode(bytes: &[u8]) -> (&str, usize) {
        match str::from_utf8(bytes) {
            Ok(text) => (text, 0),
            Err(error) => (
                str::from_utf8(&bytes[..error.valid_up_to()]).unwrap_or_default(),
                error.error_len().unwrap_or(0),
            ),
        }
    }

    // Both are inline so that only a lexer that changes its text compiles them.
    #[inline]
    fn splice(buffer: &mut String, range: Range<usize>, text: &str) {
        match range.start == buffer.len() {
            true => buffer.push_str(text),
            false => buffer.replace_range(range, text),
        }
    }

    fn describe(character: char) -> String {
        match character {
            '\u{feff}' => format!("character {character:?}, a byte-order mark"),
            _ => format!("character {character:?}"),
        }
    }
}

impl Text for [u8] {
    type Character = u8;

    #[inline(always)]
    fn part(&self, range: Range<usize>) -> &Self {
        self.get(range).unwrap_or_default()
    }

    #[inline]
    fn is_boundary(&self, at: usize) -> bool {
        at <= self.len()
    }

    #[inline]
    fn first_character(&self) -> Option<u8> {
        self.first().copied()
    }

    fn decode(bytes: &[u8]) -> (&[u8], usize) {
        (bytes, 0)
    }

    #[inline]
    fn splice(buffer: &mut Vec<u8>, range: Range<usize>, text: &[u8]) {
        match range.start == buffer.len() {
            true => buffer.extend_from_slice(text),
            false => drop(buffer.splice(range, text.iter().copied())),
        }
    }

    fn describe(byte: u8) -> String {
        match byte.is_ascii() {
            true => str::describe(byte.into()),
            false => format!("byte {byte:#04x}"),
        }
    }
}

/// What `unput` and `output` take: a character or a string.
#[diagnostic::on_unimplemented(message = "`{Self}` is no character or string of `{T}`")]
pub trait Piece<T: ?Sized> {
    /// This piece as text. A character is encoded in `room`.
    fn as_text<'a>(&'a self, room: &'a mut [u8; 4]) -> &'a T;
}

macro_rules! pieces {
    ($($piece:ty => $text:ty: |$it:ident, $room:pat_param| $body:expr;)*) => {$(
        impl Piece<$text> for $piece {
            #[inline]
            fn as_text<'a>(&'a self, $room: &'a mut [u8; 4]) -> &'a $text {
                let $it = self;
                $body
            }
        }
    )*};
}

pieces! {
    char => str: |it, room| it.encode_utf8(room);
    str => str: |it, _| it;
    String => str: |it, _| it;
    char => [u8]: |it, room| it.encode_utf8(room).as_bytes();
    str => [u8]: |it, _| it.as_bytes();
    String => [u8]: |it, _| it.as_bytes();
    u8 => [u8]: |it, _| core::slice::from_ref(it);
    [u8] => [u8]: |it, _| it;
    Vec<u8> => [u8]: |it, _| it;
}

impl<const N: usize> Piece<[u8]> for [u8; N] {
    #[inline]
    fn as_text<'a>(&'a self, _: &'a mut [u8; 4]) -> &'a [u8] {
        self
    }
}

impl<T: ?Sized, P: Piece<T> + ?Sized> Piece<T> for &P {
    #[inline]
    fn as_text<'a>(&'a self, room: &'a mut [u8; 4]) -> &'a T {
        (**self).as_text(room)
    }
}
