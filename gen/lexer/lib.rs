//! From the syntax of a `.l` file to the checked [`Lexer`] and its minimal DFA.
//!
//! The passes are [`model::Model::new`], which resolves names; [`link`], which does the same
//! for Rust actions once the tokens are known; [`Patterns::new`], which lowers patterns to Hir; and
//! [`build`]. Nothing here guesses what code does, and nothing sees the grammar's rules.

pub mod actions;
mod automata;
mod check;
mod contextual;
pub mod dfa;
mod hidden;
pub mod hir;
mod keywords;
mod link;
mod lower;
mod minimize;
pub mod model;
mod nfa;
mod rerun;
mod returned;
mod subsets;
mod tokens;
mod utf8;

pub use automata::{Pattern, Patterns};
pub use check::build;
pub use contextual::{Fallback, Gives};
use dfa::Dfa;
pub use keywords::keywords;
pub use link::link;
pub use minimize::minimize;
pub use model::Condition;
use model::options::Options;
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::index::index_type;
use oxyacc_syntax::vocabulary::SymbolId;
pub use rerun::Rerun;
pub use returned::Returns;
pub use tokens::Tokens;

index_type!(LexRuleId, #[inline]);
index_type!(LexActionId, #[inline]);
index_type!(
    /// `INITIAL` is 0.
    ConditionId,
    #[inline]
);

#[derive(Default)]
pub struct Lexer {
    pub options: Options,
    pub conditions: Vec<Condition>,
    /// In order of priority. Neither `<<EOF>>` nor the default rule is among them.
    pub rules: Vec<Rule>,
    pub actions: Vec<Action>,
    /// Has two starts for each condition: `2 * c` within a line, `2 * c + 1` at the start of one.
    pub dfa: Dfa,
    /// `%{ %}`, `%top`, indented code of the first section, and the third section.
    pub items: Vec<Code>,
    /// Code at the head of the rules section.
    pub entry_code: Vec<Code>,
    /// Runs before each action (`YY_USER_ACTION`).
    pub user_action: Option<Code>,
    /// The tokens that it can return, if that can be told.
    pub returned: Option<BitSet>,
    /// For each action, the one token that it gives, if that is known. Only messages use this.
    pub usual_tokens: Vec<Option<SymbolId>>,
    /// What the rules of `%contextual` tokens give way to. Only messages use this.
    pub fallbacks: Vec<Fallback>,
    pub statistics: Statistics,
    /// Under `--no-actions`, the items that run what is kept of the actions. They ask the parser.
    pub machine: String,
    /// For a C lexer, whose default rule echoes: a blank that no rule matches is skipped, and so is
    /// any character outside `INITIAL`.
    pub skips_unmatched: bool,
}

/// The sizes of the automata, without the dead state.
#[derive(Clone, Copy, Default)]
pub struct Statistics {
    pub nfa_states: usize,
    pub dfa_states: usize,
    pub minimal_states: usize,
}

pub struct Rule {
    /// Rules joined by `|` share one.
    pub action: LexActionId,
    pub trailing: Option<Trailing>,
    /// Whether all that it matches can be trailing context.
    pub can_be_empty: bool,
    /// Its token, if that is `%contextual`.
    pub contextual: Option<SymbolId>,
    pub rerun: Rerun,
    /// The pattern.
    pub place: Place,
}

/// How to find the end of the head, once the DFA has matched a head and its trailing context.
pub enum Trailing {
    HeadBytes(usize),
    TailBytes(usize),
    /// The head is the longest prefix that `head` accepts and whose rest `reversed_tail` accepts,
    /// read backwards.
    Variable {
        head: Dfa,
        reversed_tail: Dfa,
    },
}

pub struct Action {
    pub body: Body,
    pub place: Place,
}

pub enum Body {
    /// As written, with its braces if it has any.
    Code(Code),
    /// For a rule that the generator added, and for every rule under `--no-actions`.
    Effect(Effect),
}

impl Action {
    pub fn code(&self) -> Option<&Code> {
        match &self.body {
            Body::Code(code) => Some(code),
            Body::Effect(_) => None,
        }
    }

    pub fn effect(&self) -> Option<&Effect> {
        match &self.body {
            Body::Code(_) => None,
            Body::Effect(effect) => Some(effect),
        }
    }
}

#[derive(Clone, Default, PartialEq)]
pub struct Effect {
    pub switches: Vec<Switch>,
    pub outcome: Outcome,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Switch {
    Begin(ConditionId),
    Push(ConditionId),
    Pop,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Outcome {
    #[default]
    Skip,
    /// [`SymbolId::END`] for `yyterminate()`, and [`SymbolId::ERROR`] for `YYerror`.
    Token(SymbolId),
    /// The literal token that is spelled as the matched text.
    Literal,
}
