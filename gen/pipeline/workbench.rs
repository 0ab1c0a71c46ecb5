//! The parser by itself, and the grammar as it was written, for the workbench.

use super::Pipeline;
use oxyacc_grammar::model::Model;
use oxyacc_grammar::settings::Algorithm;
use oxyacc_grammar::{self as grammar, Grammar};
use oxyacc_lexer::Lexer;
use oxyacc_syntax::diagnostic::{Diagnostics, Severity};
use oxyacc_tables::Method;
use oxyacc_tables::ll::Plan;
use oxyacc_tables::lr::tables::Tables;
use std::path::Path;

/// The owner of a [`Method`].
pub enum Parser {
    Lr(Tables),
    TopDown(Box<Plan>),
}

impl Parser {
    pub fn method(&self) -> Method<'_> {
        match self {
            Self::Lr(tables) => Method::Lr(tables),
            Self::TopDown(plan) => Method::TopDown(plan),
        }
    }
}

impl Pipeline<'_> {
    /// What `parse.algorithm` asks for, with its conflicts diagnosed.
    pub fn parser(&mut self, grammar: &Grammar, lexer: Option<&Lexer>) -> Option<Parser> {
        if grammar.settings.algorithm != Algorithm::Lr {
            return Some(Parser::TopDown(Box::new(Plan::new(
                grammar,
                &mut self.diagnostics,
            )?)));
        }
        let resolved = self.tables(grammar)?;
        self.conflicts(grammar, &resolved, lexer, false);
        Some(Parser::Lr(resolved.tables))
    }

    /// A spec's model, and its grammar with the useless rules left in and the code left out.
    pub fn grammar_as_written(&mut self, path: &Path) -> Option<(Model, Grammar)> {
        let spec = self.read_grammar(path)?;
        let request = grammar::Request {
            defines: &self.options.defines,
            no_actions: true,
            keeps_useless: true,
            generates: false,
        };
        // What a step may be about to repair is not worth a warning.
        let mut found = Diagnostics::default();
        let (model, grammar) = grammar::check(spec, &request, None, &mut found);
        found.list.retain(|it| it.severity == Severity::Error);
        self.diagnostics.list.append(&mut found.list);
        Some((model, grammar?))
    }
}
