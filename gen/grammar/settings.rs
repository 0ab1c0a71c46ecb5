//! What `%define`, `-D` and the like decide, for the passes that come after the front end.

use oxyacc_syntax::source::Place;
pub use oxyacc_syntax::spec::yacc::syntax::{ExpectedConflicts, Preference};
pub use oxyacc_syntax::vocabulary::CodeShape;

#[derive(Clone, Default)]
pub struct Settings {
    /// `lr.type`.
    pub construction: Construction,
    /// `lr.default-reduction`. Unset, it is `Accepting` for canonical LR and `Most` otherwise.
    pub default_reductions: Option<DefaultReductions>,
    /// `lr.keep-unreachable-state`.
    pub keep_unreachable_states: bool,
    /// `lr.max-states`.
    pub max_states: Option<usize>,
    /// `parse.algorithm`.
    pub algorithm: Algorithm,
    /// `%glr-parser` or `parse.algorithm glr`. The algorithm is then `Lr`.
    pub is_glr: bool,
    /// `glr.max-forest`.
    pub max_forest: Option<usize>,
    /// `parse.code`: `auto`, `direct` or `tables`.
    pub code_shape: CodeShape,
    /// `parse.recovery`: `error-token` or `repair`.
    pub repairs: bool,
    /// `parse.lac full`: find an error before making any reduction on its token.
    pub corrects_lookahead: bool,
    /// `parse.trace`, `%debug` and `-t`.
    pub traces: bool,
    /// `api.tree`: build a concrete syntax tree in place of values.
    pub builds_tree: bool,
    /// `api.tree typed`, which also sets `builds_tree`.
    pub has_typed_tree: bool,
    pub expected_conflicts: ExpectedConflicts,
    /// `api.token.prefix`.
    pub token_prefix: String,
    /// `api.generics`.
    pub generics: Vec<String>,
    /// `api.value.type` if it is a type, with its place unless `-D` gave it.
    pub value_type: Option<(String, Option<Place>)>,
    /// `%no-default-prec`.
    pub lacks_default_prec: bool,
    /// `%output`.
    pub output: Option<String>,
    /// `%verbose`.
    pub wants_report: bool,
    /// Whether the grammar is in a textbook's notation, which has arrows and no directives.
    pub is_textbook: bool,
}

impl Settings {
    /// What follows the left side where a rule is shown.
    pub fn arrow(&self) -> &'static str {
        if self.is_textbook { " →" } else { ":" }
    }

    /// Whether recovery edits the input, and so can finish what is open.
    pub fn completes(&self) -> bool {
        self.repairs || self.has_typed_tree
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Construction {
    Lr0,
    Slr,
    #[default]
    Lalr,
    Ielr,
    Canonical,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefaultReductions {
    Most,
    Consistent,
    Accepting,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Algorithm {
    #[default]
    Lr,
    Ll1,
    RecursiveDescent,
}
