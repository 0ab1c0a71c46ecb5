//! Proves that an action prints nothing behind the back of `ECHO`, whose buffer then needs no flush.
//!
//! The proof is that the action calls no code but lex's and the standard library's on `yytext`.
//! It falls short in one way: an operator, `Display` or `Drop` that is implemented outside the spec
//! is taken not to print.

use super::vocabulary::is_function;
use crate::lexer::usage::Usage;
use crate::lexer::user_code::UserCode;

const KEYWORDS: &[&str] = &[
    "if", "else", "match", "while", "loop", "let", "mut", "return", "break", "continue", "as",
    "true", "false", "Some", "None", "Ok", "Err",
];

/// With `owns_print`, `print!` and `println!` write to the buffer too.
pub fn is_quiet(code: &UserCode<'_>, usage: &Usage<'_>, owns_print: bool) -> bool {
    let (names, mut at) = (&usage.names, 0);
    while at < code.tokens.len() {
        let word = code.text(at);
        let is_lex_word = names.is_lex_word(code, at);
        let is_quiet = match word {
            "(" => !matches!(code.previous(at), ")" | "]" | "?"),
            _ if !code.is_word(at) => true,
            "print" | "println" if code.macro_end(at).is_some() => {
                owns_print
                    && code.is_free_name(at)
                    && !names.macros.contains(word)
                    && !names.is_item(word)
            }
            "for" => false,
            "yytext" | "yyleng" | "yylineno" if is_lex_word => true,
            _ if is_lex_word
                && (KEYWORDS.contains(&word)
                    || is_function(word)
                    || names.declared_token(word).is_some()) =>
            {
                true
            }
            // A variable, a field or a constant.
            _ => {
                code.text(at + 1) != "("
                    && !code.spells(at + 1, "::")
                    && code.macro_end(at).is_none()
                    && !usage.implements_traits
            }
        };
        if !is_quiet {
            return false;
        }
        let is_text = word == "yytext" && is_lex_word && !usage.may_add_methods;
        at = if is_text {
            after_methods(code, at + 1)
        } else {
            at + 1
        };
    }
    true
}

/// Passes over methods and indices that are given nothing but literals and `yyleng`.
fn after_methods(code: &UserCode<'_>, mut at: usize) -> usize {
    loop {
        let open = match [code.text(at), code.text(at + 1), code.text(at + 2)] {
            ["[", ..] => at,
            [".", _, "("] if code.is_word(at + 1) => at + 2,
            _ => return at,
        };
        if code
            .inside(open)
            .any(|at| code.is_word(at) && code.text(at) != "yyleng")
        {
            return at;
        }
        at = code.after(open);
    }
}
