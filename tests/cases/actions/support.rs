// The root of the crate that holds the cases.

use oxyacc_runtime::{Error, Span};
use std::fmt::Debug;

/// For the cases that import names which oxyacc cannot see.
pub mod kinds {
    pub const COMMENT: usize = 42;
}

fn error_line(error: &Error) -> String {
    format!("error {:?} {}..{}", error.kind(), error.span().start, error.span().end)
}

pub fn parsed((value, errors): (Option<impl Debug>, Vec<Error>)) -> String {
    let value = value.map_or("no value".to_owned(), |value| format!("{value:?}"));
    let lines: Vec<String> = [value].into_iter().chain(errors.iter().map(error_line)).collect();
    lines.join("\n")
}

/// Only the first hundred items, so that a lexer that never ends fails its case.
pub fn lexed(lexer: impl Iterator<Item = Result<(impl Debug, Span), Error>>) -> String {
    let line = |item| match item {
        Ok((token, Span { start, end })) => format!("{start}..{end} {token:?}"),
        Err(error) => error_line(&error),
    };
    lexer.take(100).map(line).collect::<Vec<_>>().join("\n")
}

/// Prints the answers of one case, and a form feed. A case that panics or hangs fails alone.
pub fn ask(answers: fn() -> Vec<String>) {
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::spawn(move || sender.send(answers().join("\n")));
    let answers = receiver.recv_timeout(std::time::Duration::from_secs(60));
    print!("{}\x0c", answers.unwrap_or_else(|error| format!("{error:?}")));
}
