//! `json [FILE]` prints the tree of a file, or of standard input.

use std::io::{self, Write};
use std::process::ExitCode;

pub fn main() -> io::Result<ExitCode> {
    let (name, text) = match std::env::args().nth(1) {
        Some(path) => (path.clone(), std::fs::read_to_string(path)?),
        None => ("input".to_owned(), io::read_to_string(io::stdin())?),
    };
    match super::parse(&text) {
        Ok(value) => {
            writeln!(io::BufWriter::new(io::stdout()), "{value:#?}")?;
            Ok(ExitCode::SUCCESS)
        }
        Err(errors) => {
            eprint!("{}", errors.render(name, &text));
            Ok(ExitCode::FAILURE)
        }
    }
}
