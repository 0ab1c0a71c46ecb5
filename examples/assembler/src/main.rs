//! `assembler [FILE]` prints the machine code of a file, or of standard input, in hexadecimal.

use std::io;
use std::process::ExitCode;

const ORIGIN: u16 = 0x0600;
const BYTES_PER_ROW: usize = 16;

fn main() -> io::Result<ExitCode> {
    let (name, text) = match std::env::args().nth(1) {
        Some(path) => (path.clone(), std::fs::read_to_string(path)?),
        None => ("input".to_owned(), io::read_to_string(io::stdin())?),
    };
    match assembler::assemble(&text, ORIGIN) {
        Ok(image) => {
            for (row, bytes) in image.chunks(BYTES_PER_ROW).enumerate() {
                let bytes: Vec<_> = bytes.iter().map(|it| format!("{it:02x}")).collect();
                let address = usize::from(ORIGIN) + row * BYTES_PER_ROW;
                println!("{address:04x}: {}", bytes.join(" "));
            }
            Ok(ExitCode::SUCCESS)
        }
        Err(error) => {
            eprint!("{}", error.render(name, &text));
            Ok(ExitCode::FAILURE)
        }
    }
}
