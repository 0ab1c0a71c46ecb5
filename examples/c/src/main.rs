//! `gcc -E program.c | c [--tree]`, or `c [--tree] FILE...`: says what a C file defines.

use c::ast::{Declarator, Derivation, Item};
use std::io::{self, Read, Write};
use std::process::ExitCode;

fn main() -> ExitCode {
    let (flags, mut paths): (Vec<_>, Vec<_>) =
        (std::env::args().skip(1)).partition(|argument| argument == "--tree");
    if paths.is_empty() {
        paths.push("-".to_owned());
    }
    let mut status = ExitCode::SUCCESS;
    for path in paths {
        if let Err(error) = show(&path, !flags.is_empty()) {
            eprintln!("{error}");
            status = ExitCode::FAILURE;
        }
    }
    status
}

fn show(path: &str, as_tree: bool) -> Result<(), Box<dyn std::error::Error>> {
    let bytes = read(path).map_err(|error| format!("{path}: {error}"))?;
    let text = String::from_utf8_lossy(&bytes);
    let items = c::parse(&text).map_err(|errors| errors[0].render(path, &*text))?;
    let mut out = io::BufWriter::new(io::stdout().lock());
    for item in items.iter() {
        match item {
            _ if as_tree => writeln!(out, "{item:#?}")?,
            Item::Function(function) => writeln!(out, "define {}", describe(&function.declarator))?,
            Item::Declaration(declaration) => {
                let verb = if declaration.is_typedef() {
                    "typedef"
                } else {
                    "declare"
                };
                for declared in declaration.declared.iter() {
                    writeln!(out, "{verb} {}", describe(&declared.declarator))?;
                }
            }
            _ => {}
        }
    }
    Ok(out.flush()?)
}

fn read(path: &str) -> io::Result<Vec<u8>> {
    if path != "-" {
        return std::fs::read(path);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Such as `signal: function, pointer, function`.
fn describe(declarator: &Declarator<'_>) -> String {
    let mut text = declarator.name.unwrap_or_default().to_owned();
    for (index, derivation) in declarator.derivations.iter().enumerate() {
        text += if index == 0 { ": " } else { ", " };
        text += match derivation {
            Derivation::Pointer(_) => "pointer",
            Derivation::Array(..) => "array",
            _ => "function",
        };
    }
    text
}
