//! What must be known of a lexer's code before its tokens are: its language, its literals, and
//! which tokens it gives a value.

use crate::code::tree::Syntax;
use crate::code::{Dialect, Kind, code_tokens, foreign_sign};
use crate::spec::yacc::literal::named_escape;
use crate::util::text::{first_char, last_char, numbered_char};
use std::ops::Range;

/// The place of each `return` and `yyemit`, and its operand.
pub fn given_operands(code: &Syntax<'_>) -> Vec<(usize, Range<usize>)> {
    // A `return` within another's operand ends with that, so no text is searched twice.
    let (mut ends, mut operands) = (vec![0; code.tokens.len()], Vec::new());
    for at in code.all() {
        match code.text(at) {
            "yyemit" => operands.push((at, code.inside(at + 1))),
            "return" => {
                let end = &mut ends[code.parent(at).map_or(0, |open| open + 1)];
                if *end <= at {
                    *end = code.expression_end(at);
                }
                operands.push((at, at + 1..*end));
            }
            _ => {}
        }
    }
    operands
}

/// Adds the names in `return NUM(v)`, and in a `return NUM` that `yylval = v` comes before.
pub(super) fn add_given_values(text: &str, names: &mut Vec<String>) {
    let code = Syntax::new(text);
    // The depth of the block in which `yylval` was set.
    let (mut depth, mut set_at, mut read) = (0usize, None, 0);
    for (keyword, operand) in &given_operands(&code) {
        for at in read..*keyword {
            match code.text(at) {
                "{" => depth += 1,
                "}" => depth = depth.saturating_sub(1),
                "yylval" => set_at = set_at.or(Some(depth)),
                _ => {}
            }
        }
        read = *keyword;
        for leaf in &code.leaves(operand.clone()) {
            let (name, end) = leading_name(&code, leaf);
            if set_at.is_some() || code.text(end) == "(" {
                names.push(name);
            }
        }
        if matches!(set_at, Some(level) if level >= depth) {
            set_at = None;
        }
    }
}

/// The last part of the path that an expression starts with, and where that ends.
fn leading_name(code: &Syntax<'_>, expression: &Range<usize>) -> (String, usize) {
    let (mut name, mut end) = (String::new(), expression.start);
    while end < expression.end {
        match code.text(end) {
            ":" => name.clear(),
            "return" => break,
            word if matches!(word, "." | "-") || code.is_word(end) => name += word,
            _ => break,
        }
        end += 1;
    }
    (name, end)
}

/// The first thing in `text` that C has and Rust has not.
pub fn sign_of_c(text: &str, dialect: Dialect) -> Option<Range<usize>> {
    if let Some(sign) = foreign_sign(text) {
        return Some(sign);
    }
    let (mut tokens, is_c) = (&code_tokens(text, dialect)[..], dialect == Dialect::CFamily);
    while let [one, two, three, ..] = tokens {
        let is_tight = one.end() + 1 == three.start;
        let is_sign = match (one.text, two.text, three.text) {
            (_, "+", "+") => one.kind == Kind::Word && is_tight,
            ("+", "+", _) => three.kind == Kind::Word && is_tight,
            (")", "return" | "BEGIN", _) => is_c || !text.contains('!'),
            ("atoi" | "atof" | "atol", "(", "yytext") => is_c || text.contains("yylval."),
            _ => false,
        };
        if is_sign {
            return Some(one.start..three.end());
        }
        tokens = &tokens[1..];
    }
    None
}

/// The character of a literal such as `'a'`, `'\n'` or `'\033'`.
pub fn character(literal: &str) -> Option<char> {
    let text = unescape(literal)?;
    let character = first_char(&text);
    (character.len_utf8() == text.len()).then_some(character)
}

/// The text of a quoted literal, in Rust or in C.
pub fn unescape(literal: &str) -> Option<String> {
    let is_quote = |c| c == '\'' || c == '"';
    if literal.len() < 2 || !is_quote(first_char(literal)) || !is_quote(last_char(literal)) {
        return None;
    }
    let (mut text, mut rest) = (String::new(), &literal[1..literal.len() - 1]);
    while let Some((before, escape)) = rest.split_once('\\') {
        let (character, length) = escaped(escape);
        text.push_str(before);
        text.push(character?);
        rest = escape.get(length..)?;
    }
    text.push_str(rest);
    Some(text)
}

/// The meaning and the length of what follows a backslash.
fn escaped(text: &str) -> (Option<char>, usize) {
    match first_char(text) {
        '0'..='7' => numbered_char(text, 0, 8, 3),
        'x' => numbered_char(text, 1, 16, 2),
        'u' if text.starts_with("u{") => {
            let (character, end) = numbered_char(text, 2, 16, 6);
            (character, end + 1)
        }
        letter => (named_escape(letter).or(Some(letter)), letter.len_utf8()),
    }
}
