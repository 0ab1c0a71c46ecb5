//! The passes, in order. Files are the host's business.

#[cfg(any(fuzzing, test))]
pub mod exercise;
mod front;
mod lexer;
pub mod specs;
#[cfg(feature = "cli")]
mod workbench;

use oxyacc_emit::{self as emit, Module};
use oxyacc_grammar::Grammar;
use oxyacc_grammar::model::Model;
use oxyacc_grammar::settings::Algorithm;
use oxyacc_lexer::Lexer;
use oxyacc_report as report;
use oxyacc_report::conflicts::{self, Analysis, Scope};
pub use oxyacc_report::text::Details;
use oxyacc_syntax::diagnostic::{Diagnostics, Warnings};
use oxyacc_syntax::source::Sources;
use oxyacc_syntax::vocabulary::Vocabulary;
use oxyacc_tables::Method;
use oxyacc_tables::ll::Plan;
use oxyacc_tables::lr::{self, Resolved};
pub use specs::Specs;
use std::path::Path;

/// What the user said beside the specs.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// `-D`.
    pub defines: Vec<(String, String)>,
    pub warnings: Warnings,
    pub no_actions: bool,
    /// flex's flags, as the `%option`s that they stand for.
    pub lexer_switches: Vec<String>,
    /// How many times the usual work may go into examples of conflicts.
    pub search_effort: Option<u32>,
}

/// What is to be made.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wanted {
    pub code: bool,
    pub report: bool,
    /// What `--report` adds to the report.
    pub details: Details,
    pub html: bool,
    pub graph: bool,
}

/// Reports are made even if conflicts are errors, because that is when they are read.
#[derive(Default)]
pub struct Products {
    pub module: Option<Module>,
    /// The file name that a spec asks for.
    pub output: Option<String>,
    pub report: Option<String>,
    pub html: Option<String>,
    pub graph: Option<String>,
    /// The lexer's sizes, for lex's `-v`.
    pub summary: Option<String>,
}

pub trait Host {
    fn read(&mut self, path: &Path) -> Result<Vec<u8>, String>;

    /// Says what is being worked on. An empty status says that the work is over.
    fn progress(&mut self, _status: &str) {}
}

/// The specs of a module, free of faults.
pub struct Checked {
    /// The grammar's, or else the lexer's own.
    pub vocabulary: Vocabulary,
    pub grammar: Option<Grammar>,
    pub lexer: Option<Lexer>,
    /// What `oxyacc run` does in place of each of the lexer's actions. Empty if code is generated.
    #[cfg(feature = "cli")]
    pub predictions: Vec<Option<crate::guess::exact::Prediction>>,
}

/// One run over the specs of one module.
pub struct Pipeline<'a> {
    options: &'a Options,
    host: &'a mut dyn Host,
    pub sources: Sources,
    /// The grammar as it was written, once it has been read. It is there after an error too.
    pub model: Option<Model>,
    pub diagnostics: Diagnostics,
}

impl<'a> Pipeline<'a> {
    pub fn new(options: &'a Options, host: &'a mut dyn Host) -> Self {
        Self {
            options,
            host,
            sources: Sources::default(),
            model: None,
            diagnostics: Diagnostics::default(),
        }
    }

    /// All passes.
    pub fn run(&mut self, specs: &Specs, wanted: Wanted) -> Products {
        let mut products = Products::default();
        if let Some(checked) = self.front_end(specs, wanted.code) {
            self.make(&checked, wanted, &mut products);
        }
        if !self.passes(wanted.code) {
            products.module = None;
        }
        products
    }

    /// Applies `-W` to the diagnostics so far, and tells whether none is an error.
    pub fn passes(&mut self, is_generating: bool) -> bool {
        (self.options.warnings).apply(&mut self.diagnostics, is_generating);
        !self.diagnostics.has_errors()
    }

    pub fn progress(&mut self, status: &str) {
        self.host.progress(status);
    }

    /// The back end: tables, reports and code.
    fn make(&mut self, checked: &Checked, wanted: Wanted, products: &mut Products) -> Option<()> {
        let (grammar, lexer) = (checked.grammar.as_ref(), checked.lexer.as_ref());
        let top_down = grammar.filter(|grammar| grammar.settings.algorithm != Algorithm::Lr);
        let plan = top_down.and_then(|grammar| Plan::new(grammar, &mut self.diagnostics));
        // Reports show the LR automaton whatever the algorithm.
        let needs_lr = |grammar: &&Grammar| {
            top_down.is_none()
                || wanted.report
                || wanted.html
                || wanted.graph
                || grammar.settings.wants_report
        };
        let resolved = match grammar.filter(needs_lr) {
            Some(grammar) => Some(self.tables(grammar)?),
            None => None,
        };
        let parser = grammar.zip(resolved.as_ref());
        self.report(parser, lexer, wanted, products);
        if wanted.code && self.passes(true) {
            self.progress("writing Rust");
            let lr = resolved.as_ref().map(|it| Method::Lr(&it.tables));
            let input = emit::Input {
                sources: &self.sources,
                vocabulary: &checked.vocabulary,
                parser: grammar.zip(plan.as_ref().map(Method::TopDown).or(lr)),
                lexer,
            };
            products.module = Some(emit::module(input, &mut self.diagnostics));
        }
        products.output = (grammar.and_then(|grammar| grammar.settings.output.clone()))
            .or_else(|| lexer?.options.outfile.clone());
        Some(())
    }

    /// Diagnoses the conflicts, and makes the reports that are wanted.
    fn report(
        &mut self,
        parser: Option<(&Grammar, &Resolved)>,
        lexer: Option<&Lexer>,
        wanted: Wanted,
        products: &mut Products,
    ) {
        let wants_text = wanted.report || parser.is_some_and(|it| it.0.settings.wants_report);
        let analysis = parser.map(|(grammar, resolved)| {
            self.conflicts(grammar, resolved, lexer, wants_text || wanted.html)
        });
        let explained = (parser.zip(analysis.as_ref()))
            .map(|((grammar, resolved), analysis)| (grammar, resolved, analysis));
        let sources = &self.sources;
        let mut keep = |made: Result<String, _>| made.map_err(|it| self.diagnostics.push(it)).ok();
        if wants_text {
            products.report = keep(report::text::report(
                explained,
                lexer,
                sources,
                wanted.details,
            ));
        }
        products.summary = lexer.map(report::dfa::summary);
        #[cfg(feature = "html")]
        if wanted.html {
            products.html = keep(report::html::page(explained, lexer, sources));
        }
        #[cfg(feature = "cli")]
        if wanted.graph {
            products.graph = keep(report::graph::of(parser, lexer, sources));
        }
    }

    /// The LR tables that the grammar's settings ask for.
    pub fn tables(&mut self, grammar: &Grammar) -> Option<Resolved> {
        self.progress("building the LR automaton");
        let mut progress =
            |states| (self.host).progress(&format!("building the LR automaton: {states} states"));
        let automaton = lr::build(grammar, lr::Method::of(grammar), &mut progress);
        let automaton = automaton.map_err(|fault| self.diagnostics.push(fault));
        Some(lr::resolve(grammar, automaton.ok()?))
    }

    /// Diagnoses the conflicts. Only a report is worth a search for examples of them all.
    pub fn conflicts(
        &mut self,
        grammar: &Grammar,
        resolved: &Resolved,
        lexer: Option<&Lexer>,
        is_for_report: bool,
    ) -> Analysis {
        self.progress("explaining conflicts");
        let scope = match (is_for_report, self.options.warnings.wants_counterexamples()) {
            (true, _) => Scope::All,
            (false, true) => Scope::Shown,
            (false, false) => Scope::Nothing,
        };
        let effort = self.options.search_effort.unwrap_or(1);
        let analysis = conflicts::analyze(
            grammar,
            resolved,
            lexer,
            conflicts::Request { scope, effort },
        );
        if grammar.settings.algorithm == Algorithm::Lr {
            conflicts::diagnose(grammar, resolved, &analysis, &mut self.diagnostics);
        }
        analysis
    }
}
