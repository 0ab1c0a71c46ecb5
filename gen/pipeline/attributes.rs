//! The passes for attribute grammars.
//!
//! The test for circles is no part of `check`, so that `oxyacc analyze` can classify a circular one.

use super::{Checked, Pipeline};
use oxyacc_grammar::attributes::AttributeGrammar;
use oxyacc_syntax::util::iter::PushAll;

impl Pipeline<'_> {
    /// The syntax that the rules of an `.ag` file would have as a `.y` file.
    #[cfg(feature = "cli")]
    pub(super) fn read_attribute_language(
        &mut self,
        path: &std::path::Path,
        has_lexer: bool,
    ) -> Result<oxyacc_syntax::spec::yacc::Spec, super::Stopped> {
        let file = self.open(path)?;
        let text = &self.sources.files[file].text;
        self.program = crate::attribute_language::read(file, text, &mut self.diagnostics);
        let rules = self
            .program
            .as_ref()
            .ok_or(super::Stopped)?
            .rules(file, has_lexer);
        Ok(self.textbook.insert(rules).syntax())
    }

    #[cfg(feature = "cli")]
    pub(super) fn type_tokens(
        &self,
        mut grammar: oxyacc_grammar::Grammar,
    ) -> oxyacc_grammar::Grammar {
        if let Some(program) = self.program.as_ref().filter(|_| grammar.is_untyped) {
            program.type_tokens(&mut grammar.vocabulary);
        }
        grammar
    }

    pub fn attribute_grammar<'a>(&'a self, checked: &'a Checked) -> Option<&'a AttributeGrammar> {
        #[cfg(feature = "cli")]
        if let Some(program) = &self.program {
            return Some(&program.model);
        }
        let shape = checked.grammar.as_ref()?.shape.as_ref()?;
        Some(&shape.attributes.as_ref()?.model)
    }

    /// Reports the trees that cannot be evaluated.
    pub(super) fn check_attributes(&mut self, checked: &Checked) {
        let circle = self
            .attribute_grammar(checked)
            .and_then(|it| it.circularity().error());
        self.diagnostics.list.push_all(circle);
        #[cfg(feature = "cli")]
        if let Some(program) = &self.program {
            self.diagnostics
                .list
                .append(&mut program.missing_ancestors());
        }
    }

    /// The same before a run of an `.ag` file. The tree at hand may have all its ancestors.
    #[cfg(feature = "cli")]
    pub fn check_program(&mut self) {
        use oxyacc_syntax::diagnostic::{Category, Severity};
        let Some(program) = &self.program else { return };
        self.diagnostics
            .list
            .extend(program.model.circularity().error());
        for mut fault in program.missing_ancestors() {
            fault.severity = Severity::Warning(Category::Other);
            self.diagnostics.push(fault);
        }
    }
}
