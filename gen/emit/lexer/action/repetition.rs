//! Whether an action that takes no text is run again in the same place.
//!
//! flex runs an `<<EOF>>` action or an empty match for ever, and specs count on that to give
//! `DEDENT`s one by one. Others count on the one run that oxyacc gives. The two are told apart by
//! the action's own text: only one that branches on some state, and changes some, is run again.
//! What a function does inside is not seen, so the form to recommend is `yyemit`, which needs no
//! second run. An action that is taken to change something, and does not, ends in the runtime's error.

use crate::lexer::usage::Usage;
use crate::lexer::user_code::UserCode;
use crate::search::holds;
use oxyacc_syntax::code::exits::ExitKind;
use oxyacc_syntax::util::text::is_among;
use oxyacc_syntax::vocabulary::SymbolId;
use std::ops::Range;

/// Methods that change nothing, in the standard library and by its conventions.
const READING_METHODS: &str = "as_ref as_str clone cloned contains copied first is_empty is_none is_some last len to_owned to_string";

/// Whether a second run could do something else than the first.
pub fn varies(code: &UserCode<'_>, usage: &Usage<'_>) -> bool {
    let branches = |at: usize| !code.around[at].in_item && branches_on_state(code, at);
    let changes = |at: usize| !code.around[at].in_item && may_change_state(code, usage, at);
    !usage.reaches(code, &["yyemit"]) && code.all().any(branches) && code.all().any(changes)
}

/// An `<<EOF>>` action must also have a second way to end, or it would give its token for ever.
pub fn repeats_at_end(code: &UserCode<'_>, usage: &Usage<'_>) -> bool {
    let (mut values, mut has_error) = (Vec::new(), false);
    for leaf in code.returned_values() {
        match code.text(leaf.start) {
            "Err" => has_error = true,
            _ => values.push(leaf.start),
        }
    }
    // An error is mostly an alternative to the one token, and not what follows several.
    let ends_in_error = has_error && code.all().any(|at| is_assignment(code, at));
    let token = |start| Some(usage.names.token_at(code, start)?.0);
    let has_several = values.iter().any(|&start| match token(start) {
        Some(id) => id == SymbolId::END || token(values[0]) != Some(id),
        // A variable may hold what several branches have made.
        None => values.len() > 1 || usage.names.is_variable(code, start),
    });
    let gives_nothing = code.exits().iter().any(|exit| match exit.kind {
        ExitKind::Return => code.expression_end(exit.at) == exit.at + 1,
        kind => kind != ExitKind::Try,
    });
    let can_end =
        gives_nothing || usage.reaches(code, &["yyterminate"]) || !code.always_returns(code.all());
    (has_several || can_end || ends_in_error) && varies(code, usage)
}

/// Whether anything can change on the way to the `return` at `at`. If not, a second run would only
/// come to the same place.
pub fn follows_change(code: &UserCode<'_>, usage: &Usage<'_>, at: usize) -> bool {
    let leaves = |word: &str| matches!(word, "return" | "yyterminate");
    code.around[at].in_loop
        || code.around[at].in_macro_rules
        || (0..code.expression_end(at)).any(|change| {
            may_change_state(code, usage, change)
                && (change > at || code.can_reach(change, at, &leaves))
        })
}

fn branches_on_state(code: &UserCode<'_>, at: usize) -> bool {
    let is_state = |at: usize| {
        let is_fixed = matches!(code.text(at), "true" | "false" | "yytext" | "yyleng");
        // With no parser the answer never changes, so the action would run for ever.
        let is_question = code.text(at) == "yyexpects"
            || (code.parent(at)).is_some_and(|open| code.previous(open) == "yyexpects");
        code.is_word(at) && code.previous(at) != "." && !is_fixed && !is_question
    };
    match code.text(at) {
        "if" | "match" | "while" | "for" => (at + 1..code.body(at)).any(is_state),
        // As in `let Some(..) = .. else`.
        "else" => code.previous(at) != "}",
        _ => false,
    }
}

/// The tokens before this one, back to the start of its statement or of an assigned value.
fn preceding(code: &UserCode<'_>, end: usize) -> Range<usize> {
    let is_boundary = |&at: &usize| {
        matches!(code.text(at), ";" | "{" | "=")
            && !matches!(code.parent(at), Some(it) if code.text(it) != "{")
    };
    (0..end).rfind(is_boundary).map_or(0, |at| at + 1)..end
}

fn is_assignment(code: &UserCode<'_>, at: usize) -> bool {
    let ends = |operators: &[&str]| {
        (operators.iter()).any(|it| code.spells((at + 1).wrapping_sub(it.len()), it))
    };
    code.is_assignment(at)
        && (!ends(&["==", "!=", "<=", ">=", ".="]) || ends(&["<<=", ">>="]))
        && !holds(code, preceding(code, at), "let")
}

fn may_change_state(code: &UserCode<'_>, usage: &Usage<'_>, at: usize) -> bool {
    let (word, names) = (code.text(at), &usage.names);
    let is_state = |at| code.is_word(at) && !matches!(code.text(at), "yytext" | "yyleng");
    match word {
        "if" | "match" | "while" | "return" | "Some" | "Ok" | "Err" | "yyterminate" | "yyerror"
        | "yyerror_at" | "yyexpects" => false,
        _ if !code.is_word(at) => is_assignment(code, at),
        // A grammar's action can change a parameter between two runs.
        _ if names.is_param(word) => true,
        // A macro's braces are read as a block.
        _ if code.macro_end(at).is_some() && code.text(at + 2) == "{" => false,
        _ if code.macro_end(at).is_some() => {
            names.macros.contains(word) || code.inside(at + 2).any(is_state)
        }
        _ if code.text(at + 1) != "(" && !code.spells(at + 1, "::<") => false,
        _ if code.previous(at) == "." => {
            !is_among(READING_METHODS, word)
                && preceding(code, at).any(|at| is_state(at) && code.previous(at) != ".")
        }
        _ => names.declared_token(word).is_none(),
    }
}
