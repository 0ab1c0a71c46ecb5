//! Prints the value of each argument, such as `12.34`.

use std::process::ExitCode;

mod decimal {
    oxyacc_runtime::include_generated!("decimal");
}

pub fn main() -> ExitCode {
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
