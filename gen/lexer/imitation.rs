//! Where an action's code is dropped, its pattern can do some of that code's work.

use super::Trailing;
use super::automata::{Pattern, can_hold};
use super::effects::{Kept, Way};
use regex_syntax::hir::Hir;

/// What actions commonly read with `input()`: an opening, and the whole.
const READ_BY_HAND: [(&str, &str); 6] = [
    (r"/\*", r"/\*(?:[^*]|\*+[^*/])*\*+/"),
    ("//", "//.*"),
    ("#", "#.*"),
    ("\"", r#""(?:[^"\\]|\\(?s:.))*""#),
    ("'", r"'(?:[^'\\]|\\(?s:.))*'"),
    ("[\"']", r#""(?:[^"\\]|\\(?s:.))*"|'(?:[^'\\]|\\(?s:.))*'"#),
];

/// The whole comment or string, if `head` is the opening of one.
pub fn whole_lexeme(head: &Hir, bytes: bool) -> Option<Hir> {
    let mut builder = regex_syntax::ParserBuilder::new();
    builder.unicode(!bytes).utf8(!bytes);
    let parse = |pattern| builder.build().parse(pattern).ok();
    let (_, whole) = READ_BY_HAND
        .iter()
        .find(|(opening, _)| parse(opening).as_ref() == Some(head))?;
    parse(whole)
}

/// Trailing context that gives back what the way's `yyless` does, if that is safe on every match.
pub fn shortened(pattern: &Pattern, way: &Way, bytes: bool) -> Option<Trailing> {
    let shortest = pattern.head.properties().minimum_len()?;
    let cuts_anywhere = bytes || !can_hold(&pattern.head, 0x80, 0xff);
    let may_be_empty = !way.effect.switches.is_empty();
    match way.kept? {
        Kept::First(0) => may_be_empty.then_some(Trailing::HeadBytes(0)),
        Kept::First(count) => {
            (cuts_anywhere && count <= shortest).then_some(Trailing::HeadBytes(count))
        }
        Kept::AllButLast(count) => {
            let fits = count < shortest || count == shortest && may_be_empty;
            (cuts_anywhere && fits && pattern.tail.is_none()).then_some(Trailing::TailBytes(count))
        }
    }
}
