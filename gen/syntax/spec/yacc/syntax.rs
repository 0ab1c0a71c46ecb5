//! The syntax of a grammar: what was written, and where.
//!
//! Each file keeps two views of its text. Its tokens, with blanks, comments and what could not be
//! read, add up to the whole text. Its items give the structure, and every other token lies in
//! exactly one of them. An item does not store its punctuation or comments: a tool that needs them
//! asks for the tokens in its place. No name is looked up here.

pub use super::scanner::{Kind as TokenKind, Token};
use crate::code::Dialect;
use crate::diagnostic::Edit;
use crate::source::{Code, FileId, Place};
use std::sync::Arc;

#[derive(Default)]
pub struct Spec {
    /// The main file.
    pub file: FileId,
    /// The main file, and then each included one.
    pub files: Vec<File>,
    /// The index of each item's file, and its index in that file.
    pub reading_order: Vec<(usize, usize)>,
    /// The first use of each directive that has no meaning in Rust.
    pub ignored: Vec<Word>,
    /// Whether reading reported an error.
    pub is_faulty: bool,
    /// Whether an error left text unread in which a name may be defined.
    pub has_gaps: bool,
}

impl Spec {
    /// The items of all files. Those of an included file follow its first `%include`.
    pub fn items(&self) -> impl Iterator<Item = &Item> + Clone {
        (self.reading_order.iter()).map(|&(file, item)| &self.files[file].items[item])
    }

    /// The edit that adds a line to the end of the declarations.
    pub fn declare(&self, line: String) -> Edit {
        if let [main, ..] = &*self.files
            && let Some(divider) = main.tokens.iter().find(|it| it.kind == TokenKind::Divider)
        {
            return Edit::before(divider.place, line);
        }
        Edit::before(Place::new(self.file, 0..0), line)
    }
}

pub struct File {
    pub id: FileId,
    pub tokens: Vec<Token>,
    pub items: Vec<Item>,
}

impl File {
    /// The tokens that start within `place`.
    pub fn tokens_in(&self, place: Place) -> &[Token] {
        let index = |offset| self.tokens.partition_point(|it| it.place.start < offset);
        &self.tokens[index(place.start)..index(place.end)]
    }
}

pub struct Item {
    pub kind: ItemKind,
    /// From its first token to its last, with those that were skipped after an error.
    pub place: Place,
}

pub enum ItemKind {
    /// `%{ %}`, `%code` or the third section.
    Code(Block),
    /// With the place of the directive's name.
    Symbols(Declaration, Vec<Entry>, Place),
    Rules(Rules),
    Define(Define),
    Expect(ExpectedConflicts),
    Union(Code),
    Params {
        lists: Vec<Code>,
        for_parser: bool,
        for_lexer: bool,
    },
    InitialAction(Block),
    /// The path, and the index in [`Spec::files`] of the file if it could be read.
    Include(Word, Option<usize>),
    Glr,
    DefaultPrec(bool),
    Verbose,
    Output(String),
    Skeleton {
        is_glr: bool,
    },
    /// A directive that only a spec for another language has.
    Foreign(Place),
    /// A directive that changes nothing.
    Ignored,
    /// `%%`, or a `;` outside the rules.
    Separator,
    /// Tokens that make no item.
    Error,
}

pub enum Declaration {
    Token,
    Keyword,
    Trivia,
    Contextual,
    ExpectContextual,
    Indent,
    /// Each entry has its description in the place of an alias.
    Describe,
    Nonterminal,
    Type,
    Precedence(Associativity),
    Start,
    Inline,
    /// With the attributes, as `name: Type, ...`.
    Inherit(Code),
    /// `%attribute`: whether the attributes are inherited, and they as `name: Type, ...`.
    Attribute(bool, Code),
    /// `%destructor` and `%printer`, where a symbol may have its first mention.
    Mention,
}

pub struct Entry {
    pub symbol: Symbol,
    /// Those of a parameterized rule, as in `%type <Vec<X>> list(X)`.
    pub parameters: Vec<Word>,
    pub tag: Option<Arc<Code>>,
    pub code: Option<(u32, Place)>,
    pub alias: Option<Symbol>,
}

pub struct Define {
    pub name: String,
    pub value: String,
    /// Those of the name and the value, without delimiters.
    pub places: [Place; 2],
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
    /// Whether it is a `%?{ }`.
    pub is_predicate: bool,
}

/// What a GLR parser does with a rule's reading of input that has others too.
#[derive(Clone, Debug, Default)]
pub struct Preference {
    /// `%dprec`, or 0.
    pub rank: u32,
    /// The function of `%merge`.
    pub merger: Option<String>,
    /// A `%dprec` or `%merge` that is given twice or has a wrong operand, which matters only to GLR.
    pub fault: Option<Place>,
}

impl Preference {
    pub fn is_declared(&self) -> bool {
        self.rank > 0 || self.merger.is_some()
    }
}

#[derive(Clone, Debug)]
pub struct Symbol {
    /// As the `-v` report spells it.
    pub spelling: String,
    pub form: Form,
    pub place: Place,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Form {
    #[default]
    Name,
    Character(char),
    /// Without quotes and escapes.
    String(String),
}

pub struct Rules {
    pub lhs: Symbol,
    pub parameters: Vec<Word>,
    /// The `[name]` of the left-hand side.
    pub label: Option<Word>,
    pub is_inline: bool,
    pub alternatives: Vec<Alternative>,
}

#[derive(Default)]
pub struct Alternative {
    /// Without the final action.
    pub elements: Vec<Element>,
    pub action: Option<Block>,
    pub prec: Option<Symbol>,
    /// The name after `%node`.
    pub node: Option<Word>,
    /// What follows `%where`.
    pub equations: Option<Block>,
    pub preference: Preference,
    pub expected_conflicts: ExpectedConflicts,
    /// That of its elements. With none, it is that of `%empty`, or of the `:` or `|` before it.
    pub place: Place,
    /// From its first token to its last. With none, it is the empty place after the `:` or `|`.
    pub extent: Place,
}

pub struct Element {
    pub part: Part,
    /// Its `[name]`.
    pub label: Option<Word>,
    /// The values of its inherited attributes, from `%with`.
    pub with: Option<Block>,
    pub place: Place,
}

pub enum Part {
    Term(Term),
    Action {
        block: Block,
        tag: Option<Code>,
        expected_conflicts: ExpectedConflicts,
    },
}

pub enum Term {
    Symbol(Symbol),
    /// An instance of a parameterized rule. Each argument may have a `[name]`.
    Apply(Symbol, Vec<(Term, Option<Word>)>, Place),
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
