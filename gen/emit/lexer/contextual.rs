//! Writes what a lexer needs whose matches depend on the parser: the call that settles such a match,
//! and what the runtime has to know of each rule to scan its text again.

use super::constants::{ConstantTokens, sole_outcome};
use super::layout::AT_MATCH;
use super::tables::verdict;
use super::usage::Usage;
use crate::Context;
use crate::runtime::FIRST_RULE;
use crate::text::{Append, List};
use oxyacc_lexer::{LexRuleId, Lexer, Outcome, Rerun, Rule};
use oxyacc_syntax::util::text::join;
use oxyacc_syntax::util::{iter::PushAll, order::Order};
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
        match (rule.contextual, lexer.sole_fallback(id)) {
            (Some(kind), Some(next)) => write!(rules, "Token({kind}, {}), ", verdict(next)),
            (Some(kind), None) => write!(rules, "Token({kind}, yyrt::UNDECIDED), "),
            (None, _) => write!(rules, "{:?}, ", rule.rerun),
        }
    }
    for condition in &lexer.conditions {
        match condition.contextual {
            Some(kind) => write!(ends, "Token({kind}, 0), "),
            None => ends += "Once, ",
        }
    }
    let mut arms = String::new();
    for (id, variant) in context.token.iter() {
        if context.vocabulary.tokens[id].value.is_none() {
            writeln!(arms, "{id} => yyrt::Some(Token::{variant}),");
        }
    }
    let (generics, token) = (&context.token.generics.declare, &context.token.rust_type);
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

/// The arms for the matches that one question settles, and that the journal only has to note.
#[derive(Default)]
pub struct Noted {
    pub arms: String,
    /// Whether they use `yy_skipped`, the offset of a refused match that was skipped in this scan.
    pub skips: bool,
    /// The arm for those that give way to a shorter match. The quick copy of the lexer leaves them alone.
    pub shortened: String,
}

/// A refused match that is skipped is noted with the scan's result. If that result is not one that can
/// be noted, the scan goes back to the skipped match, and takes the slow way from there.
pub fn noted(
    lexer: &Lexer,
    usage: &Usage<'_>,
    context: &Context<'_>,
    constants: Option<&ConstantTokens>,
) -> Noted {
    if !puts_off(lexer, usage, context) || usage.edits_input || context.vocabulary.has_layout() {
        return Noted::default();
    }
    let (tokens, (call, place)) = (&context.vocabulary.tokens, question(context, usage));
    let is_parsed = |&token: &SymbolId| token != SymbolId::END && !tokens[token].is_trivia;
    let has_literal_trivia = (tokens.iter())
        .any(|it| it.is_trivia && (it.alias.is_some() || it.returned_character().is_some()));
    let only_returns = |rule: &Rule| {
        // By these words an action changes more of the scanner than its start condition.
        let words = "yyless input yyinput yyemit yyterminate yy_push_state yy_pop_state yyexpects";
        let disturbs = |word| usage.reaches(&usage.actions[rule.action], &[word]);
        let is_literal = sole_outcome(rule.action, lexer, usage) == Some(Outcome::Literal);
        match rule.contextual.or(lexer.usual_tokens[rule.action]) {
            Some(token) => is_parsed(&token) && !words.split(' ').any(disturbs),
            None => is_literal && !has_literal_trivia,
        }
    };
    let is_skipped = |rule: &Rule| usage.is_silent(rule.action) && !rule.can_be_empty;
    let only_asks = |rule: &Rule| {
        let code = &usage.actions[rule.action];
        let token_after = |at| usage.names.token_at(code, at + 1);
        rule.rerun == Rerun::Asks
            && !usage.reaches(code, &["yyless", "BEGIN", "yy_push_state"])
            && (code.mentions("return"))
                .all(|at| token_after(at).is_some_and(|it| is_parsed(&it.0)))
    };
    let skip = "yy_skipped.get_or_insert(yy.window().1.range().start);";
    let note = |it| format!("yy_journal.note(yy, {it}, yy_skipped.take()),\n");
    let (mut noted, mut silent) = (Noted::default(), Vec::new());
    let (mut returning, mut shortened) = (Vec::new(), Vec::new());
    for (rule, id) in lexer.rules.iter().zip(LexRuleId::all(lexer.rules.len())) {
        let it = verdict(id);
        match rule.contextual {
            None if is_skipped(rule) => silent.push(it),
            None if only_returns(rule) => returning.push(it),
            None if only_asks(rule) && !usage.has_anchors => {
                noted.skips = true;
                writeln!(
                    noted.arms,
                    "{it} if !yy_went_back => {{ {skip} yy_journal.note(yy, {it}, yy_skipped) }}"
                );
            }
            Some(kind) if only_returns(rule) => {
                write!(noted.arms, "{it} if {call}({place}{kind}) => {}", note(it));
                let Some(id) = lexer.sole_fallback(id) else {
                    let has_rival = |rules: &Vec<_>| rules.len() > 1 && rules[0] == id;
                    if rule.trailing.is_none() && !lexer.dfa.accepts.iter().any(has_rival) {
                        shortened.push(it);
                    }
                    continue;
                };
                let rule = &lexer.rules[id];
                if rule.contextual.is_none() && only_returns(rule) {
                    write!(noted.arms, "{it} => {}", note(verdict(id)));
                } else if is_skipped(rule) && !usage.has_anchors {
                    noted.skips = true;
                    writeln!(
                        noted.arms,
                        "{it} if !yy_went_back => {{ {skip} continue 'yy_next; }}"
                    );
                }
            }
            _ => {}
        }
    }
    if !shortened.is_empty() && !returning.is_empty() {
        noted.shortened = format!(
            "{} if {{ yy_shorter = yy.shorten(YY_AUTOMATON); ::core::matches!(yy_shorter, {}) }} => \
             yy_journal.note(yy, yy_shorter, yyrt::None),",
            join(shortened, " | "),
            join(&returning, " | ")
        );
    }
    if let Some(constants) = constants.filter(|it| it.tokens.iter().all(is_parsed)) {
        returning.push(constants.verdict);
    }
    if noted.skips && !silent.is_empty() {
        let verdicts = join(silent, " | ");
        writeln!(
            noted.arms,
            "{verdicts} if yy_skipped.is_some() => continue 'yy_next,"
        );
    }
    if noted.skips && !returning.is_empty() {
        writeln!(
            noted.arms,
            "yy_verdict @ ({}) if yy_skipped.is_some() => yy_journal.note(yy, yy_verdict, yy_skipped.take()),",
            join(returning, " | ")
        );
    }
    noted
}

/// Adds the contextual tokens to those that actions ask about. None are left unless a word of bits can
/// hold the answers, which must not depend on tokens that the parser has yet to get.
pub fn all_asked(mut asked: Vec<SymbolId>, lexer: &Lexer, usage: &Usage<'_>) -> Vec<SymbolId> {
    for (id, token) in SymbolId::all(usage.vocabulary.tokens.len()).zip(&usage.vocabulary.tokens) {
        asked.push_all(token.contextual.map(|_| id));
    }
    asked.order();
    asked.dedup();
    let assumes = usage.emits || usage.vocabulary.has_layout() || !lexer.machine.is_empty();
    if !usage.asks || assumes || asked.len() > 64 {
        asked.clear();
    }
    asked
}

/// A pattern for the verdicts that need the parser, or nothing if no match is made again.
pub fn unsettled(lexer: &Lexer, usage: &Usage<'_>) -> String {
    if !usage.rereads {
        return String::new();
    }
    let mut verdicts = List::new(" | ");
    verdicts.add(&"yyrt::UNDECIDED");
    for (rule, id) in lexer.rules.iter().zip(LexRuleId::all(lexer.rules.len())) {
        if rule.contextual.is_some() || usage.reaches(&usage.actions[rule.action], &["yyexpects"]) {
            verdicts.add(&verdict(id));
        }
    }
    verdicts.text
}
