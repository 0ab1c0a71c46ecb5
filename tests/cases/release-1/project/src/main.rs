// The release's examples, the project of `oxyacc new` and that of the README, as modules of one
// program. The variable `EXAMPLE` chooses one.

mod c;
mod c_tokens;
mod calc;
mod decimal;
mod json;
mod new;
mod readme;
mod settings;
mod wc;

use std::process::{ExitCode, Termination};

fn main() -> ExitCode {
    match &*std::env::var("EXAMPLE").unwrap() {
        "c" => c::main::main(),
        "c-tokens" => c_tokens::main().report(),
        "calc" => calc::main::main().report(),
        "decimal" => decimal::main(),
        "json" => json::main::main().report(),
        "new" => new::main(),
        "readme" => readme::main().report(),
        "settings" => settings::main().report(),
        "wc" => wc::main(),
        other => panic!("no example {other}"),
    }
}
