//! Writes what a lexer needs whose matches depend on the parser: the call that settles such a match,
//! and what the runtime has to know of each rule to scan its text again.

use super::layout::AT_MATCH;
use super::tables::verdict;
use super::usage::Usage;
use crate::Context;
use crate::runtime::FIRST_RULE;
use oxyacc_lexer::{LexRuleId, Lexer, Rerun};
use oxyacc_syntax::util::text::join;

/// The start of a question about a kind of token, up to its last argument.
pub fn question(context: &Context<'_>, usage: &Usage<'_>) -> (&'static str, String) {
    let at_match = |it| ("yy_parser.expects_at", format!("{AT_MATCH}, yyrt::{it}, "));
    match (context.vocabulary.has_layout(), usage.emits) {
        (true, true) => at_match("Some(yy_emitted)"),
        (true, false) => at_match("None"),
        (false, true) => ("yy_parser.after(yy_emitted).expects", String::new()),
        (false, false) => ("yy_parser.expects", String::new()),
    }
}

/// The constant `YY_DEPENDENCES`, and the function that makes a token with no value from its kind.
pub fn items(lexer: &Lexer, context: &Context<'_>) -> String {
    let (mut rules, mut ends) = ("Once, ".repeat(FIRST_RULE as usize), String::new());
    for (rule, id) in lexer.rules.iter().zip(LexRuleId::all(lexer.rules.len())) {
        rules += &match (rule.contextual, lexer.sole_fallback(id)) {
            (Some(kind), Some(next)) => format!("Token({kind}, {}), ", verdict(next)),
            (Some(kind), None) => format!("Token({kind}, yyrt::UNDECIDED), "),
            (None, _) => format!("{:?}, ", rule.rerun),
        };
    }
    for condition in &lexer.conditions {
        ends += &match condition.contextual {
            Some(kind) => format!("Token({kind}, 0), "),
            None => "Once, ".to_owned(),
        };
    }
    let mut arms = String::new();
    for (id, variant) in context.token.iter() {
        if context.vocabulary.tokens[id].value.is_none() {
            arms += &format!("{id} => yyrt::Some(Token::{variant}),\n");
        }
    }
    let (generics, token) = (context.token.generics.declare(), context.token.rust_type());
    format!(
        "const YY_DEPENDENCES: yyrt::Dependences<'static> = {{\nuse yyrt::Dependence::*;\n[&[{rules}], &[{ends}]]\n}};\n\n\
         fn yy_bare{generics}(yy_kind: usize) -> yyrt::Option<{token}> {{\nmatch yy_kind {{\n{arms}_ => yyrt::None,\n}}\n}}\n"
    )
}

/// A pattern for the verdicts that the runtime has to settle.
pub fn unsettled(lexer: &Lexer) -> String {
    let mut verdicts = vec!["yyrt::UNDECIDED".to_owned()];
    for (rule, id) in lexer.rules.iter().zip(LexRuleId::all(lexer.rules.len())) {
        if rule.contextual.is_some() || rule.rerun == Rerun::Asks {
            verdicts.push(verdict(id).to_string());
        }
    }
    join(verdicts, " | ")
}
