//! Lists the tokens of C files: the kind, the offsets and the text of each.

mod tokens {
    oxyacc_runtime::include_generated!("tokens");
}

use std::error::Error;
use std::io::{self, BufWriter, Write};

pub fn main() -> Result<(), Box<dyn Error>> {
    let mut out = BufWriter::new(io::stdout().lock());
    let paths: Vec<_> = std::env::args_os().skip(1).collect();
    if paths.is_empty() {
        return Err("name the C files to read".into());
    }
    for path in paths {
        let source =
            std::fs::read(&path).map_err(|error| format!("{}: {error}", path.display()))?;
        for result in tokens::Lexer::new(&source) {
            let (token, span) = result?;
            write!(out, "{} {:?} ", token.name(), span.range())?;
            out.write_all(&source[span.range()])?;
            writeln!(out)?;
        }
    }
    Ok(out.flush()?)
}
