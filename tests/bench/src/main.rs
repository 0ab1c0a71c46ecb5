//! Measures oxyacc beside its peers, and prints Markdown tables. See docs/performance.md.

mod cold;
mod contenders;
mod contextual;
mod derive;
mod glr;
mod inputs;
mod python;
mod race;
mod real;
mod repair;
mod scaling;
mod system;
mod table;
mod tools;

use clap::{Parser, Subcommand};
use derive::Workload;
use std::path::PathBuf;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Without a command, measures the throughput of generated code.
#[derive(Parser)]
#[command(args_conflicts_with_subcommands = true)]
struct CommandLine {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    race: Race,
}

#[derive(clap::Args)]
struct Race {
    /// All, unless some are named
    workloads: Vec<Workload>,
    /// Only contenders whose names hold one of these words, such as oxyacc,re2c; =oxyacc is that row alone
    #[arg(long, value_delimiter = ',', value_name = "WORDS")]
    only: Vec<String>,
    /// Add rows for oxyacc with each code shape forced
    #[arg(long)]
    shapes: bool,
    /// Each figure is the best of so many runs
    #[arg(long, default_value_t = 15)]
    rounds: usize,
    #[arg(long, default_value_t = 20)]
    megabytes: usize,
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

#[derive(Subcommand)]
enum Command {
    /// Trees and examples beside simd-json and tree-sitter, on a folder's .json and .c files or else the usual ones
    Real {
        folder: Option<PathBuf>,
        #[arg(long, default_value_t = 100)]
        rounds: usize,
    },
    /// Time and memory to generate each spec in a folder, beside Bison, byacc and flex
    Generation { folder: PathBuf },
    /// The time of an optimized rustc on the output for each spec in a folder
    Rustc { folder: PathBuf },
    /// A cold debug build of a calculator project, beside LALRPOP
    Cold,
    /// GLR beside LR and beside Bison's GLR, and a merge of all the readings of a sum
    Glr,
    /// What `%contextual` and `yyexpects` cost under each back end, in instructions and in time
    Contextual,
    /// Ten times the input, the rules and the keywords; allocations
    Scaling,
    /// Recovery from one damaged token in each of many C files, beside lrpar
    Repair {
        #[arg(long, default_value_t = 1000)]
        files: usize,
    },
    /// examples/python beside Ruff's parser, on a folder or else the installed Python's library
    Python {
        folder: Option<PathBuf>,
        #[arg(long, default_value_t = 10)]
        rounds: usize,
    },
}

fn main() {
    let line = CommandLine::parse();
    let result = match line.command {
        None => race::run(&line.race),
        Some(Command::Real { folder, rounds }) => real::run_all(folder, rounds),
        Some(Command::Generation { folder }) => tools::generation(&folder),
        Some(Command::Rustc { folder }) => tools::rustc(&folder),
        Some(Command::Cold) => cold::run_all(),
        Some(Command::Glr) => glr::run_all(),
        Some(Command::Contextual) => contextual::run_all(),
        Some(Command::Scaling) => scaling::run(),
        Some(Command::Repair { files }) => repair::run(files),
        Some(Command::Python { folder, rounds }) => python::run(folder, rounds),
    };
    if let Err(error) = result {
        eprintln!("error: {error}");
        std::process::exit(1);
    }
}
