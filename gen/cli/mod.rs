//! The command line. Each subcommand has a file, with its arguments and a `run`.
//!
//! clap defines oxyacc's own flags. Those of yacc and lex are a table in `classic`, and `spelling`
//! rewrites the command line from the one to the other.

mod analyze;
mod automata;
mod classic;
mod console;
#[cfg(fuzzing)]
pub mod exercise;
mod flags;
mod fmt;
mod generate;
mod manuals;
mod new;
mod outputs;
mod reports;
mod run;
mod spelling;
mod transform;

use crate::pipeline::Stopped;
use crate::pipeline::specs::STANDARD_INPUT;
use clap::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use console::Console;
use spelling::Spelled;
use std::ffi::OsString;
use std::io::IsTerminal;
use std::process::ExitCode;

/// yacc and lex for Rust
///
/// Generates one self-contained Rust file from a grammar (.y), a lexer (.l) or both.
#[derive(Parser)]
#[command(name = "oxyacc", version)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
#[command(arg_required_else_help = true, args_override_self = true)]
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
    /// Format specs in place
    Fmt(fmt::Fmt),
    /// Serve an editor on standard input and output, as a language server
    #[cfg(feature = "lsp")]
    Lsp {
        /// No effect: many editors pass it
        #[arg(long)]
        stdio: bool,
    },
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

impl From<Stopped> for Failure {
    fn from(_: Stopped) -> Self {
        Self::Reported
    }
}

/// The `oxyacc` command. It is public only for the binary's sake.
#[doc(hidden)]
pub fn main() -> ExitCode {
    let (line, spelled) = match parse(&std::env::args_os().skip(1).collect::<Vec<_>>()) {
        Ok(parsed) => parsed,
        Err(failure) => return Console::new(console::Colour::Auto).finish(Err(failure)),
    };
    let mut console = Console::new(line.color);
    let result = execute(line, &spelled, &mut console);
    console.finish(result)
}

fn execute(line: CommandLine, spelled: &Spelled, console: &mut Console) -> Result<(), Failure> {
    match line.command {
        None => line.generate.run(spelled, console),
        Some(Command::Check(check)) => check.run(spelled, console),
        Some(Command::Run(run)) => run.run(console),
        Some(Command::Analyze(analyze)) => analyze.run(console),
        Some(Command::Transform(transform)) => transform.run(console),
        Some(Command::Fmt(fmt)) => fmt.run(console),
        #[cfg(feature = "lsp")]
        Some(Command::Lsp { .. }) => crate::lsp::serve().then_some(()).ok_or(Failure::Reported),
        Some(Command::New(new)) => new.run(console),
        Some(Command::Completions { shell }) => manuals::completions(shell, console),
        Some(Command::Man) => manuals::man(console),
    }
}

fn parse(words: &[OsString]) -> Result<(CommandLine, Spelled), Failure> {
    let mut command = CommandLine::command().after_help(manuals::after_help());
    command.build();
    let mut spelled = spelling::spell_out(&command, words);
    if let Some(message) = spelled.error {
        return Err(Failure::Usage(message));
    }
    let mut matches = command.try_get_matches_from_mut(spelled.words());
    let lacks_spec = |error: &clap::Error| {
        use ErrorKind::{
            DisplayHelpOnMissingArgumentOrSubcommand as Empty, MissingRequiredArgument,
        };
        spelled.generates && matches!(error.kind(), Empty | MissingRequiredArgument)
    };
    // lex reads standard input if no file is named. At a terminal, the usage is more likely wanted.
    if matches.as_ref().is_err_and(lacks_spec)
        && !std::io::stdin().is_terminal()
        && console::standard_input()
            .as_ref()
            .is_ok_and(|it| !it.is_empty())
    {
        spelled.operands.push(STANDARD_INPUT.into());
        matches = command.try_get_matches_from_mut(spelled.words());
    }
    let line = matches.and_then(|matches| CommandLine::from_arg_matches(&matches));
    Ok((line.unwrap_or_else(|error| error.exit()), spelled))
}
