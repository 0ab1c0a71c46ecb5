//! `oxyacc analyze SPEC...`.

use super::Failure;
use super::console::{Console, Disk};
use super::flags::SpecFlags;
use super::reports::Reports;
use crate::analyze::render::{Format, render};
use crate::analyze::{Analysis, Topic, attributes, lexer_sections};
use crate::pipeline::Pipeline;
use clap::ValueEnum;
use oxyacc_tables::names::with_short_names;
use std::path::PathBuf;

#[derive(clap::Args)]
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
    /// Write the automata for Graphviz, by default to NAME.gv
    #[arg(short, long, value_name = "FILE", help_heading = "Reports")]
    graph: Option<Option<PathBuf>>,
    #[command(flatten)]
    reports: Reports,
}

impl Analyze {
    pub fn run(&self, console: &mut Console) -> Result<(), Failure> {
        self.reports
            .write(&self.specs, self.graph.clone(), &[], console)?;
        let (options, mut disk) = (self.specs.options()?, Disk::default());
        let mut pipeline = Pipeline::new(&options, &mut disk);
        let checked = pipeline.check(&self.specs.specs()?, false);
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
}
