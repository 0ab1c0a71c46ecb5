//! Finds the actions whose `yytext.parse()` the runtime's `Digits` can serve.
//!
//! It gives the results and errors of `str::parse`, only sooner. But it has no other method, and
//! takes only primitive numbers. So the action must show that it wants no more, or it keeps its `&str`.

use crate::lexer::usage::Usage;
use crate::lexer::user_code::UserCode;
use oxyacc_syntax::util::text::is_among;

const NUMBERS: &str = "u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64";
/// The methods of `Result` that keep the type of its value, or give that value.
const KEEPING_METHODS: &str = "expect map_err unwrap unwrap_or unwrap_or_default unwrap_or_else";

/// Whether each use of `yytext` is a call of `parse` that gives a primitive number.
pub fn only_parses(code: &UserCode<'_>, usage: &Usage<'_>) -> bool {
    let is_parsed = |at: usize| {
        code.text(at + 1) == "."
            && code.text(at + 2) == "parse"
            && usage.names.is_lex_word(code, at)
            && !code.around[at].in_closure
            && parsed_type(code, at, usage)
                .is_some_and(|name| is_among(NUMBERS, name) && !usage.is_hidden(name))
    };
    let is_served = |at| code.text(at) != "yytext" || is_parsed(at);
    usage.reads(code, "yytext") && !code.calls_macro() && code.all().all(is_served)
}

/// The type in `parse::<TYPE>()`, or that of the returned token or the typed `let` which takes the value.
fn parsed_type<'a>(code: &UserCode<'a>, at: usize, usage: &Usage<'a>) -> Option<&'a str> {
    if code.spells(at + 3, "::<") {
        return (code.text(at + 7) == ">").then(|| code.text(at + 6));
    }
    let mut end = code.after(at + 3);
    while code.text(end) == "." && is_among(KEEPING_METHODS, code.text(end + 1)) {
        end = code.after(end + 2);
    }
    end += usize::from(code.text(end) == "?");
    match (code.previous(at), code.text(end)) {
        ("=", ";") if code.text(at.wrapping_sub(3)) == ":" && code.is_free_name(at - 2) => {
            Some(code.text(at - 2))
        }
        // Only after `return` is a token's name sure not to be hidden by one of the user's.
        ("(", ")") => {
            let name = (0..at).rfind(|&it| code.previous(it) == "return")?;
            let (token, name_end) = usage.names.token_at(code, name)?;
            let id = usage.vocabulary.tokens[token].value?;
            (name_end + 1 == at).then_some(&usage.vocabulary.types[id])
        }
        _ => None,
    }
}
