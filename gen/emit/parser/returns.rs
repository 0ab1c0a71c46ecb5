//! `return` in a grammar's action, whose function gives a `Result`.

use super::action::VALUE;
use oxyacc_syntax::code::tree::{Edits, Syntax};

/// Makes `return value` give the rule's value, and `return Err(error)` fail as `?` does. If the
/// rule's type is itself a `Result`, an `Err` is a value.
pub fn rewrite(code: String, rust_type: &str) -> String {
    if !code.contains("return") {
        return code;
    }
    let syntax = Syntax::new(&code);
    let (Some(first), Some(last)) = (syntax.tokens.first(), syntax.tokens.last()) else {
        return code;
    };
    let is_result = rust_type
        .split('<')
        .next()
        .is_some_and(|path| path.trim_end().ends_with("Result"));
    let mut edits = Edits::new(&syntax);
    let mut nested_end = 0;
    for at in syntax.all() {
        nested_end = nested_end.max(
            syntax
                .function_end(at)
                .or(syntax.closure_end(at))
                .unwrap_or(0),
        );
        if at < nested_end || syntax.text(at) != "return" {
            continue;
        }
        let value = at + 1..syntax.expression_end(at);
        if value.is_empty() {
            let value = if syntax.mentions(VALUE).next().is_some() {
                VALUE
            } else {
                "()"
            };
            edits.replace(at..at + 1, &format!("return yyrt::Ok({value})"));
        } else if is_result || syntax.text(value.start) != "Err" {
            edits.wrap(value, "yyrt::Ok(", ")");
        } else if syntax.text(value.end.saturating_sub(4)) != "into" {
            edits.wrap(value, "", ".map_err(yyrt::Into::into)");
        }
    }
    format!(
        "{}{}{}",
        &code[..first.start],
        edits.apply(&syntax),
        &code[last.end()..]
    )
}
