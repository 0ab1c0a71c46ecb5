//! `oxyacc analyze SPEC...`.

use super::Failure;
use super::automata::{language_of, with_languages};
use super::console::{Console, Disk};
use super::flags::SpecFlags;
use super::reports::Reports;
use crate::analyze::automata::{automata_sections, comparison};
use crate::analyze::render::{Format, render};
use crate::analyze::{Analysis, Topic, attributes, lexer_sections};
use crate::automata::{Construction, compare};
use crate::pipeline::Pipeline;
use clap::ValueEnum;
use oxyacc_tables::names::with_short_names;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(mut_arg("paths", |it| it.required(false).required_unless_present("patterns")))]
pub struct Analyze {
    #[command(flatten)]
    specs: SpecFlags,
    /// The form of the output
    #[arg(long, default_value = "text")]
    format: Format,
    /// Print only these topics
    #[arg(long, value_name = "TOPICS", value_delimiter = ',')]
    only: Vec<Topic>,
    /// Add the classes LL(k), strong LL(k) and LR(k) for k up to K, their sets and the LL(k) table
    #[arg(long, value_name = "K", value_parser = super::flags::lookahead)]
    lookahead: Option<usize>,
    /// Analyze this lex pattern in place of a spec; several are like the rules of a lexer
    #[arg(long = "pattern", value_name = "PATTERN", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["lookahead", "verbose", "report_file"])]
    patterns: Vec<String>,
    /// Tell whether two patterns, lexers or linear grammars have one language, and else a shortest word that only one has
    #[arg(long, conflicts_with_all = ["only", "lookahead", "graph", "verbose", "report_file", "html"])]
    compare: bool,
    /// Write the automata for Graphviz, by default to NAME.gv
    #[arg(short, long, value_name = "FILE", help_heading = "Reports")]
    graph: Option<Option<PathBuf>>,
    #[command(flatten)]
    reports: Reports,
}

impl Analyze {
    pub fn run(&self, console: &mut Console) -> Result<(), Failure> {
        if self.compare {
            return self.compare(console);
        } else if !self.patterns.is_empty() {
            return self.analyze_patterns(console);
        }
        let (options, mut disk) = (self.specs.options()?, Disk::default());
        let mut pipeline = Pipeline::new(&options, &mut disk);
        let specs = self.specs.specs()?;
        let checked = pipeline.check(&specs, false);
        let is_asked_for = self.only.contains(&Topic::Automata);
        let automata = checked.as_ref().ok().and_then(|checked| {
            let language = || language_of(checked, &specs, &pipeline.sources, &options);
            match is_asked_for {
                true => (language().and_then(|it| Construction::new(&it)))
                    .map_err(|it| pipeline.diagnostics.push(it))
                    .ok(),
                false => Construction::if_small(&self.only.is_empty().then(language)?.ok()?),
            }
        });
        pipeline.progress("");
        (self.reports).write_with(
            &self.specs,
            self.graph.clone(),
            &[],
            automata.as_ref(),
            console,
        )?;
        console.report(&mut pipeline)?;
        let checked = checked?;

        pipeline.progress("analyzing");
        // The items of a real grammar would pass the limit on the output.
        let is_textbook = checked.grammar.iter().any(|it| it.settings.is_textbook);
        let is_usual = |topic| is_textbook || !matches!(topic, Topic::Predict | Topic::Items);
        let is_wanted =
            |it: &Topic| self.only.is_empty() && is_usual(*it) || self.only.contains(it);
        let grammar = checked.grammar.as_ref().map(with_short_names);
        let mut warnings = Vec::new();
        let mut make = || {
            let analyze = |grammar| Analysis::new(grammar, self.lookahead.unwrap_or(1));
            let mut analysis = grammar.as_deref().map(analyze).transpose()?;
            if let Some((analysis, model)) =
                analysis.as_mut().zip(pipeline.attribute_grammar(&checked))
                && is_wanted(&Topic::Classes)
            {
                let fault = pipeline
                    .program
                    .iter()
                    .flat_map(|it| it.missing_ancestors())
                    .next();
                analysis.attribute_classes = attributes::classes(model, fault, &pipeline.sources)?;
            }
            let mut sections = Vec::new();
            if let Some(analysis) = &analysis {
                for topic in Topic::value_variants().iter().copied().filter(is_wanted) {
                    sections.extend(analysis.sections(topic)?);
                }
                warnings = analysis.lookahead.warnings.take();
            }
            if let Some(lexer) = checked.lexer.as_ref().filter(|_| is_wanted(&Topic::Lexer)) {
                sections.extend(lexer_sections(lexer, &pipeline.sources));
            }
            sections.extend(automata.iter().flat_map(automata_sections));
            (!sections.is_empty())
                .then(|| render(sections, self.format))
                .transpose()
        };
        let text = make().map_err(|refusal| pipeline.diagnostics.push(refusal));
        pipeline.diagnostics.list.append(&mut warnings);
        console.report(&mut pipeline)?;
        let message = "--only names no topic of this kind of spec";
        console.print(&text.ok().flatten().ok_or(Failure::Usage(message.into()))?)
    }

    fn analyze_patterns(&self, console: &mut Console) -> Result<(), Failure> {
        if !self.specs.paths.is_empty() || self.only.iter().any(|&it| it != Topic::Automata) {
            let message =
                "--pattern has only the topic `automata`, and goes with a spec only for --compare";
            return Err(Failure::Usage(message.into()));
        }
        let (text, automata) =
            with_languages(&self.specs, &self.patterns, true, console, |languages| {
                let automata = Construction::new(&languages[0])?;
                Ok((render(automata_sections(&automata), self.format)?, automata))
            })?;
        (self.reports).write_with(
            &self.specs,
            self.graph.clone(),
            &[],
            Some(&automata),
            console,
        )?;
        console.print(&text)
    }

    fn compare(&self, console: &mut Console) -> Result<(), Failure> {
        let paths = self.specs.paths.iter().map(|it| it.display().to_string());
        let names: Vec<String> = paths.chain(self.patterns.clone()).collect();
        let [first, second] = &names[..] else {
            let message = "--compare takes two languages, each a spec or a --pattern";
            return Err(Failure::Usage(message.into()));
        };
        let text = with_languages(&self.specs, &self.patterns, false, console, |languages| {
            let difference = compare([&languages[0], &languages[1]])?;
            render(vec![comparison([first, second], difference)], self.format)
        })?;
        console.print(&text)
    }
}
