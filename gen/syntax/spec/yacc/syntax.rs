//! A grammar as it was written.

use crate::code::Dialect;
use crate::source::{Code, FileId, Place};
use std::sync::Arc;

#[derive(Debug, Default)]
pub struct Spec {
    pub file: FileId,
    /// In the order of reading, those of included files too.
    pub items: Vec<Item>,
    /// Directives that have no meaning in Rust.
    pub ignored: Vec<Word>,
    /// Whether reading reported an error.
    pub is_faulty: bool,
    /// Whether text was lost to an error, so that a name may be defined there.
    pub has_gaps: bool,
}

#[derive(Debug)]
pub enum Item {
    /// `%{ %}`, `%code` or the third section.
    Code(Block),
    Symbols(Declaration, Vec<Entry>, Place),
    Define(Define),
    Expect(ExpectedConflicts),
    Union(Code),
    Param {
        code: Code,
        for_parser: bool,
        for_lexer: bool,
    },
    InitialAction(Block),
    Glr(Place),
    DefaultPrec(bool),
    Verbose,
    Output(String),
    Skeleton,
    /// A directive that only a spec for another language has.
    Foreign(Place),
    Rules(Rules),
}

#[derive(Debug)]
pub enum Declaration {
    Token,
    Keyword,
    Nonterminal,
    Type,
    Precedence(Associativity),
    Start,
    Inline,
    /// With the attributes, as `name: Type, ...`.
    Inherit(Code),
    /// `%destructor` and `%printer`, where a symbol may have its first mention.
    Mention,
}

#[derive(Debug)]
pub struct Entry {
    pub symbol: Symbol,
    /// Those of a parameterized rule, as in `%type <Vec<X>> list(X)`.
    pub parameters: Vec<Word>,
    pub tag: Option<Arc<Code>>,
    pub code: Option<(u32, Place)>,
    pub alias: Option<Symbol>,
}

#[derive(Debug)]
pub struct Define {
    pub name: String,
    pub value: String,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct Word {
    pub text: String,
    pub place: Place,
}

/// Code, and the way in which it was split into tokens.
#[derive(Clone, Debug)]
pub struct Block {
    pub code: Code,
    pub dialect: Dialect,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    /// As the `-v` report spells it.
    pub spelling: String,
    pub form: Form,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    Name,
    Character(char),
    /// Without quotes and escapes.
    String(String),
}

#[derive(Debug)]
pub struct Rules {
    pub lhs: Symbol,
    pub parameters: Vec<Word>,
    /// The `[name]` of the left-hand side.
    pub label: Option<Word>,
    pub is_inline: bool,
    pub alternatives: Vec<Alternative>,
}

#[derive(Debug, Default)]
pub struct Alternative {
    /// Without the final action.
    pub elements: Vec<Element>,
    pub action: Option<Block>,
    pub prec: Option<Symbol>,
    pub expected_conflicts: ExpectedConflicts,
    pub place: Place,
}

#[derive(Debug)]
pub struct Element {
    pub part: Part,
    /// Its `[name]`.
    pub label: Option<Word>,
    /// The values of its inherited attributes, from `%with`.
    pub with: Option<Block>,
    pub place: Place,
}

#[derive(Debug)]
pub enum Part {
    Term(Term),
    Action {
        block: Block,
        tag: Option<Code>,
        expected_conflicts: ExpectedConflicts,
    },
}

#[derive(Debug)]
pub enum Term {
    Symbol(Symbol),
    /// An instance of a parameterized rule.
    Apply(Symbol, Vec<Term>, Place),
    /// With `?`, `*` or `+`.
    Repeat(Box<Term>, char, Place),
    Group {
        tag: Option<Code>,
        alternatives: Vec<Alternative>,
        place: Place,
    },
}

impl Term {
    pub fn place(&self) -> Place {
        match self {
            Self::Symbol(symbol) => symbol.place,
            Self::Apply(.., place) | Self::Repeat(.., place) | Self::Group { place, .. } => *place,
        }
    }

    /// The name by which an action can refer to it, if it has no `[name]`.
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Symbol(symbol) | Self::Apply(symbol, ..) => Some(&symbol.spelling),
            Self::Repeat(term, ..) => term.name(),
            Self::Group { .. } => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    Nonassoc,
    /// `%precedence`.
    Unspecified,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct ExpectedConflicts {
    pub shift_reduce: Option<(usize, Place)>,
    pub reduce_reduce: Option<(usize, Place)>,
}
