//! Where an action's code is dropped, its pattern can do some of that code's work.
//!
//! A constant `yyless` becomes trailing context, and a rule that always says `REJECT` is left out. A rule
//! that opens a comment or a string, and reads the rest with `input()`, matches the whole of it.

use super::Guesses;
use super::likeliest::{Behaviour, Kept};
use oxyacc_lexer::{Effect, Pattern, Patterns, Trailing};
use regex_syntax::hir::{Class, Hir, HirKind};

/// What actions commonly read with `input()`: an opening, and the whole.
const READ_BY_HAND: [(&str, &str); 6] = [
    (r"/\*", r"/\*(?:[^*]|\*+[^*/])*\*+/"),
    ("//", "//.*"),
    ("#", "#.*"),
    ("\"", r#""(?:[^"\\]|\\(?s:.))*""#),
    ("'", r"'(?:[^'\\]|\\(?s:.))*'"),
    ("[\"']", r#""(?:[^"\\]|\\(?s:.))*"|'(?:[^'\\]|\\(?s:.))*'"#),
];

impl Guesses {
    /// Changes the patterns to do what they can, and gives the effects that do the rest.
    pub fn replace_code(&self, patterns: &mut Patterns<'_>) -> Vec<Effect> {
        let bytes = patterns.model.options.bytes;
        for pattern in patterns.rules.iter_mut().filter(|it| it.keyword.is_none()) {
            let guess = &self.0[pattern.action];
            if guess.reads_on
                && pattern.tail.is_none()
                && let Some(whole) = whole_lexeme(&pattern.head, bytes)
            {
                pattern.head = whole;
            }
            pattern.always_rejects = guess.likeliest.rejects;
            pattern.cut = shortened(pattern, &guess.likeliest, bytes);
        }
        self.0
            .iter()
            .map(|it| it.likeliest.effect.clone())
            .collect()
    }
}

/// The whole comment or string, if `head` is the opening of one.
fn whole_lexeme(head: &Hir, bytes: bool) -> Option<Hir> {
    let mut builder = regex_syntax::ParserBuilder::new();
    builder.unicode(!bytes).utf8(!bytes);
    let parse = |pattern| builder.build().parse(pattern).ok();
    let (_, whole) = READ_BY_HAND
        .iter()
        .find(|(opening, _)| parse(opening).as_ref() == Some(head))?;
    parse(whole)
}

/// Trailing context that gives back what a `yyless` does, if that is safe on every match.
fn shortened(pattern: &Pattern, behaviour: &Behaviour, bytes: bool) -> Option<Trailing> {
    let shortest = pattern.head.properties().minimum_len()?;
    let cuts_anywhere = bytes || is_ascii(&pattern.head);
    let may_be_empty = !behaviour.effect.switches.is_empty();
    match behaviour.kept? {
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

fn is_ascii(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Literal(literal) => literal.0.is_ascii(),
        HirKind::Class(Class::Bytes(class)) => class.is_ascii(),
        HirKind::Class(Class::Unicode(class)) => class.is_ascii(),
        kind => kind.subs().iter().all(is_ascii),
    }
}
