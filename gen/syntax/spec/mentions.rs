//! Finds `$1`, `$$`, `$<T>name`, `@2` and their kin in the code of an action.
//!
//! They are no Rust, so they are found among the tokens before the code is read as a tree. The one
//! doubt is `@`, which Rust has in patterns: after a name, it is taken to bind that name.

use crate::code::{Dialect, Kind, Token, Tokens};
use crate::util::hash::Set;
use crate::util::text::{closing_angle, is_among, run_length};
use std::ops::Range;

/// After any other word, `@` binds that word in a pattern.
const BEFORE_EXPRESSION: &str = "break else if in let match mut return while";

pub struct Mention<'a> {
    pub what: Mentioned<'a>,
    /// With `@`, not `$`.
    pub is_span: bool,
    /// What stands between `<` and `>`.
    pub tag: Option<Range<usize>>,
    pub range: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mentioned<'a> {
    Own,
    Number(i32),
    Name(&'a str),
    /// A stray `$`.
    Nothing,
}

/// Leaves out strings, comments, the variables of a `macro_rules!` and the `@` of a pattern.
pub fn find(code: &str, dialect: Dialect) -> Vec<Mention<'_>> {
    let mut found = Vec::new();
    let Some(last) = code.rfind('$').max(code.rfind('@')) else {
        return found;
    };
    let mut macros = Macros::default();
    // `word` is the token before, if that is a word.
    let (mut tokens, mut word) = (Tokens::new(code, 0, dialect), None);
    while let Some(token) = tokens.next()
        && token.start <= last
    {
        macros.pass(&token);
        let is_sign = match (code.as_bytes()[token.start], word) {
            (b'@', Some(word)) if dialect == Dialect::Rust => is_among(BEFORE_EXPRESSION, word),
            (sign, _) => sign == b'$' || sign == b'@',
        };
        if is_sign {
            let mention = read(code, token.start);
            let is_stray_at = mention.is_span && matches!(mention.what, Mentioned::Nothing);
            if !is_stray_at && !macros.claim(&mention, &code[mention.range.end..]) {
                tokens = Tokens::new(code, mention.range.end, dialect);
                found.push(mention);
            }
        }
        if token.kind != Kind::Comment {
            word = (token.kind == Kind::Word).then_some(token.text);
        }
    }
    found
}

#[derive(Default)]
struct Macros<'a> {
    /// The depth of brackets within a `macro_rules!`.
    depth: Option<i32>,
    variables: Set<&'a str>,
}

impl<'a> Macros<'a> {
    fn pass(&mut self, token: &Token<'_>) {
        self.depth = match self.depth {
            None => (token.text == "macro_rules").then_some(0),
            Some(0 | 1) if token.nesting() < 0 => None,
            Some(depth) => Some(depth + token.nesting()),
        };
    }

    /// Whether the mention is the macro's own business.
    fn claim(&mut self, mention: &Mention<'a>, after: &str) -> bool {
        const FRAGMENTS: &str =
            "block expr ident item lifetime literal meta pat path stmt tt ty vis";
        match mention.what {
            // By custom, `@name` marks a macro's internal rules.
            Mentioned::Name(_) if mention.is_span => self.depth.is_some(),
            _ if self.depth.is_none() => false,
            Mentioned::Name(name) => {
                if let Some(kind) = after.trim_start().strip_prefix(':')
                    && FRAGMENTS
                        .split(' ')
                        .any(|it| kind.trim_start().starts_with(it))
                {
                    self.variables.insert(name);
                }
                name == "crate" || self.variables.contains(name)
            }
            what => matches!(what, Mentioned::Nothing),
        }
    }
}

fn read(code: &str, start: usize) -> Mention<'_> {
    let is_span = code[start..].starts_with('@');
    let (mut tag, mut at) = (None, start + 1);
    if code[start..].starts_with("$<")
        && let Some(end) = closing_angle(code, at, |it| matches!(it[0], b'\n' | b'$'))
    {
        (tag, at) = (Some(at + 1..end), end + 1);
    }
    let (what, end) = match subject(&code[at..]) {
        Some((what, length)) => (what, at + length),
        None => (Mentioned::Nothing, start + 1),
    };
    Mention {
        what,
        is_span,
        tag,
        range: start..end,
    }
}

fn subject(text: &str) -> Option<(Mentioned<'_>, usize)> {
    match text.as_bytes() {
        [b'$', ..] => Some((Mentioned::Own, 1)),
        [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] => {
            let end = 1 + run_length(&text[1..], |it| it.is_ascii_digit());
            let number = text[..end].parse().unwrap_or(i32::MAX);
            Some((Mentioned::Number(number), end))
        }
        [b'[', ..] => {
            let end = 1 + run_length(&text[1..], |it| it.is_alphanumeric() || "_.-".contains(it));
            (end > 1 && text[end..].starts_with(']'))
                .then_some((Mentioned::Name(&text[1..end]), end + 1))
        }
        _ => {
            let end = run_length(text, |it| it.is_alphanumeric() || it == '_');
            (end > 0).then_some((Mentioned::Name(&text[..end]), end))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_belongs_to_the_grammar_is_found() {
        for (code, wanted) in [
            ("$$=$1.0+$-2-$a.b-$[c.d];@$;@3", "$$ $1 $-2 $a $[c.d] @$ @3"),
            ("$<Vec<fn()->u8>>$ = $<t>x", "$<Vec<fn()->u8>>$ $<t>x"),
            ("\"$1\" '$' r#\"\"$2\"# /* /* */ $3 */ $4 // $5", "$4"),
            (
                "match $1 { n @ 1..=2 | m@3 | k @Some(_) => return @2 }",
                "$1 @2",
            ),
            (
                "macro_rules! m { (@go $($x:expr),*) => { $($crate::f($x, $1, $y);)* } } m!($x)",
                "$1 $y $x",
            ),
        ] {
            let found = find(code, Dialect::Rust).into_iter();
            let found: Vec<&str> = found.map(|it| &code[it.range]).collect();
            assert_eq!(found.join(" "), wanted);
        }
    }
}
