//! The errors that lexers and parsers give their users.

use crate::fault::Cause;
use crate::position::{Locator, SharedLocator};
use crate::render::Escaped;
use crate::{Position, Span, render};
use alloc::boxed::Box;
#[cfg(not(target_has_atomic = "ptr"))]
use alloc::rc::Rc as Shared;
use alloc::string::{String, ToString};
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc as Shared;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::{error, fmt, ops, slice};

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No pattern matches, or a lexer's action failed.
    Lexical,
    /// The grammar does not allow a token here.
    Syntax,
    /// A grammar's action failed, or used `yyerror`, `YYERROR` or `YYABORT`.
    Action,
    /// A limit was passed, and the parse stopped.
    Limit,
    /// The input could not be read.
    Input,
    /// A GLR parser found several readings, and the grammar does not say which is meant.
    Ambiguity,
}

/// An error at a place in the input. It displays as `line:column: message`.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    span: Span,
    /// A position, and the offset that it is for: the span's start, or in a stream the last token's.
    place: Option<Locator>,
    /// Without a place, where the errors of the same parse were last rendered.
    shared_locator: Option<SharedLocator>,
    /// The lexer has said `return YYerror`, so the parser does not report it.
    is_silent: bool,
    message: String,
    expected: Vec<String>,
    cause: Option<Shared<dyn error::Error + Send + Sync>>,
}

impl Error {
    /// An error with a message of your own, as a hand-written lexer would yield.
    pub fn new(kind: ErrorKind, span: impl Into<Span>, message: impl Into<String>) -> Self {
        let (span, message) = (span.into(), message.into());
        Self(Box::new(Details {
            kind,
            span,
            place: None,
            shared_locator: None,
            is_silent: false,
            message,
            expected: Vec::new(),
            cause: None,
        }))
    }

    /// What sort of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The bytes at fault.
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// Where the span starts. A parser fed with tokens knows only if it was given the source.
    pub fn position(&self) -> Option<Position> {
        self.0.place.map(Locator::last_position)
    }

    /// The message without its position.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The tokens that could have come next, spelled as the `-v` report spells them.
    pub fn expected(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.0.expected.iter().map(String::as_str)
    }

    /// The error that an action's `?` met, if it has the type `E`.
    pub fn downcast_ref<E: error::Error + 'static>(&self) -> Option<&E> {
        self.0.cause.as_deref()?.downcast_ref()
    }

    /// `file:line:column: message`, then the source line with carets under the span. `source` is
    /// the text that was parsed.
    pub fn render(&self, file_name: impl fmt::Display, source: impl AsRef<[u8]>) -> String {
        self.draw(&file_name, source.as_ref())
    }

    /// Not generic, so that it is compiled once and not in each user's crate.
    fn draw(&self, file_name: &dyn fmt::Display, source: &[u8]) -> String {
        let start = self.span().start;
        let position = match (self.0.place, &self.0.shared_locator) {
            (Some(mut place), _) if place.lies_in(source) => place.position(source, start),
            (_, Some(shared)) => shared.position(source, start),
            _ => Position::of(start, source),
        };
        let heading = format!("{file_name}:{position}: {}", self.message());
        let excerpt = render::excerpt(source, self.span(), position.line);
        format!("{}\n{excerpt}", Escaped(&heading))
    }

    /// For generated code only.
    #[doc(hidden)]
    #[cold]
    pub fn caused_by(kind: ErrorKind, span: Span, cause: Cause) -> Self {
        let mut error = Self::new(kind, span, cause.to_string());
        error.0.cause = Some(cause.into());
        error
    }

    /// Tells it where its span starts, so that it displays with a line and a column.
    pub fn at(self, position: Position) -> Self {
        let start = self.span().start;
        self.near(Locator::at(start, position))
    }

    /// Gives the error the position of an offset that need not be its own.
    pub(crate) fn near(mut self, place: Locator) -> Self {
        self.0.place = Some(place);
        self
    }

    pub(crate) fn sharing(mut self, locator: SharedLocator) -> Self {
        self.0.shared_locator = Some(locator);
        self
    }

    pub(crate) fn silenced(mut self) -> Self {
        self.0.is_silent = true;
        self
    }

    pub(crate) fn is_silent(&self) -> bool {
        self.0.is_silent
    }

    pub(crate) fn expecting(mut self, tokens: Vec<String>) -> Self {
        self.0.expected = tokens;
        self
    }

    pub(crate) fn extend_message(&mut self, text: &str) {
        self.0.message.push_str(text);
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let message = Escaped(self.message());
        match self.position() {
            Some(position) => write!(f, "{position}: {message}"),
            None => write!(f, "offset {}: {message}", self.span().start),
        }
    }
}

/// Kept short, because it is what `unwrap` and a `main` that returns an error print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{:?}({:?}, {:?})",
            self.kind(),
            self.span().range(),
            self.to_string()
        )
    }
}

impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        (self.kind(), self.span(), self.message()) == (other.kind(), other.span(), other.message())
    }
}

impl Eq for Error {}

impl error::Error for Error {
    fn source(&self) -> Option<&(dyn error::Error + 'static)> {
        Some(self.0.cause.as_deref()?)
    }
}

/// The errors of one parse, in the order of their reporting: at least one. It displays one a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Errors(pub(crate) Vec<Error>);

impl Errors {
    /// [`Error::render`] for each error.
    pub fn render(&self, file_name: impl fmt::Display, source: impl AsRef<[u8]>) -> String {
        let mut text = String::new();
        for error in self {
            text += &error.draw(&file_name, source.as_ref());
        }
        text
    }
}

impl From<Error> for Errors {
    fn from(error: Error) -> Self {
        Self(vec![error])
    }
}

impl ops::Deref for Errors {
    type Target = [Error];

    fn deref(&self) -> &[Error] {
        &self.0
    }
}

impl IntoIterator for Errors {
    type Item = Error;
    type IntoIter = vec::IntoIter<Error>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> IntoIterator for &'a Errors {
    type Item = &'a Error;
    type IntoIter = slice::Iter<'a, Error>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl fmt::Display for Errors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, error) in self.iter().enumerate() {
            write!(f, "{}{error}", if index == 0 { "" } else { "\n" })?;
        }
        Ok(())
    }
}

impl error::Error for Errors {}
