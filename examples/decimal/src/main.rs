//! Prints the value of each argument, such as `12.34`.

use std::process::ExitCode;

mod decimal {
    oxyacc_runtime::include_generated!("decimal");
}

fn main() -> ExitCode {
    for argument in std::env::args().skip(1) {
        match decimal::parse(&argument) {
            Ok(value) => println!("{value}"),
            Err(errors) => {
                eprintln!("{errors}");
                return ExitCode::FAILURE;
            }
        }
    }
    ExitCode::SUCCESS
}

#[test]
fn numbers_have_their_values() {
    for (text, value) in [("12.34", 12.34), ("907.", 907.0), (".0625", 0.0625)] {
        assert_eq!(decimal::parse(text).unwrap(), value);
    }
    assert_eq!(decimal::parse("1.2.3").unwrap_err()[0].span().start, 3);
}
