//! Reads a `.l` file: all of POSIX lex and flex 2.6, with `%token`, `%param` and `%user-action`.

pub mod action;
mod blocks;
mod class;
mod definitions;
mod expansion;
pub mod options;
pub mod pattern;
mod pattern_parser;
mod reader;
mod rules;

use crate::code::Dialect;
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::source::{Code, FileId, Place, Sources};
use crate::util::order::Order;
use crate::vocabulary::{DeclaredToken, LexerTokens, Param};
pub use class::unicode_property;
use options::Options;
use pattern::Pattern;
use reader::Reader;

#[derive(Debug, Default)]
pub struct Spec {
    pub options: Options,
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
    pub declared_tokens: Vec<DeclaredToken>,
    pub params: Vec<Param>,
    /// Whether the code was split into tokens as C is, and not as Rust.
    pub reads_as_c: bool,
    /// The first thing in the code that is C and cannot be Rust.
    pub sign_of_c: Option<Place>,
    /// Whether a pattern has a byte escape above 127.
    pub has_high_byte: bool,
    /// Characters in patterns that were no UTF-8 in the file.
    pub legacy_characters: Vec<Place>,
    /// Whether reading found an error, so that parts may be missing.
    pub is_faulty: bool,
}

#[derive(Debug, Default)]
pub struct Condition {
    pub name: String,
    pub is_exclusive: bool,
    pub place: Place,
}

#[derive(Debug)]
pub struct Rule {
    /// Indices of the conditions that its prefix and its scopes name, if it has any of those.
    pub conditions: Option<Vec<u32>>,
    /// `None` for `<<EOF>>`.
    pub pattern: Option<Pattern>,
    /// An index into [`Spec::actions`].
    pub action: usize,
    /// The pattern.
    pub place: Place,
}

impl Spec {
    pub fn dialect(&self) -> Dialect {
        if self.reads_as_c {
            Dialect::CFamily
        } else {
            Dialect::Rust
        }
    }

    /// Adds what was `found` in this spec to `all`. Under `nowarn` that is only the errors.
    pub fn pass_on(&self, found: Diagnostics, all: &mut Diagnostics) {
        let is_error =
            |it: &Diagnostic| matches!(it.severity, Severity::Error | Severity::GenerationError);
        let kept = found
            .list
            .into_iter()
            .filter(|it| !self.options.is_quiet || is_error(it));
        all.list.extend(kept);
    }

    pub fn tokens(&self) -> LexerTokens {
        let mut given_values: Vec<String> = (self.actions.iter())
            .flat_map(|code| action::tokens_given_values(&code.text, self.dialect()))
            .map(str::to_owned)
            .collect();
        given_values.order();
        given_values.dedup();
        LexerTokens {
            declared: self.declared_tokens.clone(),
            given_values,
            params: self.params.clone(),
        }
    }
}

/// `switches` are `%option`s from the command line, such as `nodefault`. They win over the spec's.
pub fn read(
    file: FileId,
    sources: &Sources,
    switches: &[String],
    diagnostics: &mut Diagnostics,
) -> Spec {
    let guess = Dialect::guess(&sources.files[file].text);
    let mut reader = Reader::read(file, sources, switches, guess);
    if reader.has_unclosed_code {
        let other = match guess {
            Dialect::Rust => Dialect::CFamily,
            Dialect::CFamily => Dialect::Rust,
        };
        let second = Reader::read(file, sources, switches, other);
        if !second.has_unclosed_code {
            reader = second;
        }
    }
    reader.spec.pass_on(reader.diagnostics, diagnostics);
    reader.spec
}
