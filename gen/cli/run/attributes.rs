//! `oxyacc run` for the attribute language: evaluates the tree, and shows it with its attributes.

use super::Run;
use crate::attribute_language::{Evaluation, Program};
use crate::cli::Failure;
use crate::cli::console::Console;
use crate::interpret::{Parse, Request};
use crate::pipeline::Pipeline;
use oxyacc_syntax::diagnostic::Diagnostic;

impl Run {
    /// Gives the error that stopped the evaluation. `name` is that of the input.
    pub(super) fn show_attributes(
        &self,
        program: &Program,
        (request, parse): (&Request<'_>, &Parse),
        name: &str,
        pipeline: &Pipeline,
        console: &Console,
    ) -> Result<Option<Diagnostic>, Failure> {
        let shows_parse = self.trace || self.derivation.is_some();
        if shows_parse {
            console.stream(|out| self.show(parse, request.grammar, request.input, out))?;
        }
        let Some(root) = parse.root else {
            return Ok(None);
        };
        let mut evaluation = Evaluation::new(program, request.input);
        let result = evaluation.run(request.grammar, &parse.tree, root, name);
        console.stream(|out| {
            if shows_parse || self.tokens {
                writeln!(out)?;
            }
            evaluation.write_printed(out)?;
            if result.is_ok() {
                evaluation.write_tree(out)?;
            }
            Ok(())
        })?;
        if result.is_ok() {
            self.write_graph(&|out| evaluation.write_graph(out), pipeline, console)?;
        }
        Ok(result.err().map(|it| *it))
    }
}
