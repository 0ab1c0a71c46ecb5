//! The passes from a checked grammar and lexer to tables, reports and code.

use super::{Checked, Pipeline, Products, Stopped, Wanted};
use oxyacc_emit::{self as emit, Module};
use oxyacc_grammar::settings::Algorithm;
use oxyacc_grammar::{Grammar, Request};
use oxyacc_report as report;
use oxyacc_report::conflicts::{self, Analysis, Scope, Written};
use oxyacc_syntax::diagnostic::Diagnostics;
use oxyacc_syntax::util::iter::PushAll;
use oxyacc_tables::ll::{Declarable, Plan};
use oxyacc_tables::lr::{self, Resolved};
use oxyacc_tables::{Method, completion};

/// A lexer alone has neither kind. A top-down grammar has both if a report is wanted, since reports
/// show the LR automaton whatever the algorithm.
#[derive(Default)]
pub struct Tables {
    pub lr: Option<Resolved>,
    top_down: Option<Plan>,
}

impl Tables {
    /// The tables that the parser runs on.
    pub fn method(&self) -> Option<Method<'_>> {
        match (&self.top_down, &self.lr) {
            (Some(plan), _) => Some(Method::TopDown(plan)),
            (_, lr) => Some(Method::Lr(&lr.as_ref()?.tables)),
        }
    }
}

impl Pipeline<'_> {
    pub fn build_tables(&mut self, checked: &Checked, wanted: Wanted) -> Result<Tables, Stopped> {
        let mut tables = Tables::default();
        let Some(grammar) = &checked.grammar else {
            return Ok(tables);
        };
        (self.diagnostics.list).push_all(completion::shortest_parses(grammar).err());
        let is_lr = grammar.settings.algorithm == Algorithm::Lr;
        if !is_lr {
            tables.top_down = self.plan_top_down(checked, grammar);
        }
        if is_lr || wanted.report || wanted.html || wanted.graph {
            tables.lr = Some(self.build_lr_tables(grammar)?);
        }
        if let Some(lexer) = &checked.lexer {
            let resolved = tables.lr.as_ref().filter(|_| is_lr);
            conflicts::contextual::warn(grammar, resolved, lexer, &mut self.diagnostics);
        }
        if let Some(method) = tables.method() {
            report::read_ahead::warn(grammar, method, &mut self.diagnostics);
        }
        Ok(tables)
    }

    fn plan_top_down(&mut self, checked: &Checked, grammar: &Grammar) -> Option<Plan> {
        let mut found = Diagnostics::default();
        #[cfg(feature = "cli")]
        let adviser = Some(crate::lookahead::advice::for_ll as _);
        #[cfg(not(feature = "cli"))]
        let adviser = None;
        let plan = Plan::new(grammar, &self.model, adviser, &mut found);
        if let Err(Some(Declarable { error, count })) = plan {
            let fix = conflicts::declare_top_down(&self.written(checked), count, found.list.len());
            found.list[error].fixes.push_all(fix);
        }
        self.diagnostics.list.append(&mut found.list);
        plan.ok()
    }

    fn written<'w>(&'w self, checked: &'w Checked) -> Written<'w> {
        Written {
            sources: &self.sources,
            model: &self.model,
            request: Request {
                defines: &self.options.defines,
                no_actions: self.options.no_actions,
                ..Request::default()
            },
            lexer: checked.lexer_tokens.as_ref(),
        }
    }

    fn build_lr_tables(&mut self, grammar: &Grammar) -> Result<Resolved, Stopped> {
        self.progress("building the LR automaton");
        let mut progress =
            |states| (self.host).progress(&format!("building the LR automaton: {states} states"));
        match lr::build(grammar, lr::Method::of(grammar), &mut progress) {
            Ok(automaton) => Ok(lr::resolve(grammar, automaton)),
            Err(fault) => {
                self.diagnostics.push(fault);
                Err(Stopped)
            }
        }
    }

    /// Diagnoses the conflicts. Only a report is worth a search for examples of them all.
    pub fn explain_conflicts(
        &mut self,
        checked: &Checked,
        tables: &Tables,
        wanted: Wanted,
    ) -> Analysis {
        let (Some(grammar), Some(resolved)) = (&checked.grammar, &tables.lr) else {
            return Analysis::default();
        };
        self.progress("explaining conflicts");
        let request = conflicts::Request {
            scope: match self.options.warnings.wants_counterexamples() {
                _ if wanted.report || wanted.html => Scope::All,
                true => Scope::Shown,
                false => Scope::Nothing,
            },
            effort: self.options.search_effort.unwrap_or(1),
        };
        let (written, mut found) = (self.written(checked), Diagnostics::default());
        let analysis =
            conflicts::analyze(&written, grammar, resolved, checked.lexer.as_ref(), request);
        #[cfg(feature = "cli")]
        let analysis = crate::lookahead::advice::for_lr(grammar, resolved, analysis);
        if grammar.settings.algorithm == Algorithm::Lr {
            conflicts::diagnose(&written, grammar, resolved, &analysis, &mut found);
        }
        self.diagnostics.list.append(&mut found.list);
        analysis
    }

    pub(super) fn make_reports(
        &mut self,
        checked: &Checked,
        tables: &Tables,
        analysis: &Analysis,
        wanted: Wanted,
    ) -> Products {
        let (grammar, lexer) = (checked.grammar.as_ref(), checked.lexer.as_ref());
        let explained = match (grammar, &tables.lr) {
            (Some(grammar), Some(resolved)) => Some((grammar, resolved, analysis)),
            _ => None,
        };
        let (sources, mut products) = (&self.sources, Products::default());
        let mut keep = |made: Result<String, _>| made.map_err(|it| self.diagnostics.push(it)).ok();
        if wanted.report {
            let text = report::text::report(explained, lexer, sources, wanted.details);
            products.report = keep(text);
        }
        #[cfg(feature = "html")]
        if wanted.html {
            products.html = keep(report::html::page(explained, &self.model, lexer, sources));
        }
        #[cfg(feature = "cli")]
        {
            if wanted.graph {
                let parser = grammar.zip(tables.lr.as_ref());
                products.graph = keep(report::graph::of(parser, lexer, sources));
            }
            products.summary = lexer.map(report::dfa::summary);
            products.output = (grammar.and_then(|grammar| grammar.settings.output.clone()))
                .or_else(|| lexer?.options.outfile.clone());
        }
        products
    }

    pub(super) fn emit(&mut self, checked: &Checked, tables: &Tables) -> Module {
        self.progress("writing Rust");
        let input = emit::Input {
            sources: &self.sources,
            vocabulary: &checked.vocabulary,
            parser: checked.grammar.as_ref().zip(tables.method()),
            lexer: checked.lexer.as_ref(),
        };
        emit::module(input, &mut self.diagnostics)
    }
}
