//! What reducing a rule does with values and spans.
//!
//! Mid-rule actions, `$0`, inherited attributes, `%inline` and the list operators all come down to
//! calls of actions with arguments from the parser's stack, so no back end knows of them.

use crate::RuleId;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::index::index_type;
use oxyacc_syntax::vocabulary::TypeId;
use std::ops::Range;

index_type!(ActionId, #[inline]);

#[derive(Clone, Default)]
pub struct Semantics {
    /// The value types of the symbols on the stack just below the rule's own, the nearest last, as
    /// far down as an argument reaches. They have the positions `-context.len()..0`.
    pub context: Vec<Option<TypeId>>,
    /// Run in order. There is more than one only with `%inline`.
    pub calls: Vec<Call>,
    /// The value of the left-hand side. Values that nothing takes are dropped.
    pub result: Operand,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Operand {
    /// The value of a right-hand symbol, from 0.
    Symbol(usize),
    /// The result of an earlier call of this rule.
    Call(usize),
    /// `()`, or in an untyped grammar the default of the value type.
    #[default]
    Default,
}

#[derive(Clone)]
pub struct Call {
    pub action: ActionId,
    /// One for each of the action's parameters.
    pub arguments: Vec<Argument>,
    /// The positions that `@$` covers, and where an error of `?` is reported.
    pub covers: Range<isize>,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Argument {
    Take(Operand),
    /// The value at a negative position, which stays on the stack.
    Borrow(isize),
    /// The span of these positions. Position 0 is the first right-hand symbol.
    Span(Range<isize>),
}

/// The code of an action, as a function of its parameters.
#[derive(Clone, Default)]
pub struct Action {
    pub parameters: Vec<Parameter>,
    /// For each parameter, how the code first writes it, without a tag: `$1`, `$left` or `@2`.
    pub spellings: Vec<String>,
    pub result: Option<TypeId>,
    /// The code between the braces, line for line.
    pub pieces: Vec<Piece>,
    /// The parameter that holds `$1`, if it is owned and has the result's type. It is there even
    /// if the code does not name it, because an action that sets no value leaves `$1`.
    pub first_value: Option<usize>,
    /// Where the code starts. For code that the generator supplies, the construct that asked for it.
    pub place: Place,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    /// `None` is `()`.
    Owned(Option<TypeId>),
    Borrowed(TypeId),
    Span,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Piece {
    Text(String),
    /// `$n`, `$name`, `@n` or `@name`. All mentions of one value share one parameter.
    Parameter(usize),
    /// `$$`.
    Result,
    /// `@$`.
    ResultSpan,
}

/// The words by which an action sets the lexer's start condition.
pub const SWITCHING_WORDS: [&str; 3] = ["BEGIN", "yy_push_state", "yy_pop_state"];

/// One use of such a word.
#[derive(Clone)]
pub struct Switch {
    /// `None` in `%initial-action`.
    pub rule: Option<RuleId>,
    pub word: &'static str,
    pub condition: Option<usize>,
    /// Whether the action always makes it, and to that condition.
    pub is_certain: bool,
    pub place: Place,
}
