//! Tells from an action's text whether it ends in a value.

use super::action::text_at;
use oxyacc_syntax::code::{Token, closing_bracket};

const PRINTING_MACROS: [&str; 7] = [
    "print",
    "println",
    "eprint",
    "eprintln",
    "assert",
    "assert_eq",
    "assert_ne",
];
const FORMATTING_MACROS: [&str; 4] = ["format", "write", "writeln", "panic"];
const DIVERGING: [&str; 9] = [
    "panic",
    "todo",
    "unreachable",
    "unimplemented",
    "return",
    "YYERROR",
    "YYABORT",
    "YYACCEPT",
    "exit",
];
/// Calls whose result takes its type from where it goes.
const INFERRING: [&str; 9] = [
    "parse",
    "into",
    "try_into",
    "default",
    "sum",
    "product",
    "collect",
    "from_str",
    "from_iter",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// It ends in a statement.
    Nothing,
    /// It ends in an expression that has to be told its type.
    Value,
    /// Only rustc can tell whether its last expression is `()`.
    Unknown,
}

impl Ending {
    pub fn of(tokens: &[Token<'_>]) -> Self {
        let tail = tail(tokens);
        let is_one_macro =
            text_at(tail, 1) == "!" && closing_bracket(tail, 2) == Some(tail.len() - 1);
        if tail.is_empty() || (is_one_macro && PRINTING_MACROS.contains(&tail[0].text)) {
            return Self::Nothing;
        }
        let (mut at, mut blocks) = (0, 0usize);
        while let Some(token) = tail.get(at) {
            match token.text {
                "(" | "[" => at = closing_bracket(tail, at).unwrap_or(at),
                "{" => blocks += 1,
                "}" => blocks = blocks.saturating_sub(1),
                word if blocks == 0 && DIVERGING.contains(&word) => return Self::Value,
                word if INFERRING.contains(&word) && text_at(tail, at + 1) == "(" => {
                    return Self::Value;
                }
                _ => {}
            }
            at += 1;
        }
        Self::Unknown
    }
}

/// What follows the last `;` outside brackets.
pub fn tail<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    let (mut at, mut start) = (0, 0);
    while let Some(token) = tokens.get(at) {
        match token.text {
            "(" | "[" | "{" => at = closing_bracket(tokens, at).unwrap_or(at),
            ";" => start = at + 1,
            _ => {}
        }
        at += 1;
    }
    &tokens[start..]
}

/// Whether `variable` stands alone as an argument or an operand of `=`, and so is moved away.
pub fn moves(tokens: &[Token<'_>], variable: &str) -> bool {
    let mut at = 0;
    while let Some(token) = tokens.get(at) {
        let formats =
            PRINTING_MACROS.contains(&token.text) || FORMATTING_MACROS.contains(&token.text);
        if formats && text_at(tokens, at + 1) == "!" {
            at = closing_bracket(tokens, at + 2).unwrap_or(at);
        } else if token.text == variable
            && matches!(
                text_at(tokens, at.wrapping_sub(1)),
                "(" | "[" | "," | "=" | ":" | "in"
            )
            && matches!(text_at(tokens, at + 1), ")" | "]" | "," | ";" | "}" | "{")
        {
            return true;
        }
        at += 1;
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;
    use oxyacc_syntax::code::rust_tokens;

    #[test]
    fn endings() {
        let cases = [
            ("", Ending::Nothing),
            ("f(x); // done", Ending::Nothing),
            ("let a = [0; 2]; println!(\"{}\", a[0])", Ending::Nothing),
            ("text.parse()?", Ending::Value),
            ("log(); YYERROR", Ending::Value),
            ("out.push(text.parse()?)", Ending::Unknown),
            ("if bad { YYERROR; }", Ending::Unknown),
        ];
        for (code, ending) in cases {
            assert_eq!(Ending::of(&rust_tokens(code)), ending, "{code}");
        }
    }

    #[test]
    fn moving_and_borrowing() {
        for (code, is_moved) in [
            ("f(a, v);", true),
            ("x = v;", true),
            ("v.push(1); f(&v);", false),
            ("println!(\"{}\", v);", false),
        ] {
            assert_eq!(moves(&rust_tokens(code), "v"), is_moved, "{code}");
        }
    }
}
