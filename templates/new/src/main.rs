use std::process::ExitCode;

mod calc {
    oxyacc_runtime::include_generated!("calc");
}

/// Evaluates the arguments, or with none each line of standard input.
fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if !arguments.is_empty() {
        return evaluate(&arguments.join(" "));
    }
    eprintln!("Type an expression, such as 2 + 3 * 4.");
    let mut status = ExitCode::SUCCESS;
    for line in std::io::stdin().lines() {
        match line {
            Ok(line) if line.trim().is_empty() || evaluate(&line) == ExitCode::SUCCESS => {}
            Ok(_) => status = ExitCode::FAILURE,
            Err(error) => {
                eprintln!("cannot read the input: {error}");
                return ExitCode::FAILURE;
            }
        }
    }
    status
}

fn evaluate(line: &str) -> ExitCode {
    match calc::parse(line) {
        Ok(value) => {
            println!("{value}");
            ExitCode::SUCCESS
        }
        Err(errors) => {
            eprint!("{}", errors.render("input", line));
            ExitCode::FAILURE
        }
    }
}

#[test]
fn multiplication_binds_tighter() {
    assert_eq!(calc::parse("2 + 3 * 4"), Ok(14.0));
}
