//! `calc '1 + 2' 'x = 3' 'x ^ 2'` takes each argument as a line. With none, it reads lines.

use super::Memory;
use super::generated::{Lexer, Parser, parse_lines_recovering};
use oxyacc_runtime::{Error, Span, Status};
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

pub fn main() -> io::Result<ExitCode> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let error_count = if arguments.is_empty() {
        converse()?
    } else {
        evaluate(&(arguments.join("\n") + "\n"))?
    };
    Ok(ExitCode::from(u8::from(error_count > 0)))
}

/// The grammar's `error` rule carries on after a bad line.
fn evaluate(text: &str) -> io::Result<usize> {
    let (values, errors) = parse_lines_recovering(text, &mut Memory::default());
    for value in values.unwrap_or_default() {
        writeln!(io::stdout(), "{value}")?;
    }
    for error in &errors {
        eprint!("{}", error.render("arguments", text));
    }
    Ok(errors.len())
}

fn converse() -> io::Result<usize> {
    let (mut memory, mut error_count) = (Memory::default(), 0);
    while let Some(mut text) = read_line("> ")? {
        if text.trim().is_empty() {
            continue;
        }
        match read_statement(&mut text, &mut memory)? {
            Ok(Some(value)) => writeln!(io::stdout(), "{value}")?,
            Ok(None) => {}
            Err(error) => {
                eprint!("{}", error.render("input", &text));
                error_count += 1;
            }
        }
    }
    Ok(error_count)
}

/// Pushes the tokens of `text`, and of further lines for as long as the statement is incomplete.
fn read_statement(
    text: &mut String,
    memory: &mut Memory,
) -> io::Result<Result<Option<f64>, Error>> {
    let mut parser = Parser::new_statement(memory);
    let (mut start, mut status) = (0, Status::Incomplete);
    loop {
        let shifted = |span: Span| Span::new(start + span.start, start + span.end);
        for next in Lexer::new(&text[start..]) {
            status = match next {
                Ok((token, span)) => parser.push(token, shifted(span)),
                Err(e) => return Ok(Err(Error::new(e.kind(), shifted(e.span()), e.message()))),
            };
            if !parser.errors().is_empty() {
                return Ok(Err(parser.errors()[0].clone()));
            }
        }
        if status == Status::Incomplete
            && let Some(line) = read_line("| ")?
        {
            text.push('\n');
            start = text.len();
            text.push_str(&line);
        } else {
            return Ok(parser.finish().map_err(|errors| errors[0].clone()));
        }
    }
}

fn read_line(prompt: &str) -> io::Result<Option<String>> {
    if io::stdin().is_terminal() {
        eprint!("{prompt}");
    }
    io::stdin().lines().next().transpose()
}
