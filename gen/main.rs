//! The `oxyacc` command.

fn main() -> std::process::ExitCode {
    oxyacc::main()
}
