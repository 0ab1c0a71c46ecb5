//! What must be known of a lexer's code before its tokens are: its language, its literals, and
//! which tokens it gives a value.

use crate::code::tree::Syntax;
use crate::code::{Dialect, Kind, code_tokens, foreign_sign};
use crate::util::hash::Map;
use crate::util::iter::{Gather, PushAll};
use std::ops::Range;

/// The place of each `return` and `yyemit`, and its operand.
pub fn given_operands(code: &Syntax<'_>) -> Vec<(usize, Range<usize>)> {
    // A `return` within another's operand ends with that, so no text is searched twice.
    let mut ends: Map<Option<usize>, usize> = Map::default();
    let operand = |at: usize| match code.text(at) {
        "yyemit" => Some((at, code.inside(at + 1))),
        "return" => {
            let end = ends.entry(code.parent(at)).or_default();
            *end = if *end > at {
                *end
            } else {
                code.expression_end(at)
            };
            Some((at, at + 1..*end))
        }
        _ => None,
    };
    code.all().filter_map(operand).collect_vec()
}

/// The names in `return NUM(v)`, and in a `return NUM` that `yylval = v` comes before.
pub fn tokens_given_values(text: &str) -> Vec<String> {
    let (code, mut names) = (Syntax::new(text), Vec::new());
    let mut operands = given_operands(&code).into_iter().peekable();
    // The depth of the block in which `yylval` was set.
    let (mut depth, mut set_at) = (0usize, None);
    for at in code.all() {
        match code.text(at) {
            "{" => depth += 1,
            "}" => depth = depth.saturating_sub(1),
            "yylval" => set_at = set_at.or(Some(depth)),
            _ => {}
        }
        let Some((_, operand)) = operands.next_if(|it| it.0 == at) else {
            continue;
        };
        for leaf in code.leaves(operand) {
            let is_in_name = |&at: &usize| match code.text(at) {
                ":" | "." | "-" => true,
                word => code.is_word(at) && word != "return",
            };
            let end = leaf.start + leaf.clone().count_while(is_in_name);
            if set_at.is_some() || code.text(end) == "(" {
                let path: String = (leaf.start..end).map(|at| code.text(at)).collect();
                names.push_all(path.rsplit(':').next().map(str::to_owned));
            }
        }
        set_at = set_at.filter(|&set_at| set_at < depth);
    }
    names
}

/// The first thing in `text` that C has and Rust has not.
pub fn sign_of_c(text: &str, dialect: Dialect) -> Option<Range<usize>> {
    foreign_sign(text).or_else(|| {
        let tokens = code_tokens(text, dialect);
        let found = tokens
            .windows(3)
            .find(|it| match [it[0].text, it[1].text, it[2].text] {
                [_, "+", "+"] => it[0].kind == Kind::Word && it[0].end() + 1 == it[2].start,
                ["+", "+", _] => it[2].kind == Kind::Word && it[0].end() + 1 == it[2].start,
                [")", "return" | "BEGIN", _] => !text.contains('!') || dialect == Dialect::CFamily,
                ["atoi" | "atof" | "atol", "(", "yytext"] => {
                    dialect == Dialect::CFamily || text.contains("yylval.")
                }
                _ => false,
            })?;
        Some(found[0].start..found[2].end())
    })
}

/// The character of a literal such as `'a'`, `'\n'` or `'\033'`.
pub fn character(literal: &str) -> Option<char> {
    let text = unescape(literal)?;
    let mut characters = text.chars();
    characters.next().filter(|_| characters.next().is_none())
}

/// The text of a quoted literal, in Rust or in C.
pub fn unescape(literal: &str) -> Option<String> {
    let mut rest = literal
        .strip_prefix(['\'', '"'])?
        .strip_suffix(['\'', '"'])?;
    let mut text = String::new();
    while let Some((before, escape)) = rest.split_once('\\') {
        let number = |skipped: usize, radix: u32, most: usize| {
            let digits = escape[skipped..]
                .chars()
                .take(most)
                .take_while(|c| c.is_digit(radix));
            let end = skipped + digits.count();
            Some((
                char::from_u32(u32::from_str_radix(&escape[skipped..end], radix).ok()?)?,
                end,
            ))
        };
        let (character, length) = match escape.chars().next()? {
            '0'..='7' => number(0, 8, 3)?,
            'x' => number(1, 16, 2)?,
            'u' if escape.starts_with("u{") => number(2, 16, 6).map(|(c, end)| (c, end + 1))?,
            letter => match "abfnrtv".find(letter) {
                Some(index) => (b"\x07\x08\x0c\n\r\t\x0b"[index].into(), 1),
                None => (letter, letter.len_utf8()),
            },
        };
        text.push_str(before);
        text.push(character);
        rest = escape.get(length..)?;
    }
    Some(text + rest)
}
