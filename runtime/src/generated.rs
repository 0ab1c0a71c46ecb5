//! The names that generated code of format 1 uses. They are not part of the public interface.
//!
//! This module is frozen. Users have checked in code of format 1, which names this path, these
//! items, their methods and their public fields, so none of them may change, and nothing is added.
//! The generator now writes format 2, whose names are in [`crate::format2`].

pub use crate::fault::{Cause, Fault};
pub use crate::lr::{
    Lr, LrMachine, Registers,
    tables::{Entry, Matrix, Tables},
};
pub use crate::parser::values::{
    HasDefault, LacksDefault, Maybe, ValueOrNothing, held, out_of_step, pop, take, top,
};
pub use crate::parser::{
    END, ERROR, Engine, Halt, Machine, Outcome, UNDEFINED,
    control::Control,
    driver::{Driver, Parsed},
    lookahead::{Lookahead, UNREAD},
    message::Names,
    stack::Stack,
    trace::Trace,
    tree_builder::TreeBuilder,
};
pub use crate::position::Locator;
pub use crate::scan::{
    AT_END, Automaton, Buffered, Cursor, Dfa, FAILED, FINISHED, FIRST_RULE, Input, Literals,
    MAX_BACKUP, NoReader, Piece, Reader, Returned, Scanner, Slice, Text, Trailing, UNMATCHED,
    WORD_BYTES, Words, block_at, condition, give, hash_word, print, push_input, report, restart,
    skip_until, skip_while, unput,
};
#[cfg(feature = "std")]
pub use crate::scan::{end_program, start_program, stdin};
pub use crate::source::{Scanned, Source, TokenIterator};
pub use crate::{Error, ErrorKind, Errors, IntoToken, Position, Span};
pub use crate::{Status, Tree};
pub use alloc::boxed::Box;
pub use alloc::string::{String, ToString};
pub use alloc::vec::Vec;
pub use core::marker::PhantomData;
pub use core::option::Option::{self, None, Some};
pub use core::prelude::v1::{
    AsRef, Clone, Default, FnMut, Into, IntoIterator, Iterator, PartialEq, Sized,
};
pub use core::result::Result::{self, Err, Ok};
pub use core::{fmt, mem};

/// The LL(1) engine and recursive descent.
pub mod top_down {
    pub use crate::top_down::descent::Descent;
    pub use crate::top_down::tables::{BLANK, Choice, Item, Rule, Tables};
    pub use crate::top_down::{Caller, Step, TopDown, TopDownMachine};
}
