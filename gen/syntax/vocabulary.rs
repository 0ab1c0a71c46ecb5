//! What a lexer and a parser agree on: tokens, value types and parameters.

use crate::source::Place;
use crate::util::index::index_type;

index_type!(
    /// Tokens come first, then nonterminals, both in Bison's order.
    SymbolId
);
index_type!(
    /// A Rust type other than `()`. Each has a value stack of its own in the parser.
    TypeId
);

impl SymbolId {
    pub const END: Self = Self(0);
    pub const ERROR: Self = Self(1);
    /// Stands for a lexical error. No rule holds it.
    pub const UNDEFINED: Self = Self(2);
    /// The tokens above have no variant in the generated `Token`.
    pub const FIRST_DECLARED: Self = Self(3);
}

#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    /// Indexed by [`SymbolId`], the three built-in tokens included.
    pub tokens: Vec<Token>,
    /// Rust types on one line, with `%union` fields resolved and elided lifetimes written `'input`.
    pub types: Vec<String>,
    /// In the order of declaration.
    pub params: Vec<Param>,
    /// Type parameters and bounded lifetimes, such as `T: FromStr` or `'a: 'b`. Other lifetimes
    /// need no declaration.
    pub generics: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Token {
    /// As the `-v` report spells it: `NUM`, `"number"`, `'+'`, `$end`.
    pub spelling: String,
    /// The identifier it was declared with.
    pub name: Option<String>,
    /// The character of a character literal.
    pub character: Option<char>,
    /// The string alias, without quotes and escapes.
    pub alias: Option<String>,
    /// Whether the generator adds a lexer rule for its literal text, ahead of the user's rules.
    pub is_keyword: bool,
    /// Whether `%trivia` names it: a tree keeps it, and the parser never sees it.
    pub is_trivia: bool,
    pub layout_role: Option<LayoutRole>,
    /// Where `%contextual` names it.
    pub contextual: Option<Place>,
    /// Where `%expect-contextual` names it.
    pub expected_overlap: Option<Place>,
    pub value: Option<TypeId>,
    /// yacc's token number.
    pub code: u32,
    pub place: Place,
}

/// What `%indent` makes of a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LayoutRole {
    Newline,
    Indent,
    Dedent,
    Open,
    Close,
}

impl Vocabulary {
    /// Whether the grammar has `%indent`.
    pub fn has_layout(&self) -> bool {
        self.tokens.iter().any(|it| it.layout_role.is_some())
    }
}

impl Token {
    /// The character that gives this token when a lexer returns it: `'+'` for `%token PLUS 43` too.
    pub fn returned_character(&self) -> Option<char> {
        let numbered = u8::try_from(self.code).ok().filter(|&code| code > 0);
        self.character.or(numbered.map(char::from))
    }
}

#[derive(Clone, Debug)]
pub struct Param {
    pub name: String,
    /// As written, on one line.
    pub rust_type: String,
    pub for_parser: bool,
    pub for_lexer: bool,
    pub place: Place,
}

/// What a grammar has to know of the lexer beside it.
#[derive(Clone, Debug, Default)]
pub struct LexerTokens {
    /// The lexer's own `%token`s.
    pub declared: Vec<DeclaredToken>,
    /// Names that an action returns with a value: `return NUM(v)` or `yylval = v; return NUM`.
    pub given_values: Vec<String>,
    /// The names of the start conditions, by number.
    pub conditions: Vec<String>,
    /// The lexer's own `%param`s.
    pub params: Vec<Param>,
}

#[derive(Clone, Debug, Default)]
pub struct DeclaredToken {
    pub name: Option<String>,
    pub character: Option<char>,
    pub alias: Option<String>,
    pub rust_type: Option<String>,
    pub place: Place,
}

/// Whether an automaton is written as direct code or as tables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CodeShape {
    #[default]
    Auto,
    Direct,
    Tables,
}
