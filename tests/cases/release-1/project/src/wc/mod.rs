//! Counts the lines, words and bytes of files, or of standard input. It is a lexer with no grammar
//! and no tokens, and reads input of any size in little memory.

mod count {
    oxyacc_runtime::include_generated!("count");
}

use count::{Counts, ReadLexer};
use std::error::Error;
use std::fs::File;
use std::io::{self, Read, Write};
use std::process::ExitCode;

fn count(input: impl Read, name: &str) -> Result<(), Box<dyn Error>> {
    let mut lexer = ReadLexer::new(input);
    // With no tokens, all that the lexer can yield is an error of reading.
    lexer.next().transpose()?;
    let Counts {
        lines,
        words,
        bytes,
    } = lexer.into_extra();
    writeln!(io::stdout(), "{lines} {words} {bytes} {name}")?;
    Ok(())
}

pub fn main() -> ExitCode {
    let mut paths: Vec<_> = std::env::args_os().skip(1).collect();
    paths.extend(paths.is_empty().then(|| "-".into()));
    let mut status = ExitCode::SUCCESS;
    for path in paths {
        let name = path.to_string_lossy();
        let counted = match &*name {
            "-" => count(io::stdin(), &name),
            _ => File::open(&path)
                .map_err(Into::into)
                .and_then(|file| count(file, &name)),
        };
        if let Err(error) = counted {
            eprintln!("{name}: {error}");
            status = ExitCode::FAILURE;
        }
    }
    status
}
