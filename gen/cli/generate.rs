//! `oxyacc SPEC...` and `oxyacc check SPEC...`.

use super::Failure;
use super::console::{Console, Disk};
use super::flags::SpecFlags;
use super::outputs::{Destinations, refuse_clashes};
use super::spelling::Spelled;
use crate::pipeline::{Details, Options, Pipeline, Specs, Wanted};
use oxyacc_syntax::diagnostic::Severity;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Generate {
    #[command(flatten)]
    shared: Check,
    /// Write nothing, and fail if the Rust file is not what the specs give
    #[arg(long, help_heading = "Outputs")]
    verify: bool,
}

#[derive(clap::Args)]
pub struct Check {
    #[command(flatten)]
    specs: SpecFlags,
    /// The form of diagnostics
    #[arg(long, default_value = "text", help_heading = "Diagnostics")]
    format: Format,
    /// Search N times as long for examples of conflicts
    #[arg(long, value_name = "N", help_heading = "Diagnostics")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    search_effort: Option<u32>,
    #[command(flatten)]
    destinations: Destinations,
    /// Write the report NAME.output; for a lexer alone, also print its sizes
    #[arg(short, long)]
    verbose: bool,
    /// Write the report, with these things in it
    #[arg(short, long, value_name = "THINGS", value_delimiter = ',')]
    report: Vec<Thing>,
    #[command(flatten)]
    classic: Classic,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Thing {
    #[value(alias = "state")]
    States,
    #[value(alias = "itemset")]
    Itemsets,
    #[value(aliases = ["lookahead", "look-ahead"])]
    Lookaheads,
    Solved,
    #[value(alias = "cex")]
    Counterexamples,
    All,
    None,
}

/// Where yacc and lex disagree on a letter, it is yacc's if there is a grammar.
#[derive(clap::Args)]
#[command(next_help_heading = "Other flags of yacc and lex")]
struct Classic {
    /// With a grammar, trace the parser; for a lexer alone, write to standard output
    #[arg(short)]
    t: bool,
    /// With a grammar, no effect (`Token` is in the module); for a lexer alone, trace it
    #[arg(short)]
    d: bool,
    /// Trace the parser and the lexer
    #[arg(long)]
    debug: bool,
    /// Do not print a lexer's sizes under -v
    #[arg(short)]
    n: bool,
}

impl Generate {
    pub fn run(&self, spelled: &Spelled, console: &mut Console) -> Result<(), Failure> {
        let goal = if self.verify {
            Goal::Verify
        } else {
            Goal::Generate
        };
        self.shared.process_all(goal, spelled, console)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    /// Not even reports are written.
    SyntaxOnly,
    Check,
    Generate,
    Verify,
}

impl Check {
    pub fn run(&self, spelled: &Spelled, console: &mut Console) -> Result<(), Failure> {
        self.process_all(Goal::Check, spelled, console)
    }

    fn process_all(
        &self,
        goal: Goal,
        spelled: &Spelled,
        console: &mut Console,
    ) -> Result<(), Failure> {
        if self.format == Format::Json {
            console.use_json();
        }
        let goal = match spelled.is_syntax_only && goal != Goal::Verify {
            true => Goal::SyntaxOnly,
            false => goal,
        };
        let modules = match self.specs.specs() {
            Ok(specs) => vec![specs],
            Err(_) => Specs::pair(&self.specs.paths).map_err(Failure::Usage)?,
        };
        if modules.len() > 1 && self.destinations.names_a_file() {
            return Err(Failure::Usage(format!(
                "the specs make {} modules, which cannot share an output file",
                modules.len()
            )));
        }
        for note in
            (spelled.notes.iter().map(String::as_str)).chain(self.specs.idle_flags(&modules))
        {
            self.note(note.to_owned(), console);
        }
        let (mut written, mut outcome) = (Vec::new(), Ok(()));
        for specs in &modules {
            match self.process(specs, goal, &mut written, console) {
                Err(Failure::Reported) => outcome = Err(Failure::Reported),
                other => other?,
            }
        }
        outcome
    }

    fn process(
        &self,
        specs: &Specs,
        goal: Goal,
        written: &mut Vec<PathBuf>,
        console: &mut Console,
    ) -> Result<(), Failure> {
        let (options, mut disk) = (self.options(specs)?, Disk::default());
        let mut pipeline = Pipeline::new(&options, &mut disk);
        let products = pipeline.run(specs, self.wanted(goal));
        let verdict = console.report(&mut pipeline);
        let code = (products.module).map(|module| module.single_file(&pipeline.sources));

        let is_lex = specs.grammar.is_none();
        let to_stdout = is_lex && self.classic.t;
        let names = (self.destinations).choose(specs, products.output.as_deref(), to_stdout);
        if let Some(note) = names.note.filter(|_| code.is_some()) {
            self.note(note, console);
        }
        if let Some(summary) = products.summary
            && is_lex
            && self.verbose
            && !self.classic.n
        {
            console.remark(&summary);
        }
        match goal {
            Goal::SyntaxOnly => return verdict,
            Goal::Verify => return verdict.and_then(|()| names.code.with(code).verify()),
            Goal::Check | Goal::Generate => {}
        }
        let outputs = [
            names.report.with(products.report),
            names.html.with(products.html),
            names.graph.with(products.graph),
            names.code.with(code),
        ];
        let inputs = [&disk.inputs[..], &self.specs.paths].concat();
        refuse_clashes(&outputs, &inputs, written)?;
        for output in &outputs {
            output.write(console)?;
        }
        verdict
    }

    fn note(&self, note: String, console: &mut Console) {
        if !self.specs.is_quiet() {
            console.say(Severity::Note, note);
        }
    }

    fn options(&self, specs: &Specs) -> Result<Options, Failure> {
        let mut options = self.specs.options()?;
        let Classic { t, d, debug, .. } = self.classic;
        if specs.grammar.is_some() && (t || debug) {
            (options.defines).push(("parse.trace".to_owned(), "true".to_owned()));
        }
        if debug || (d && specs.grammar.is_none()) {
            options.lexer_switches.push("debug".to_owned());
        }
        options.search_effort = self.search_effort;
        Ok(options)
    }

    fn wanted(&self, goal: Goal) -> Wanted {
        let things = self.report.rsplit(|&thing| thing == Thing::None).next();
        let things = things.unwrap_or_default();
        let has = |thing| things.contains(&thing) || things.contains(&Thing::All);
        let destinations = &self.destinations;
        Wanted {
            code: matches!(goal, Goal::Generate | Goal::Verify),
            report: self.verbose || !things.is_empty() || destinations.report_file.is_some(),
            details: Details {
                itemsets: has(Thing::Itemsets),
                lookaheads: has(Thing::Lookaheads),
            },
            html: destinations.html.is_some(),
            graph: destinations.graph.is_some(),
        }
    }
}
