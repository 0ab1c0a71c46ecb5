// Prints results without oxyacc's own wording, which may improve.

use oxyacc_runtime::{Error, Errors, Span};
use std::fmt::Debug;

/// The message is shown only if it is the spec's own, and those start with "my ".
pub fn error(error: &Error) -> String {
    let mut text = format!("<{:?} {:?}", error.kind(), error.span().range());
    if let Some(position) = error.position() {
        text += &format!(" at {position}");
    }
    for token in error.expected() {
        text += &format!(" {token}");
    }
    if error.message().starts_with("my ") {
        text += &format!(": {}", error.message());
    }
    text + ">"
}

pub fn errors(list: &[Error]) -> String {
    list.iter().map(error).collect::<Vec<_>>().join(" ")
}

pub fn value(value: impl Debug) {
    println!("{value:?}");
}

pub fn parsed<T: Debug>(result: Result<T, Errors>) {
    match result {
        Ok(value) => println!("{value:?}"),
        Err(list) => println!("{}", errors(&list)),
    }
}

pub fn recovered<T: Debug>((value, list): (Option<T>, Vec<Error>)) {
    println!("{}", format!("{value:?} {}", errors(&list)).trim_end());
}

pub fn listed<T: Debug>(lexer: &mut dyn Iterator<Item = Result<(T, Span), Error>>) -> String {
    let mut text = String::new();
    // A lexer that never ends gives a wrong result, and does not fill the memory.
    for _ in 0..1000 {
        match lexer.next() {
            Some(Ok((token, span))) => text += &format!("{token:?} {:?} ", span.range()),
            Some(Err(it)) => text += &format!("{} ", error(&it)),
            None => break,
        }
    }
    text + "$"
}

pub fn tokens<T: Debug>(mut lexer: impl Iterator<Item = Result<(T, Span), Error>>) {
    println!("{}", listed(&mut lexer));
}

/// A stream that gives one byte at a time.
pub struct Trickle<'a>(pub &'a [u8]);

impl std::io::Read for Trickle<'_> {
    fn read(&mut self, room: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut room[..1])
    }
}

/// Shows what `Lexer` yields. With `streamed`, `ReadLexer` has to yield the same.
macro_rules! scan {
    (streamed $input:expr) => {{
        let found = crate::show::listed(&mut Lexer::new($input));
        let stream = crate::show::Trickle(AsRef::<[u8]>::as_ref($input));
        assert_eq!(crate::show::listed(&mut ReadLexer::new(stream)), found);
        println!("{:?} => {found}", $input);
    }};
    ($input:expr) => {
        println!("{:?} => {}", $input, crate::show::listed(&mut Lexer::new($input)))
    };
}
pub(crate) use scan;
