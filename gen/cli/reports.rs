//! The reports of `check`, for the commands of the workbench.

use super::Failure;
use super::console::{Console, Disk};
use super::flags::SpecFlags;
use super::outputs::{Destinations, refuse_clashes};
use crate::automata::Construction;
use crate::pipeline::{Pipeline, Specs, Wanted};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(next_help_heading = "Reports")]
pub struct Reports {
    /// Write the report NAME.output
    #[arg(short, long)]
    verbose: bool,
    /// Write the report to FILE
    #[arg(long, value_name = "FILE")]
    report_file: Option<PathBuf>,
    /// Write the report as one self-contained web page, by default NAME.html
    #[arg(long, value_name = "FILE")]
    html: Option<Option<PathBuf>>,
}

impl Reports {
    /// Writes those that are asked for, and the automata to `graph`. None may replace one of
    /// `others`, the command's own files. The command itself tells of the specs' faults, unless
    /// they prevent a report.
    pub fn write(
        &self,
        flags: &SpecFlags,
        graph: Option<Option<PathBuf>>,
        others: &[&Path],
        console: &mut Console,
    ) -> Result<(), Failure> {
        self.write_with(flags, graph, others, None, console)
    }

    /// As [`Self::write`], with pictures of `automata` too. They are all there is to show if there is no spec.
    pub fn write_with(
        &self,
        flags: &SpecFlags,
        graph: Option<Option<PathBuf>>,
        others: &[&Path],
        automata: Option<&Construction>,
        console: &mut Console,
    ) -> Result<(), Failure> {
        let (report, html) = (
            self.verbose || self.report_file.is_some(),
            self.html.is_some(),
        );
        if !report && !html && graph.is_none() {
            return Ok(());
        }
        let (options, mut disk) = (flags.options()?, Disk::default());
        let wanted = Wanted {
            report,
            html,
            graph: graph.is_some(),
            ..Wanted::default()
        };
        let mut pipeline = Pipeline::new(&options, &mut disk);
        let (specs, mut products) = match flags.paths.is_empty() {
            true => (
                Specs::new(&["pattern.l".into()]).map_err(Failure::Usage)?,
                pipeline.empty_reports(wanted),
            ),
            false => flags
                .specs()
                .map(|specs| (specs.clone(), pipeline.run(&specs, wanted)))?,
        };
        if let Some(automata) = automata {
            let mut keep =
                |made: Result<_, _>| made.map_err(|it| pipeline.diagnostics.push(it)).ok();
            products.html = products.html.and_then(|it| keep(automata.add_to_page(&it)));
            products.graph = products
                .graph
                .and_then(|it| keep(automata.add_to_graph(&it)));
        }
        let made = [
            (report, &products.report),
            (html, &products.html),
            (wanted.graph, &products.graph),
        ];
        if made
            .iter()
            .any(|(is_wanted, text)| *is_wanted && text.is_none())
        {
            console.report(&mut pipeline)?;
        }
        let destinations =
            Destinations::of_reports(self.report_file.clone(), self.html.clone(), graph);
        let names = destinations.choose(&specs, None, false);
        let outputs = [
            names.report.with(products.report.filter(|_| report)),
            names.html.with(products.html),
            names.graph.with(products.graph),
        ];
        disk.inputs
            .extend(others.iter().map(|path| path.to_path_buf()));
        refuse_clashes(&outputs, &disk.inputs, &mut Vec::new())?;
        outputs.iter().try_for_each(|output| output.write(console))
    }
}
