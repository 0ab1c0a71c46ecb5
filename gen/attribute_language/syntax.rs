//! What an `.ag` file says. No name is looked up here, but for a rule's own local variables.

use super::value::{Operator, Type, Value};
use crate::textbook::Symbol;
use oxyacc_syntax::source::Place;

#[derive(Default)]
pub struct Spec {
    pub has_alphabet: bool,
    pub declarations: Vec<(Symbol, Vec<Declared>)>,
    pub rules: Vec<Rule>,
}

/// An attribute or a local variable.
#[derive(Clone)]
pub struct Declared {
    pub name: String,
    pub kind: Type,
    pub place: Place,
}

pub struct Rule {
    pub lhs: Symbol,
    pub elements: Vec<Element>,
    /// From the left side to the last element.
    pub place: Place,
    /// All that its statements name, each once. They refer to one by its index.
    pub variables: Vec<Variable>,
    pub actions: Vec<Action>,
}

pub struct Element {
    /// `e` has none.
    pub symbol: Option<Symbol>,
    pub separator: Option<Symbol>,
    pub is_optional: bool,
    pub repeats: bool,
    pub place: Place,
}

impl Element {
    pub fn is_plain(&self) -> bool {
        !self.is_optional && !self.repeats
    }
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub owner: Owner,
    /// Its first mention.
    pub place: Place,
}

#[derive(Clone, PartialEq)]
pub enum Owner {
    Local(Type),
    Position(usize),
    Ancestor(String),
}

impl std::fmt::Display for Variable {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.owner {
            Owner::Local(_) => write!(f, "{}", self.name),
            Owner::Position(position) => write!(f, "{}<{position}>", self.name),
            Owner::Ancestor(symbol) => write!(f, "{}<{symbol}>", self.name),
        }
    }
}

pub struct Action {
    pub label: Option<(usize, Moment)>,
    /// One statement, or the parts of a block or of a `for`.
    pub body: Vec<Statement>,
    pub place: Place,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Moment {
    After,
    IfEmpty,
    AfterEach,
}

#[derive(Clone)]
pub enum Statement {
    Assign(usize, Expression),
    If(Expression, Vec<Statement>, Vec<Statement>),
    Loop {
        condition: Expression,
        body: Vec<Statement>,
        tests_first: bool,
    },
    Call(Procedure, Vec<Expression>, Place),
}

#[derive(Clone, Copy)]
pub enum Procedure {
    Print,
    Write,
    Error,
}

#[derive(Clone)]
pub struct Expression {
    pub term: Term,
    pub place: Place,
    /// How deep it nests.
    pub height: usize,
}

#[derive(Clone)]
pub enum Term {
    Constant(Value),
    Variable(usize),
    Apply(Operator, Vec<Expression>),
    /// Whether a position derived nothing, which is the condition of a label with `E`.
    IsEmpty(usize),
}

impl Expression {
    pub fn leaf(term: Term, place: Place) -> Self {
        let height = 0;
        Self {
            term,
            place,
            height,
        }
    }

    pub fn apply(operator: Operator, operands: Vec<Self>, place: Place) -> Self {
        let height = operands.iter().map(|it| it.height + 1).max().unwrap_or(0);
        let term = Term::Apply(operator, operands);
        Self {
            term,
            place,
            height,
        }
    }
}
