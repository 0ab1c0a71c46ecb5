//! What a lexer's action may `return`.

use super::text::Text;
use crate::encoding::BYTE_ORDER_MARK;
use crate::fault::{Cause, Fault};
use crate::source::Scanned;
use alloc::format;
use alloc::string::String;

/// A generated `Token`.
pub trait Literals: Sized {
    /// The token of a character literal.
    fn of_character(character: char) -> Option<Self>;

    /// The token of a character literal or a string alias.
    fn of_spelling(spelling: &[u8]) -> Option<Self>;
}

/// A way to name a token of type `T`.
#[diagnostic::on_unimplemented(
    message = "a lexer's action cannot return `{Self}`",
    note = "return a token, a character or a string that spells one, 0, or `Err(...)`"
)]
pub trait Returned<T> {
    /// The token.
    fn give(self) -> Result<Scanned<T>, Fault>;
}

/// Stands around the value of each `return`.
#[inline(always)]
pub fn give<T, R: Returned<T>>(value: R) -> Result<Scanned<T>, Fault> {
    value.give()
}

#[cold]
#[inline(never)]
fn unknown(spelling: &[u8]) -> Fault {
    match spelling {
        BYTE_ORDER_MARK => unknown_character('\u{feff}'),
        _ => format!("unexpected {:?}", String::from_utf8_lossy(spelling)).into(),
    }
}

#[cold]
#[inline(never)]
fn unknown_character(character: char) -> Fault {
    format!("unexpected {}", str::describe(character)).into()
}

impl<T: Literals> Returned<T> for T {
    #[inline(always)]
    fn give(self) -> Result<Scanned<T>, Fault> {
        Ok(Scanned::Token(self))
    }
}

impl<T: Literals> Returned<T> for char {
    #[inline(always)]
    fn give(self) -> Result<Scanned<T>, Fault> {
        match T::of_character(self) {
            Some(token) => Ok(Scanned::Token(token)),
            None => Err(unknown_character(self)),
        }
    }
}

impl<T: Literals> Returned<T> for u8 {
    #[inline(always)]
    fn give(self) -> Result<Scanned<T>, Fault> {
        char::from(self).give()
    }
}

/// As in C: the end of input, or the code of a character.
impl<T: Literals> Returned<T> for i32 {
    #[inline(always)]
    fn give(self) -> Result<Scanned<T>, Fault> {
        match char::from_u32(self as u32) {
            Some(character) if self > 0 => character.give(),
            _ if self <= 0 => Ok(Scanned::End),
            _ => Err("no token has this number".into()),
        }
    }
}

impl<T: Literals> Returned<T> for &[u8] {
    #[inline(always)]
    fn give(self) -> Result<Scanned<T>, Fault> {
        match (T::of_spelling(self), self) {
            (Some(token), _) => Ok(Scanned::Token(token)),
            (None, &[byte @ ..128]) => Err(unknown_character(byte.into())),
            (None, _) => Err(unknown(self)),
        }
    }
}

impl<T: Literals, const N: usize> Returned<T> for &[u8; N] {
    #[inline(always)]
    fn give(self) -> Result<Scanned<T>, Fault> {
        self.as_slice().give()
    }
}

impl<T: Literals> Returned<T> for &str {
    #[inline(always)]
    fn give(self) -> Result<Scanned<T>, Fault> {
        self.as_bytes().give()
    }
}

impl<T: Literals> Returned<T> for String {
    #[inline(always)]
    fn give(self) -> Result<Scanned<T>, Fault> {
        self.as_bytes().give()
    }
}

impl<T: Literals, R: Returned<T>, E: Into<Cause>> Returned<T> for Result<R, E> {
    #[inline(always)]
    fn give(self) -> Result<Scanned<T>, Fault> {
        self?.give()
    }
}

/// The only way to name `!` in stable Rust.
pub trait Function {
    /// What it returns.
    type Output;
}

impl<R> Function for fn() -> R {
    type Output = R;
}

/// A branch such as `panic!()`.
impl<T: Literals> Returned<T> for <fn() -> ! as Function>::Output {
    fn give(self) -> Result<Scanned<T>, Fault> {
        self
    }
}
