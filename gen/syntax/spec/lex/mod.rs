//! The syntax of a `.l` file: POSIX lex and flex 2.6, with `%token`, `%param` and `%user-action`.
//!
//! Reading never fails and loses nothing, so that a formatter or an editor can work from its
//! result. The file is covered twice, without gaps: by lexemes, which tell what each byte is, and
//! by entries, which tell what each line declares. Both are flat lists, because only scopes nest.
//!
//! No name is looked up here. flex expands definitions as text, so the structure of a pattern
//! depends on them, and it is left to the lexer's model. This module finds only where a pattern
//! ends and which definitions it names. A file with no syntax error may thus have a faulty pattern.

pub mod action;
mod blocks;
mod definitions;
mod pattern;
mod reader;
mod rules;

use crate::code::Dialect;
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Place, Sources};

use crate::util::order::Order;
use crate::vocabulary::{DeclaredToken, LexerTokens, Param};
pub use definitions::DIRECTIVES;
use reader::Reader;
pub use reader::{MAX_ERRORS, NO_BREAK_SPACES};
pub use reader::{is_blank, name_length, no_break_space};

#[derive(Default)]
pub struct Spec {
    pub file: FileId,
    /// How the user's code was split into tokens.
    pub dialect: Dialect,
    pub lexemes: Vec<(Lexeme, Place)>,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lexeme {
    /// Blanks and line ends.
    Blank,
    Comment,
    /// `%option`, `%%`, `<<EOF>>` and the like.
    Keyword,
    Name,
    /// A number, a character, a string or the value of an option.
    Literal,
    Punctuation,
    /// The text of a pattern, between its references.
    Pattern,
    /// `{NAME}` in a pattern.
    Reference,
    /// The user's code or type.
    Code,
    /// Text that lex ignores, or that an error made unreadable.
    Skipped,
}

pub struct Entry {
    pub form: Form,
    /// With the blanks and comments before it.
    pub place: Place,
    pub errors: Vec<Diagnostic>,
}

pub enum Form {
    Definition {
        name: Place,
        pattern: Place,
    },
    /// `%s` or `%x`.
    Conditions {
        names: Vec<Place>,
        is_exclusive: bool,
    },
    /// The names and values of an `%option` line.
    Options(Vec<(Place, Option<Place>)>),
    /// `%array`, `%pointer` or the size of a table.
    Obsolete(Place),
    /// `%token`. Nothing reads the numbers that it gives.
    Tokens {
        tokens: Vec<DeclaredToken>,
        numbers: Vec<Place>,
    },
    Params(Vec<Param>),
    /// Code without its delimiters.
    Code(Role, Place),
    /// The `%%` before the rules.
    RulesMark,
    /// `<A,B>{`.
    ScopeStart(Selection),
    ScopeEnd,
    Rule {
        conditions: Option<Selection>,
        /// The pattern, or the `<<EOF>>`.
        pattern: Place,
        is_at_end: bool,
        /// `None` for `|`.
        action: Option<Place>,
    },
    /// Only comments, blanks and skipped text.
    Nothing,
}

/// What a piece of code that is no action is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Top,
    /// `%{ %}` or indented lines in the first section, and the third section.
    Items,
    /// With the place of its directive.
    UserAction(Place),
    /// At the head of the rules section.
    Entry,
    /// With the place of its `%{`.
    BetweenRules(Place),
}

/// The start conditions before a rule or a scope.
pub enum Selection {
    All,
    Named(Vec<Place>),
}

impl Spec {
    /// What the grammar has to know before it is checked.
    pub fn tokens(&self, sources: &Sources) -> LexerTokens {
        let mut all = LexerTokens::default();
        for entry in &self.entries {
            match &entry.form {
                Form::Tokens { tokens, .. } => all.declared.append(&mut tokens.clone()),
                Form::Params(params) => all.params.append(&mut params.clone()),
                &Form::Rule {
                    action: Some(code), ..
                } => action::add_given_values(sources.text(code), &mut all.given_values),
                _ => {}
            }
        }
        all.given_values.order();
        all.given_values.dedup();
        all
    }
}

/// If code is faulty in the dialect that the file seems to have, the other one is tried.
pub fn read(file: FileId, sources: &Sources) -> Spec {
    let text = &sources.files[file].text;
    let first = Reader::read(file, text, Dialect::guess(text));
    let other = match first.spec.dialect {
        Dialect::Rust => Dialect::CFamily,
        Dialect::CFamily => Dialect::Rust,
    };
    if first.error_count > 0 {
        let second = Reader::read(file, text, other);
        if second.error_count == 0 || first.has_unclosed_code && !second.has_unclosed_code {
            return second.spec;
        }
    }
    first.spec
}
