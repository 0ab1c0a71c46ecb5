//! Finds `$1`, `$$`, `$<T>name`, `@2` and their kin in the code of an action.
//!
//! They are no Rust, so they are found among the tokens before the code is read as a tree. The one
//! doubt is `@`, which Rust has in patterns: after a name, it is taken to bind that name.

use crate::code::{Dialect, Kind, Token, Tokens};
use crate::util::hash::Set;
use std::ops::Range;

/// After any other word, `@` binds that word in a pattern.
const BEFORE_EXPRESSION: [&str; 9] = [
    "break", "else", "if", "in", "let", "match", "mut", "return", "while",
];

#[derive(Debug, PartialEq, Eq)]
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
    let (mut tokens, mut previous) = (Tokens::new(code, 0, dialect), None::<Token<'_>>);
    while let Some(token) = tokens.next().filter(|it| it.start <= last) {
        macros.pass(token.text);
        let binds = || {
            dialect == Dialect::Rust
                && previous.is_some_and(|it| {
                    it.kind == Kind::Word && !BEFORE_EXPRESSION.contains(&it.text)
                })
        };
        let sign = code.as_bytes()[token.start];
        if sign == b'$' || sign == b'@' && !binds() {
            let mention = read(code, token.start);
            let is_stray_at = mention.is_span && mention.what == Mentioned::Nothing;
            if !is_stray_at && !macros.claim(&mention, &code[mention.range.end..]) {
                tokens = Tokens::new(code, mention.range.end, dialect);
                found.push(mention);
            }
        }
        if token.kind != Kind::Comment {
            previous = Some(token);
        }
    }
    found
}

#[derive(Default)]
struct Macros<'a> {
    /// The depth of brackets within a `macro_rules!`.
    depth: Option<usize>,
    variables: Set<&'a str>,
}

impl<'a> Macros<'a> {
    fn pass(&mut self, token: &str) {
        self.depth = match (token, self.depth) {
            (_, None) => (token == "macro_rules").then_some(0),
            ("(" | "[" | "{", Some(depth)) => Some(depth + 1),
            (")" | "]" | "}", Some(depth)) => Some(depth.saturating_sub(1)).filter(|&it| it > 0),
            (_, depth) => depth,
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
                let kind = after.trim_start().strip_prefix(':').map(str::trim_start);
                if kind.is_some_and(|kind| FRAGMENTS.split(' ').any(|it| kind.starts_with(it))) {
                    self.variables.insert(name);
                }
                name == "crate" || self.variables.contains(name)
            }
            what => what == Mentioned::Nothing,
        }
    }
}

fn read(code: &str, start: usize) -> Mention<'_> {
    let is_span = code[start..].starts_with('@');
    let tag = (!is_span).then(|| tag_at(code, start + 1)).flatten();
    let at = tag.as_ref().map_or(start + 1, |tag| tag.end + 1);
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

fn tag_at(code: &str, start: usize) -> Option<Range<usize>> {
    let (bytes, mut depth) = (code.as_bytes(), 0);
    for at in start..bytes.len() {
        match bytes[at] {
            b'<' => depth += 1,
            b'>' if bytes[at - 1] == b'-' => {}
            b'>' if depth == 1 => return Some(start + 1..at),
            b'>' => depth -= 1,
            b'\n' | b'$' => return None,
            _ => {}
        }
        if depth <= 0 {
            return None;
        }
    }
    None
}

fn subject(text: &str) -> Option<(Mentioned<'_>, usize)> {
    let end_of = |from: usize, belongs: fn(char) -> bool| {
        text.len() - text[from..].trim_start_matches(belongs).len()
    };
    match text.as_bytes() {
        [b'$', ..] => Some((Mentioned::Own, 1)),
        [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] => {
            let end = end_of(1, |it| it.is_ascii_digit());
            let number = text[..end].parse().unwrap_or(i32::MAX);
            Some((Mentioned::Number(number), end))
        }
        [b'[', ..] => {
            let end = end_of(1, |it| {
                it.is_alphanumeric() || matches!(it, '_' | '.' | '-')
            });
            (end > 1 && text[end..].starts_with(']'))
                .then(|| (Mentioned::Name(&text[1..end]), end + 1))
        }
        _ => {
            let end = end_of(0, |it| it.is_alphanumeric() || it == '_');
            (end > 0).then(|| (Mentioned::Name(&text[..end]), end))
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
