//! Mistakes in an action that rustc would miss, or explain badly.

use super::Rewriter;
use crate::lexer::usage::LineUse;
use crate::search::advice_for;
use oxyacc_syntax::diagnostic::{Category, Diagnostic};

/// Lines of names from flex's manual that have no counterpart, each followed by a line that says what to write.
const MISSING: &str = include_str!("missing.txt");

impl Rewriter<'_, '_> {
    /// Refuses a name of flex's. If the user may have an unseen item of that name, rustc has to do so.
    /// Then this gives an item to stand in for it, whose unknown type makes any use an error.
    pub(super) fn check_flex_name(&mut self, at: usize) -> Option<String> {
        let (name, names) = (self.code.text(at), &self.usage.names);
        if !matches!(name.as_bytes(), [b'y' | b'Y' | b'E' | b'F', ..]) || !MISSING.contains(name) {
            return None;
        }
        let advice = advice_for(MISSING, name)?;
        // The module around an `include!` may well have an `EOF`.
        if names.has_unseen_items || name == "EOF" {
            return Some(format!(
                "#[deprecated = {advice:?}]\npub fn {name}<NotInOxyacc>() {{}}"
            ));
        }
        if self.code.text(at + 1) != ":"
            && names.token(name).is_none()
            && !names.conditions.contains(name)
        {
            self.error(at, &format!("oxyacc has no `{name}`"), advice);
        }
        None
    }

    /// An action that reads `yylineno` in one place and sets it in a later one may be counting lines.
    pub(super) fn check_line_counting(&mut self) {
        if !self.usage.counts_lines || self.all.lexer.options.yylineno {
            return;
        }
        let mut was_read = false;
        for at in self.usage.places(self.code, &["yylineno"]) {
            let line_use = self.usage.line_use(self.code, at);
            was_read |= line_use == LineUse::Read;
            if was_read && line_use == LineUse::Set && self.code.is_assignment(at + 1) {
                let message = "this may set the line, or count lines by hand";
                let note = "oxyacc counts them too; write `%option yylineno` to keep that, or count with `yylineno += n` to stop it";
                let warning = Diagnostic::warning(Category::Other, self.code.place_of(at), message);
                return self.all.diagnostics.push(warning.note(note));
            }
        }
    }
}
