//! The `main` of `%option main`.

use crate::Error;
use crate::source::Scanned;
use alloc::boxed::Box;
use alloc::string::String;
use std::io::{self, Write};
use std::{panic, process};

/// Not locked, since an action may read it too.
pub fn stdin() -> io::Stdin {
    io::stdin()
}

/// Scans to the end, shows each error, and exits with status 1 if there was any. When the reader
/// of standard output has gone, as `head` does, it stops without a word.
pub fn run_main<T>(mut next: impl FnMut() -> Result<Scanned<T>, Error>) {
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        let message = info.payload().downcast_ref::<String>();
        match message.and_then(|text| text.strip_prefix("failed printing to stdout: ")) {
            Some(reason) if is_closed_pipe(reason) => process::exit(0),
            Some(reason) => fail_to_write(reason),
            None => usual_hook(info),
        }
    }));
    let mut has_failed = false;
    loop {
        match next() {
            Ok(Scanned::End) => break,
            Ok(_) => {}
            Err(error) if error.downcast_ref().is_some_and(is_broken_pipe) => process::exit(0),
            Err(error) => {
                let _ = writeln!(io::stderr(), "<stdin>:{error}");
                has_failed = true;
            }
        }
    }
    match io::stdout().flush() {
        Err(error) if !is_broken_pipe(&error) => fail_to_write(error),
        _ if has_failed => process::exit(1),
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
