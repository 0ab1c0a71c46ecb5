//! The passes from a spec to its regular language, which only the workbench wants.

use super::{Pipeline, Products, Specs, Stopped, Wanted};
use crate::automata::language::{Language, read_lexer};
use oxyacc_report::{graph, html};
use oxyacc_syntax::diagnostic::Diagnostics;
use oxyacc_syntax::source::{self, Sources};

impl Pipeline<'_> {
    /// The reports on no spec, for pictures to be added to.
    pub fn empty_reports(&self, wanted: Wanted) -> Products {
        let sources = &mut Sources::default();
        source::decode("pattern", b"", sources, &mut Diagnostics::default());
        Products {
            html: (wanted.html)
                .then(|| html::page(None, &self.model, None, sources))
                .and_then(Result::ok),
            graph: (wanted.graph)
                .then(|| graph::of(None, None, sources))
                .and_then(Result::ok),
            ..Products::default()
        }
    }

    /// The language of a lexer, whose actions are not read, or else that of a linear grammar.
    pub fn language(&mut self, specs: &Specs) -> Result<Language, Stopped> {
        if let Some(path) = &specs.lexer {
            let (file, switches) = (self.open(path)?, &self.options.lexer_switches);
            let patterns = read_lexer(file, &self.sources, switches, &mut self.diagnostics);
            return Ok(Language::Patterns(patterns));
        }
        // The spellings of an earlier grammar must not be given to this one.
        self.textbook = None;
        let grammar = self.check(specs, false)?.grammar.ok_or(Stopped)?;
        Language::of_grammar(&grammar).map_err(|error| {
            self.diagnostics.push(error);
            Stopped
        })
    }
}
