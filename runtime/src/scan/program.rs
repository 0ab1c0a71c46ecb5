//! The `main` of `%option main`.

use super::scanner::Cold;
use crate::Error;
use alloc::boxed::Box;
use alloc::string::String;
use std::io::{self, Write};
use std::{panic, process};

/// Not locked, since an action may read it too.
pub fn stdin() -> io::Stdin {
    io::stdin()
}

/// Makes a scanner show its errors and go on, which keeps the variables of its entry code. When
/// the reader of standard output has gone, as `head` does, the program stops without a word.
pub fn start_program(cold: &mut Cold) {
    cold.show_error = Some(show_error);
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        let message = info.payload().downcast_ref::<String>();
        match message.and_then(|text| text.strip_prefix("failed printing to stdout: ")) {
            Some(reason) if is_closed_pipe(reason) => process::exit(0),
            Some(reason) => fail_to_write(reason),
            None => usual_hook(info),
        }
    }));
}

fn show_error(error: &Error) {
    if error.downcast_ref().is_some_and(is_broken_pipe) {
        process::exit(0);
    }
    let _ = writeln!(io::stderr(), "<stdin>:{error}");
}

/// Exits with status 1 if there was any error.
pub fn end_program(cold: &mut Cold) {
    cold.output.flush();
    if let Some(cause) = cold
        .output
        .error
        .take()
        .filter(|it| !it.downcast_ref().is_some_and(is_broken_pipe))
    {
        fail_to_write(cause);
    }
    match io::stdout().flush() {
        Err(error) if !is_broken_pipe(&error) => fail_to_write(error),
        _ if cold.has_shown_error => process::exit(1),
        _ => {}
    }
}

fn is_broken_pipe(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
}

/// `print!` leaves only the text of its error, which ends in the system's number for it.
fn is_closed_pipe(reason: &str) -> bool {
    let number = reason.trim_end_matches(')').rsplit(' ').next();
    let number = number.and_then(|digits| digits.parse().ok());
    number.is_some_and(|number| is_broken_pipe(&io::Error::from_raw_os_error(number)))
}

fn fail_to_write(reason: impl core::fmt::Display) -> ! {
    let _ = writeln!(io::stderr(), "cannot write to standard output: {reason}");
    process::exit(1)
}
