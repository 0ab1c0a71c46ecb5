//! What all parsing algorithms share: the traits between generated code and an engine, the
//! driver behind the generated `Parser`, recovery, and the wording of syntax errors.
//!
//! Symbols, rules and states are plain `usize` in these traits, because code of format 1 implements
//! them so.

pub mod action;
pub mod control;
pub mod describe;
pub mod driver;
pub mod expects;
mod holes;
pub mod lists;
pub mod log;
pub mod lookahead;
pub(crate) mod loop_guard;
pub mod message;
pub(crate) mod recovery;
pub(crate) mod repair;
pub(crate) mod simulate;
pub mod stack;
pub mod trace;
pub mod tree_builder;
pub mod values;
mod whole;

use crate::source::{Scanned, Source};
use crate::tree::tape::Tape;
use crate::{Span, fault::Fault};
use control::Control;
use core::ops::Range;
use log::Log;

/// The kind of the end of input. Kinds are Bison's symbol numbers: tokens, then nonterminals.
pub const END: usize = 0;
/// The kind of the `error` token.
pub const ERROR: usize = 1;
/// The kind of a lexical error.
pub const UNDEFINED: usize = 2;

/// The values of one parse, and the actions on them.
pub trait Machine: Sized {
    /// The generated `Token`.
    type Token;

    /// Whether an action needs spans. If not, the engine keeps none.
    const TRACKS_SPANS: bool;

    /// Whether an action reads the lookahead, and so needs [`Self::swap_lookahead`].
    const READS_LOOKAHEAD: bool = false;

    /// Whether it builds a typed tree, which recovery has to keep whole.
    const KEEPS_WHOLE: bool = false;

    /// For the interpreter, which learns only as it runs whether [`Self::KEEPS_WHOLE`] applies.
    #[inline(always)]
    fn keeps_whole(&self) -> bool {
        Self::KEEPS_WHOLE
    }

    /// Whether a parse leaves no trace but its typed tree, so that tokens can be parsed again.
    fn can_rewind(&self) -> bool {
        false
    }

    /// The names of the tokens.
    fn names(&self) -> message::Names<'_>;

    /// What `%describe` says, with outer nonterminals first.
    fn descriptions(&self) -> &[describe::Description<'_>] {
        &[]
    }

    /// The symbol number of a token.
    fn kind(token: &Self::Token) -> usize;

    /// Whether `%trivia` names the token of this kind.
    #[inline(always)]
    fn is_trivia(_kind: usize) -> bool {
        false
    }

    /// If this is trivia, gives it to the tree, and the source has to read on.
    #[inline(always)]
    fn takes_trivia(&mut self, scanned: &Scanned<Self::Token>, span: Span) -> bool {
        match scanned {
            Scanned::Token(token) if Self::is_trivia(Self::kind(token)) => {
                if let Some(tape) = self.tape() {
                    tape.trivia(Self::kind(token), span);
                }
                true
            }
            _ => false,
        }
    }

    /// The tree in the making, if there is one.
    #[inline(always)]
    fn tape(&mut self) -> Option<&mut Tape> {
        None
    }

    /// Runs `%initial-action`.
    #[inline(always)]
    fn start(&mut self, _: &mut Control) -> Result<(), Fault> {
        Ok(())
    }

    /// Pushes a token's value. The end of input and `error` come without a token.
    fn shift(&mut self, kind: usize, token: Option<Self::Token>, span: Span);

    /// Lends the lookahead to the actions before a reduction, and takes it back after. `kind` may
    /// be [`lookahead::UNREAD`], and `span` is that of the last token read.
    #[inline(always)]
    fn swap_lookahead(&mut self, _kind: usize, _token: &mut Option<Self::Token>, _span: Span) {}

    /// Recovery pops the top symbol, whose kind is `symbol`.
    fn discard(&mut self, symbol: usize);

    /// Recovery drops a token, or text that is none.
    #[inline(always)]
    fn skip(&mut self, _kind: usize, _span: Span) {}

    /// A rule was reduced. Only trees and traces listen.
    #[inline(always)]
    fn reduced(&mut self, _rule: usize) {}

    /// An action failed, after taking the values of the top `length` symbols.
    #[inline(always)]
    fn abandon(&mut self, _length: usize) {}

    /// The parse was accepted, and the input ends at `end`.
    #[inline(always)]
    fn accept(&mut self, _end: usize) {}

    /// The token of the next shift is one that recovery made up.
    fn make_up(&mut self) {}

    /// A token for a repair to insert, if its value has a default.
    fn invent(&self, _kind: usize) -> Option<Self::Token> {
        None
    }

    /// The smallest parse of a start symbol: tokens to shift, and rules, numbered after the tokens.
    fn shortest_parse(&self, _start: usize) -> &[u32] {
        &[]
    }

    /// How many symbols under its own a rule's action reaches, then its left and right sides. This
    /// and the next two are for `holes`, and only a machine with values needs them.
    fn rule_symbols(&self, _rule: usize) -> &'static [u32] {
        &[]
    }

    /// Whether a symbol has a value.
    fn has_value(&self, _symbol: usize) -> bool {
        false
    }

    /// Drops the value of the top symbol, which stays in the tree.
    fn drop_value(&mut self, _symbol: usize) {}
}

/// Everything of a parse but its engine.
pub struct Context<'a, M, S> {
    pub(crate) machine: &'a mut M,
    pub(crate) source: &'a mut S,
    pub(crate) control: &'a mut Control,
    pub(crate) history: &'a mut recovery::History,
    pub(crate) log: Log<'a>,
}

impl<M: Machine, S: Source<M, M::Token>> Context<'_, M, S> {
    /// Passes on `BEGIN` to the source, and reports the errors up to `offset` that it has got past.
    pub(crate) fn attend_source(&mut self, offset: usize) {
        self.source.switch(self.control);
        while let Some(error) = self.source.take_report(offset) {
            self.log.report(error);
        }
    }
}

/// A parsing algorithm, with the state of one parse.
pub trait Engine<M: Machine> {
    /// A parse of the start symbol with this index.
    fn new(machine: &M, start: usize) -> Self;

    /// Parses, with recovery, until the parse ends or the source is waiting.
    fn run(&mut self, cx: &mut Context<M, impl Source<M, M::Token>>) -> Outcome;

    /// Whether a token of this kind could come next. Asked only before a run and while waiting.
    fn accepts(&self, machine: &M, kind: usize) -> bool;
}

/// How [`Engine::run`] ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// For the next pushed token.
    Waiting,
    /// The start symbol's value is on top of its stack.
    Accepted,
    /// For good.
    Failed,
}

/// Why an engine's inner loop stopped.
#[derive(Debug)]
pub enum Halt {
    /// The start symbol and the end of input were seen.
    Accept,
    /// The lookahead has no action.
    Unexpected,
    /// A lexical error has just been read, and is the lookahead.
    LexicalError,
    /// An action failed. It had a rule of this length, and covers these positions of it.
    Failed(Fault, usize, Range<isize>),
    /// An action left a request in the [`Control`].
    Interrupted,
    /// The source is waiting.
    Waiting,
    /// The stack is at its limit.
    TooDeep,
    /// The tables run for ever without taking a token.
    Looping,
}

/// A large function that only some parsers call, for use in a `const` block. rustc looks through all
/// that an `if` mentions even when its condition is a false constant, and every user would wait for that.
pub(crate) const fn only_if<F: Copy>(is_called: bool, function: F) -> Option<F> {
    if is_called { Some(function) } else { None }
}

/// Adds a value to a hash, by which stacks are compared.
pub(crate) fn mix(hash: u64, value: usize) -> u64 {
    let product = (hash ^ value as u64)
        .wrapping_add(0x632b_e59b_d9b4_e019)
        .wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ (product >> 29)
}
