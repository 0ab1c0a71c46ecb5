//! The form of the programs that stand in for actions. A recognizer holds a copy of this file.

/// What a node of a program does with its operand and its children. Each gives a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    /// The root of an action. All children but the last are the tokens that a lookup may give.
    Action,
    /// Runs the children in order, and gives the value of the last.
    Block,
    /// Pairs of a condition and a branch, and perhaps a last branch.
    If,
    /// The target of a `Goto`, among the children of a `Block`. Label 0 is the end of the action.
    Label,
    Goto,
    /// Runs the children, and gives a value that is not known.
    Unknown,
    Number,
    /// The string at an offset of `Program::strings`.
    Literal,
    /// An element of a variable, or of the string that it points to. The child is the index.
    Get,
    /// The children are the index and the value.
    Set,
    /// Its operand is the operator's first character, with `l` and `r` for the shifts.
    Binary,
    /// `*pointer`.
    Character,
    /// `strlen`.
    Length,
    /// `strncmp`, which ignores case if the operand is 1.
    Compare,
    /// `strchr`.
    Find,
    /// `tolower`, or `toupper` if the operand is 1.
    Case,
    Text,
    TextLength,
    Condition,
    TopCondition,
    AtLineStart,
    /// Whether there is a parser, and it can take the token of the operand.
    Expects,
    Begin,
    Push,
    Pop,
    Less,
    More,
    Input,
    Unput,
    SetLineStart,
    Reject,
    /// `yyemit`.
    Emit,
    Return,
    /// The code reports an error here.
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    /// A variable that starts so keeps no value from one action to the next.
    Unknown,
    Sure(i32),
    /// A number that code outside the actions may have changed.
    Likely(i32),
    /// A pointer into the match.
    InText(i32),
    /// A pointer into `Program::strings`.
    InStrings(i32),
}

/// What the spec does with a token.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Use {
    /// An action names it.
    Named,
    /// It can only come from a lookup.
    Unnamed,
    InTable,
    /// It stands for a lexical error.
    Invalid,
    /// It tells the grammar what to parse, and comes before the input.
    Start,
}

/// As a value, a token is this plus its index, which sets it apart from all characters.
pub const FIRST_TOKEN: i32 = 1 << 21;

/// What `Op::Binary` gives for two numbers.
pub fn compute(operator: u8, left: i32, right: i32) -> Option<i32> {
    match operator {
        b'+' => left.checked_add(right),
        b'-' => left.checked_sub(right),
        b'*' => left.checked_mul(right),
        b'/' => left.checked_div(right),
        b'%' => left.checked_rem(right),
        b'l' => left.checked_shl(right as u32),
        b'r' => left.checked_shr(right as u32),
        b'&' => Some(left & right),
        b'|' => Some(left | right),
        b'^' => Some(left ^ right),
        b'<' => Some((left < right).into()),
        b'>' => Some((left > right).into()),
        _ => Some((left == right).into()),
    }
}
