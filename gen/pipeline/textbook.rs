//! The passes for a grammar in a textbook's notation, which only the workbench reads.

use super::{Pipeline, Stopped};
use crate::textbook;
use oxyacc_grammar::Grammar;
use oxyacc_syntax::diagnostic::{Category, Severity};
use oxyacc_syntax::spec::yacc::Spec;
use std::path::Path;

impl Pipeline<'_> {
    /// The syntax that the grammar would have as a `.y` file.
    pub(super) fn read_textbook(&mut self, path: &Path, has_lexer: bool) -> Result<Spec, Stopped> {
        let file = self.open(path)?;
        let text = &self.sources.files[file].text;
        let is_named_ebnf = (path.extension()).is_some_and(|it| it.eq_ignore_ascii_case("ebnf"));
        let rules = textbook::read(file, text, is_named_ebnf, has_lexer, &mut self.diagnostics);
        Ok(self.textbook.insert(rules.ok_or(Stopped)?).syntax())
    }

    /// Puts the user's spellings back, if the grammar is a textbook's.
    pub(super) fn respell(&mut self, mut grammar: Grammar) -> Grammar {
        if let Some(rules) = &self.textbook {
            rules.respell(&mut self.model, &mut grammar);
            // These notations cannot give a quoted token a name.
            let dangling = Severity::Warning(Category::DanglingAlias);
            self.diagnostics.list.retain(|it| it.severity != dangling);
            // A helper is useless only through a rule of the user's, which has its own warning.
            let helpers = rules.helper_places();
            self.diagnostics.list.retain(|it| {
                !it.message.starts_with("nonterminal")
                    || !it.labels.iter().any(|it| helpers.contains(&it.0))
            });
        }
        grammar
    }
}
