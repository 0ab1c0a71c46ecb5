//! `formatter [FILE]` prints a file, or standard input, formatted. If that has errors, it prints only those.

use std::io::{self, Write};
use std::process::ExitCode;

fn main() -> io::Result<ExitCode> {
    let (name, text) = match std::env::args().nth(1) {
        Some(path) => (path.clone(), std::fs::read_to_string(path)?),
        None => ("input".to_owned(), io::read_to_string(io::stdin())?),
    };
    match formatter::format(&text) {
        Ok(formatted) => {
            io::stdout().write_all(formatted.as_bytes())?;
            Ok(ExitCode::SUCCESS)
        }
        Err(errors) => {
            eprint!("{}", errors.render(name, &text));
            Ok(ExitCode::FAILURE)
        }
    }
}
