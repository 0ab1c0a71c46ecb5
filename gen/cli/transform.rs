//! `oxyacc transform GRAMMAR --STEP...`.

use super::Failure;
use super::automata::with_languages;
use super::console::{Console, Disk};
use super::flags::SpecFlags;
use super::outputs::{Output, refuse_clashes};
use super::reports::Reports;
use crate::automata::linear;
use crate::pipeline::Pipeline;
use crate::pipeline::specs::is_textbook;
use crate::transform::{Step, transform};
use clap::{Arg, ArgAction, ArgMatches, Command};
use std::path::PathBuf;

const STEPS: [(Step, &str); 5] = [
    (
        Step::RemoveUseless,
        "Remove unproductive symbols, then unreachable ones; or only one kind",
    ),
    (
        Step::RemoveEmpty,
        "Remove empty rules, but for one of a new start symbol",
    ),
    (
        Step::RemoveChains,
        "Remove the rules that are one nonterminal",
    ),
    (
        Step::RemoveLeftRecursion,
        "Remove direct and indirect left recursion",
    ),
    (
        Step::LeftFactor,
        "Give the rules that start alike one common prefix",
    ),
];

#[derive(clap::Args)]
#[command(mut_arg("paths", |it| it.required(false).required_unless_present("patterns").value_name("GRAMMAR")))]
#[command(mut_arg("paths", |it| it.help("A grammar (.y, .yy, .ypp), or what to print as a .y grammar (.bnf, .ebnf, .ag, .l)")))]
pub struct Transform {
    #[command(flatten)]
    specs: SpecFlags,
    /// Write the grammar to FILE in place of standard output
    #[arg(
        short,
        long,
        value_name = "FILE",
        default_value = "-",
        hide_default_value = true
    )]
    output: PathBuf,
    /// Print the right-linear grammar of this lex pattern, as for the rules of a lexer
    #[arg(long = "pattern", value_name = "PATTERN", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["paths", "graph", "verbose", "report_file", "html"])]
    patterns: Vec<String>,
    #[command(flatten)]
    steps: Steps,
    /// Write the automata for Graphviz, by default to NAME.gv
    #[arg(short, long, value_name = "FILE", help_heading = "Reports")]
    graph: Option<Option<PathBuf>>,
    #[command(flatten)]
    reports: Reports,
}

/// The flags of the steps, in the order given, which derived arguments would forget.
struct Steps(Vec<Step>);

fn id(step: Step) -> &'static str {
    step.flag().trim_start_matches('-')
}

impl clap::Args for Steps {
    fn augment_args(command: Command) -> Command {
        let flag = |(step, help)| {
            let repeatable = Arg::new(id(step)).long(id(step)).action(ArgAction::Append);
            let described = repeatable
                .help(help)
                .help_heading("Steps, applied in the order given");
            match step {
                Step::RemoveUseless => (described.num_args(0..=1).require_equals(true))
                    .value_name("KIND")
                    .value_parser(["all", "unproductive", "unreachable"]),
                _ => described.num_args(0),
            }
            .default_missing_value("all")
        };
        command.args(STEPS.map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Steps {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut given = Vec::new();
        for (step, _) in STEPS {
            let indices = matches.indices_of(id(step)).into_iter().flatten();
            let kinds = matches.get_many::<String>(id(step)).into_iter().flatten();
            given.extend(indices.zip(kinds.map(|kind| match kind.as_str() {
                "unproductive" => Step::RemoveUnproductive,
                "unreachable" => Step::RemoveUnreachable,
                _ => step,
            })));
        }
        given.sort_by_key(|&(at, _)| at);
        Ok(Self(given.into_iter().map(|(_, step)| step).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|steps| *self = steps)
    }
}

impl Transform {
    pub fn run(&self, console: &mut Console) -> Result<(), Failure> {
        if is_textbook(&self.output) {
            return Err(Failure::Usage(format!(
                "`oxyacc transform` writes a `.y` grammar, which could not be read from `{}`",
                self.output.display()
            )));
        }
        if !self.patterns.is_empty() || self.specs.specs()?.grammar.is_none() {
            return self.print_patterns(console);
        }
        let specs = self.specs.specs()?;
        let Some(path) = specs.grammar.as_ref().filter(|_| specs.lexer.is_none()) else {
            return Err(Failure::Usage(
                "`oxyacc transform` takes one grammar and no lexer, or a lexer alone".into(),
            ));
        };
        if self.steps.0.is_empty() && !is_textbook(path) {
            let flags = STEPS.map(|(step, _)| step.flag()).join(", ");
            return Err(Failure::Usage(format!(
                "a `.y` grammar needs a step: {flags}"
            )));
        }
        self.reports
            .write(&self.specs, self.graph.clone(), &[&self.output], console)?;
        let (options, mut disk) = (self.specs.options()?, Disk::default());
        let mut pipeline = Pipeline::new(&options, &mut disk);
        let text = pipeline.grammar_as_written(path).ok().and_then(|grammar| {
            transform(
                &pipeline.model,
                &grammar,
                &self.steps.0,
                &pipeline.sources,
                &mut pipeline.diagnostics,
            )
        });
        console.report(&mut pipeline)?;
        let output = [Output::grammar(self.output.clone(), text)];
        refuse_clashes(&output, &disk.inputs, &mut Vec::new())?;
        output[0].write(console)
    }

    fn print_patterns(&self, console: &mut Console) -> Result<(), Failure> {
        if !self.steps.0.is_empty() {
            let message = "a step takes one grammar and no lexer: with no step, patterns are printed as a grammar";
            return Err(Failure::Usage(message.into()));
        }
        (self.reports).write(&self.specs, self.graph.clone(), &[&self.output], console)?;
        let text = with_languages(&self.specs, &self.patterns, true, console, |it| {
            linear::grammar(&it[0])
        })?;
        let output = [Output::grammar(self.output.clone(), Some(text))];
        refuse_clashes(&output, &self.specs.paths, &mut Vec::new())?;
        output[0].write(console)
    }
}
