//! The way in for fuzzers of the command. It runs in their process, where they see its coverage.

use super::console::{Colour, Console};
use super::{CommandLine, execute};
use clap::Parser;
use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::Mutex;

/// Stands in for both standard output and standard error.
pub struct Transcript;

static WRITTEN: Mutex<Vec<u8>> = Mutex::new(Vec::new());

impl Write for Transcript {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        WRITTEN.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(super) fn stdout() -> Transcript {
    Transcript
}

pub(super) use stdout as stderr;

/// Runs a subcommand, and gives all that it wrote: as `Err` if it failed.
pub fn exercise_command(words: &[&str]) -> Result<String, String> {
    let line = CommandLine::try_parse_from([&["oxyacc"], words].concat()).unwrap();
    let mut console = Console::new(Colour::Never);
    let result = execute(line, &Default::default(), &mut console);
    let succeeded = console.finish(result) == ExitCode::SUCCESS;
    let written = std::mem::take(&mut *WRITTEN.lock().unwrap());
    let written = String::from_utf8_lossy(&written).into_owned();
    if succeeded { Ok(written) } else { Err(written) }
}
