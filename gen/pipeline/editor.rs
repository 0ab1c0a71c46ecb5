//! The passes in the order that an editor wants: the models first, and the slowest results last.

use super::{Host, Options, Pipeline, Products, Specs, Wanted};
use oxyacc_grammar::shape::Shape;
use oxyacc_lexer::model::Model;
use oxyacc_syntax::source::FileId;
use oxyacc_syntax::spec::{lex, yacc};
use std::sync::Arc;

/// How far the passes have come.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Models,
    /// Conflicts are known, but have neither examples nor fixes.
    Tables,
    Whole,
}

impl Pipeline<'_> {
    /// Makes the grammar's model. Gives the shape of its typed tree, and the lexer's syntax and model.
    /// It builds no automaton.
    pub fn read_models(
        &mut self,
        specs: &Specs,
    ) -> (Option<Arc<Shape>>, Option<(lex::Spec, Model)>) {
        let grammar = match &specs.grammar {
            Some(path) => self.read_grammar(path, specs.lexer.is_some(), false),
            None => Ok(yacc::Spec::default()),
        };
        let file = FileId::new(self.sources.files.len());
        let lexer = (specs.lexer.as_deref()).and_then(|it| self.read_lexer(it).ok());
        let lowered = self.lower_grammar(grammar, lexer.as_ref(), false);
        _ = self.apply_warning_flags(false);
        let lexer = lexer.map(|it| (lex::read(file, &self.sources), it.model));
        (lowered.ok().and_then(|it| it.shape), lexer)
    }
}

/// Runs all passes for their diagnostics. The listener hears of `Stage::Tables` only if `is_staged`.
pub fn diagnose(
    specs: &Specs,
    options: &Options,
    host: &mut dyn Host,
    (code, is_staged): (bool, bool),
    listener: &dyn Fn(Stage, &Pipeline<'_>),
) {
    let wanted = Wanted {
        code,
        ..Wanted::default()
    };
    let mut hasty = options.clone();
    _ = hasty.warnings.set("no-counterexamples");
    let (mut pipeline, products) = (Pipeline::new(options, host), &mut Products::default());
    _ = pipeline.run_passes(specs, wanted, products, &mut |it, checked, tables| {
        if is_staged {
            let before = it.diagnostics.list.clone();
            it.options = &hasty;
            it.explain_conflicts(checked, tables, wanted);
            _ = it.apply_warning_flags(code);
            listener(Stage::Tables, it);
            (it.options, it.diagnostics.list) = (options, before);
        }
    });
    _ = pipeline.apply_warning_flags(code);
    listener(Stage::Whole, &pipeline);
}
