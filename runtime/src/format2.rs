//! The names that generated code of format 2 uses. They are not part of the public interface.
//!
//! Generated code shares a module with the user's items, which may shadow any name, so it reaches
//! even the prelude through here. It builds tables from their fields, but otherwise only calls
//! functions and methods, which leaves the runtime free to change its state. Once a release writes
//! this format the list is frozen, as [`crate::generated`] is.

// What all generated code uses.
pub use crate::fault::Fault;
pub use crate::source::{Scanned, Source};
pub use crate::{Error, ErrorKind, Errors, IntoToken, Position, Span, Status, Tree};

// Lexers.
#[cfg(feature = "std")]
pub use crate::scan::stdin;
pub use crate::scan::{
    AT_END, Automaton, Buffered, ByteOrderMark, Dfa, Emitted, FAILED, FIRST_RULE, Input, Literals,
    MAX_BACKUP, NoReader, Reader, Rejection, Scanner, Slice, Trailing, UNMATCHED, WORD_BYTES,
    Words, block_at, give, hash_word, skip_until, skip_while,
};
pub use crate::scan::{Dependence, Dependences, Journal, UNDECIDED};
pub use crate::scan::{Digits, Layout, Role};
pub use crate::{give, lex_vocabulary, with_names};

// What the lexers' macros and `oxyacc run` use. Generated code names none of these.
pub use crate::scan::{
    Cursor, FINISHED, Text, condition, give_first, print, push_input, report, restart, unput,
    unput_after,
};

// Parsers.
pub use crate::lr::{
    Lr, LrMachine, Registers,
    tables::{Matrix, Tables},
};
pub use crate::parser::action::{self, Type};
pub use crate::parser::values::{HasDefault, LacksDefault, Maybe, out_of_step, pop, take, top};
pub use crate::parser::{
    ERROR, Halt, Machine,
    control::Control,
    describe::Description,
    driver::{Driver, Parsed},
    expects::{Asked, Expects},
    lists::Lists,
    lookahead::{Lookahead, UNREAD},
    message::Names,
    stack::Stack,
    trace::Trace,
    tree_builder::TreeBuilder,
};
pub use crate::{
    assert_no_result, assert_unlike, discard, drop_tail, if_copy, moved, preset, returned, tail_or,
};

// Trees.
pub use crate::tree::tape::Tape;
pub use crate::tree::typed::{Kind, Root, SyntaxNode, SyntaxTree};

/// What accessors call, and what ends the parse of a tree.
pub mod tree {
    pub use crate::tree::plain::plain;
    pub use crate::tree::typed::{OwnsText, Recording, all, node_at, only, stored, text_of};
}

// GLR parsers.
pub use crate::lr::glr::{
    forks::Forks,
    shared::{Shared, Sharing, copy_for_merge},
};

// What only `oxyacc run` uses.
pub use crate::lr::glr::trees::{Completion, Forest};
pub use crate::{parser::Engine, position::Locator, tree::line::TokenText};

// Rust's own names.
pub use alloc::boxed::Box;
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
