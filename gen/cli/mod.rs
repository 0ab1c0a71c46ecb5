//! The command line. Each subcommand has a file, with its arguments and a `run`.

mod analyze;
mod console;
mod flags;
mod generate;
mod manuals;
mod new;
mod outputs;
mod reports;
mod run;
mod transform;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use console::Console;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

/// yacc and lex for Rust
///
/// Generates one self-contained Rust file from a grammar (.y), a lexer (.l) or both.
#[derive(Parser)]
#[command(name = "oxyacc", version)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
#[command(arg_required_else_help = true, args_override_self = true)]
#[command(after_help = "Exit status: 0 done, 1 a fault in a spec or an input, 2 wrong usage.")]
struct CommandLine {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    generate: generate::Generate,
    /// When to colour diagnostics
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "always")]
    #[arg(help_heading = "Diagnostics")]
    color: console::Colour,
}

#[derive(Subcommand)]
enum Command {
    /// Give diagnostics, and reports if asked for, but no code
    Check(generate::Check),
    /// Try the specs on an input, with no compiling
    Run(run::Run),
    /// Print the sets, tables and classes of a grammar, and the automata of a lexer
    Analyze(analyze::Analyze),
    /// Print an equivalent grammar
    Transform(transform::Transform),
    /// Make a Cargo project with a working calculator in it
    New(new::New),
    /// Print a script that completes oxyacc's arguments in a shell
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
}

/// Why a command ends with a status other than 0.
enum Failure {
    /// Diagnostics have said why. Status 1.
    Reported,
    /// A file cannot be read or written, or is stale. Status 1.
    Fault(String),
    /// Diagnostics have said what is wrong with a flag. Status 2.
    ReportedUsage,
    /// Status 2.
    Usage(String),
}

/// The `oxyacc` command. It is public only for the binary's sake.
#[doc(hidden)]
pub fn main() -> ExitCode {
    let line = parse(flags::spell_out(std::env::args_os().collect()));
    let mut console = Console::new(line.color);
    let result = match line.command {
        None => line.generate.run(&mut console),
        Some(Command::Check(check)) => check.run(&mut console),
        Some(Command::Run(run)) => run.run(&mut console),
        Some(Command::Analyze(analyze)) => analyze.run(&mut console),
        Some(Command::Transform(transform)) => transform.run(&mut console),
        Some(Command::New(new)) => new.run(&console),
        Some(Command::Completions { shell }) => manuals::completions(shell, &console),
        Some(Command::Man) => manuals::man(&console),
    };
    console.finish(result)
}

/// Flags may come before the subcommand too, where clap takes its name for a spec's.
fn parse(mut arguments: Vec<OsString>) -> CommandLine {
    let mut command = CommandLine::command();
    let is_subcommand = |word: &OsString| command.find_subcommand(word).is_some();
    if let Some(at @ 2..) = arguments.iter().position(is_subcommand) {
        let lenient = command.clone().ignore_errors(true);
        let matches = lenient.try_get_matches_from(&arguments).unwrap_or_default();
        let first_spec = matches.try_get_one::<PathBuf>("paths").ok().flatten();
        if first_spec.is_some_and(|spec| *spec == arguments[at]) {
            arguments[1..=at].rotate_right(1);
        }
    }
    let matches = command.try_get_matches_from_mut(arguments);
    (matches.and_then(|matches| CommandLine::from_arg_matches(&matches)))
        .unwrap_or_else(|error| error.exit())
}
