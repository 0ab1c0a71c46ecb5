//! What a lexer's spec says, with its names resolved.
//!
//! The model is made for any spec, however faulty, so that one run reports all errors and an editor
//! can follow names in a broken file. It needs no grammar. The names in actions do, and
//! [`crate::link`] links them afterwards. After 100 errors, the rest of the file is left out.

mod class;
mod code;
mod expansion;
mod hints;
pub mod options;
pub mod pattern;
mod pattern_parser;
mod resolver;

use crate::{ConditionId, LexActionId};
use options::Options;
use oxyacc_syntax::code::Dialect;
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics, Severity};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::util::index::index_type;
use oxyacc_syntax::vocabulary::SymbolId;
use pattern::Pattern;

index_type!(DefinitionId, #[inline]);

#[derive(Default)]
pub struct Model {
    pub options: Options,
    pub definitions: Vec<Definition>,
    /// `INITIAL` comes first.
    pub conditions: Vec<Condition>,
    pub rules: Vec<Rule>,
    pub actions: Vec<Code>,
    /// `%top`, `%{ %}`, indented code of the first section, and the third section.
    pub items: Vec<Code>,
    /// Code at the head of the rules section.
    pub entry_code: Vec<Code>,
    pub user_action: Option<Code>,
    /// Errors about code that generation has no place for, unless all code is dropped.
    pub unsupported_code: Vec<Diagnostic>,
    pub dialect: Dialect,
    /// The first thing in the code that is C and cannot be Rust.
    pub sign_of_c: Option<Place>,
    /// Each use of a name, and what it refers to.
    pub uses: Vec<(Place, Target)>,
    /// Whether there was an error, so that parts may be missing.
    pub is_faulty: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Definition(DefinitionId),
    Condition(ConditionId),
    Token(SymbolId),
}

pub struct Definition {
    pub name: Place,
    pub pattern: Place,
}

#[derive(Clone)]
pub struct Condition {
    pub name: String,
    pub is_exclusive: bool,
    /// The action of its `<<EOF>>` rule.
    pub at_end: Option<LexActionId>,
    /// The token of that action, if it is `%contextual`. Only a checked lexer knows it.
    pub contextual: Option<oxyacc_syntax::vocabulary::SymbolId>,
    pub place: Place,
}

pub struct Rule {
    /// The conditions that its prefix and its scopes name, if it has any of those.
    pub conditions: Option<Vec<ConditionId>>,
    /// `None` for `<<EOF>>`, and for a faulty pattern.
    pub pattern: Option<Pattern>,
    /// Rules joined by `|` share one.
    pub action: LexActionId,
    /// The pattern.
    pub place: Place,
    /// All its text, from its conditions to its action.
    pub written: Code,
    /// Rules with the same number have no start or end of a scope between them.
    pub stretch: usize,
}

impl Model {
    /// The code that runs before actions do.
    pub fn hooks(&self) -> impl Iterator<Item = &Code> {
        self.entry_code.iter().chain(&self.user_action)
    }

    /// Adds what was `found` in this spec to `all`. Under `nowarn` that is only the errors.
    pub fn pass_on(&self, found: Diagnostics, all: &mut Diagnostics) {
        for diagnostic in found.list {
            let is_error = matches!(
                diagnostic.severity,
                Severity::Error | Severity::GenerationError
            );
            if is_error || !self.options.is_quiet {
                all.push(diagnostic);
            }
        }
    }
}
