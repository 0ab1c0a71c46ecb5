//! Writes what a lexer needs whose matches depend on the parser: the call that settles such a match,
//! and what the runtime has to know of each rule to scan its text again.

use super::layout::AT_MATCH;
use super::tables::verdict;
use super::usage::Usage;
use crate::Context;
use crate::runtime::FIRST_RULE;
use oxyacc_lexer::{LexRuleId, Lexer};
use oxyacc_syntax::util::text::join;
use oxyacc_syntax::vocabulary::SymbolId;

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

/// Whether a scan can stop before an unsettled match, and another go on there with no action the wiser.
pub fn puts_off(lexer: &Lexer, usage: &Usage<'_>, context: &Context<'_>) -> bool {
    let has_state = !usage.entry_code.is_empty() || usage.rejects || usage.sees_every_match();
    let is_filter = usage.writes || context.token.iter().next().is_none();
    usage.rereads && !has_state && !is_filter && lexer.machine.is_empty()
}

/// Arms for the matches that one question settles, and that the journal only has to note.
pub fn noted(lexer: &Lexer, usage: &Usage<'_>, context: &Context<'_>) -> String {
    let (mut arms, tokens) = (String::new(), &context.vocabulary.tokens);
    if !puts_off(lexer, usage, context) || usage.edits_input || context.vocabulary.has_layout() {
        return arms;
    }
    // By these words an action changes more of the scanner than its start condition.
    let words = "yyless input yyinput yyemit yyterminate yy_push_state yy_pop_state";
    let note = |id: LexRuleId| {
        let (rule, it) = (&lexer.rules[id], verdict(id));
        let disturbs = |word| usage.reaches(&usage.actions[rule.action], &[word]);
        let token = rule.contextual.or(lexer.usual_tokens[rule.action])?;
        (token != SymbolId::END && !tokens[token].is_trivia && !words.split(' ').any(disturbs))
            .then(|| format!("yy_journal.note(yy, ({it}, YY_DEPENDENCES[0][{it}])),\n"))
    };
    for (rule, id) in lexer.rules.iter().zip(LexRuleId::all(lexer.rules.len())) {
        if let Some((kind, own)) = rule.contextual.zip(note(id)) {
            let ((call, place), it) = (question(context, usage), verdict(id));
            arms += &format!("{it} if {call}({place}{kind}) => {own}");
            let next = lexer.sole_fallback(id);
            let next = next.filter(|&next| lexer.rules[next].contextual.is_none());
            arms.extend(next.and_then(note).map(|next| format!("{it} => {next}")));
        }
    }
    arms
}

/// A pattern for the verdicts that need the parser, or nothing if no match is made again.
pub fn unsettled(lexer: &Lexer, usage: &Usage<'_>) -> String {
    let mut verdicts = vec!["yyrt::UNDECIDED".to_owned()];
    for (rule, id) in lexer.rules.iter().zip(LexRuleId::all(lexer.rules.len())) {
        if rule.contextual.is_some() || usage.reaches(&usage.actions[rule.action], &["yyexpects"]) {
            verdicts.push(verdict(id).to_string());
        }
    }
    join(verdicts.iter().filter(|_| usage.rereads), " | ")
}
