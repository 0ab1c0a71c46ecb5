//! What generated lexers run on.
//!
//! A match is first tried by fast code, direct or table-driven, that sees a *window* on the input.
//! Whatever is rare (the end of the window, a long way to back up, an error that waits) makes it
//! give up, and [`Scanner::search`] decides. To get attention, the rare cases empty the window, so
//! they cost the common path no test.

mod access;
mod actions;
mod automaton;
mod blocks;
mod buffered;
mod contextual;
mod digits;
mod errors;
mod input;
mod journal;
mod layout;
mod mark;
mod output;
#[cfg(feature = "std")]
mod program;
mod returned;
mod scanner;
mod search;
mod text;
mod vocabulary;
mod words;

pub use crate::wide::{block_at, skip_until, skip_while};
pub use access::Rejection;
pub use actions::{condition, push_input, report, restart, unput, unput_after};
pub use automaton::{AT_END, Automaton, FAILED, FINISHED, FIRST_RULE, MAX_BACKUP, UNMATCHED};
pub use automaton::{Dfa, Trailing};
pub use blocks::Role;
pub use buffered::{Buffered, NoReader, Reader};
pub(crate) use contextual::Refused;
pub use contextual::{Dependence, Dependences, UNDECIDED};
pub use digits::Digits;
pub use input::{Input, Slice};
pub use journal::Journal;
pub(crate) use layout::Fed;
pub use layout::{Layout, LayoutAt};
pub use mark::ByteOrderMark;
pub use output::print;
#[cfg(feature = "std")]
pub use program::{end_program, start_program, stdin};
pub use returned::{Literals, Returned, give};
pub use scanner::{Cursor, Scanner};
pub use text::{Piece, Text};
pub use vocabulary::{Emitted, give_first};
pub use words::{WORD_BYTES, Words, hash_word};
