use std::process::ExitCode;

mod calc {
    oxyacc_runtime::include_generated!("new/calc");
}

/// Evaluates the arguments, or with none each line of standard input.
pub fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let lines: Box<dyn Iterator<Item = String>> = if arguments.is_empty() {
        eprintln!("Type an expression, such as 2 + 3 * 4.");
        Box::new(std::io::stdin().lines().map_while(Result::ok))
    } else {
        Box::new(std::iter::once(arguments.join(" ")))
    };
    let mut status = ExitCode::SUCCESS;
    for line in lines.filter(|line| !line.trim().is_empty()) {
        match calc::parse(&line) {
            Ok(value) => println!("{value}"),
            Err(errors) => {
                eprint!("{}", errors.render("input", &line));
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}
