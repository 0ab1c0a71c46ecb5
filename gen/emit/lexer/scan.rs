//! The function `yy_scan`: entry code, then a loop that matches and acts.
//!
//! As in lex, all actions are in one function, so that they see the entry code's variables. It is
//! laid out so that each piece of the user's code is on the line that it has in the spec.

use super::action::{REJECT, Role, Translator};
use super::tables::verdict;
use crate::function::MAYBE_UNUSED;
use oxyacc_lexer::{Effect, LexActionId, LexRuleId, Outcome, Switch};
use oxyacc_syntax::code::tree::Syntax;
use oxyacc_syntax::diagnostic::Diagnostics;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::util::text::join;
use oxyacc_syntax::vocabulary::SymbolId;
use oxyacc_templates::comment_text;

/// As many as the `DEDENT`s that one line could call for.
const MAX_EMPTY_MATCHES: usize = 1000;

/// The body of the function, and the place of its first line if it has code of the user's.
pub fn body(
    translator: &Translator<'_>,
    plain_arm: &str,
    diagnostics: &mut Diagnostics,
) -> (String, Option<Place>) {
    let mut writer = Writer {
        all: translator,
        diagnostics,
        text: String::new(),
        first: None,
        line: 0,
    };
    writer.write_entry();
    writer.write_match();
    writer.write_arms(plain_arm);
    (writer.text, writer.first)
}

struct Writer<'a> {
    all: &'a Translator<'a>,
    diagnostics: &'a mut Diagnostics,
    text: String,
    first: Option<Place>,
    /// The line of the spec that `text` ends on.
    line: usize,
}

impl Writer<'_> {
    /// What is ours goes at the end of the line before, where it hides nothing in rustc's messages.
    fn write_code(&mut self, opening: &str, syntax: &Syntax<'_>, role: Role, place: Place) {
        let (variables, code) = self.all.translate(syntax, role, place, self.diagnostics);
        let file = &self.all.context.sources.files[place.file];
        let start = place.start + syntax.tokens.first().map_or(0, |token| token.start as u32);
        let line = file.line_of(start);
        if self.first.is_none() {
            let before = file.text[..start as usize].rfind('\n').unwrap_or(0);
            self.first = Some(Place::new(place.file, before..before));
            self.line = file.line_of(before as u32);
        }
        let name = comment_text(file.base_name());
        let newlines = "\n".repeat(line.saturating_sub(self.line));
        self.text += &format!("{opening}{variables}{newlines}/* {name}:{line} */ {code}");
        self.line = self.line.max(line) + code.matches('\n').count();
    }

    fn write_entry(&mut self) {
        let (lexer, usage) = (self.all.lexer, self.all.usage);
        if let Some(rust_type) = self.all.shared_value.rust_type {
            self.text +=
                &format!("{MAYBE_UNUSED} let mut yylval: {rust_type} = yyrt::Default::default(); ");
        }
        // A macro sees only the variables before it. If it needs none, it can stay on its line.
        let is_entry_variable = |name| {
            let declares = |code: &Syntax<'_>| {
                code.mentions("let").any(|at| {
                    (at..code.statement_end(at))
                        .take_while(|&at| code.text(at) != "=")
                        .any(|at| code.text(at) == name)
                })
            };
            !matches!(name, "let" | "mut") && usage.entry_code.iter().any(declares)
        };
        let comes_late = usage.hook.as_ref().is_some_and(|hook| {
            let words = hook
                .source
                .split(|c: char| !c.is_alphanumeric() && c != '_');
            words.into_iter().any(is_entry_variable)
        });
        if !comes_late {
            self.write_hook();
        }
        for (code, syntax) in lexer.entry_code.iter().zip(&usage.entry_code) {
            self.write_code("", syntax, Role::Entry, code.place);
        }
        if comes_late {
            self.write_hook();
        }
    }

    fn write_hook(&mut self) {
        if let Some((code, syntax)) = self
            .all
            .lexer
            .user_action
            .as_ref()
            .zip(self.all.usage.hook.as_ref())
        {
            self.write_code(
                "macro_rules! yy_hook { () => {{ ",
                syntax,
                Role::Hook,
                code.place,
            );
            self.text += " }} } ";
        }
    }

    /// Opens the loop, and does what comes before each action.
    fn write_match(&mut self) {
        let (lexer, usage) = (self.all.lexer, self.all.usage);
        let has_before = usage.has_anchors || usage.sees_every_match();
        let parts = [
            (true, "'yy_next: loop { "),
            (!usage.keeps_text, "yy.cursor.start = yy.cursor.end; "),
            (
                usage.keeps_text,
                "if !yy.cursor.wants_more { yy.cursor.start = yy.cursor.end; } ",
            ),
            (
                usage.rejects,
                "let (yy_before, mut yy_is_first) = (yy.cursor, true); ",
            ),
            (
                true,
                "let mut yy_choice = 0; #[allow(unused_mut)] let mut yy_verdict = yy_match(yy, &mut yy_choice); ",
            ),
            (usage.rejects, "'yy_verdict: loop { "),
            (
                has_before,
                "if yy_verdict == yyrt::UNMATCHED || yy_verdict >= yyrt::FIRST_RULE { ",
            ),
            (usage.keeps_text, "yy.cursor.wants_more = false; "),
            (usage.has_anchors, "yy.note_line_end(); "),
            (
                lexer.options.traces,
                "yy.trace(YY_LEX_RULES[yy_verdict as usize]); ",
            ),
            (usage.hook.is_some(), "yy_hook!(); "),
            (has_before, "} "),
            (true, "match yy_verdict { "),
        ];
        self.text.extend(
            parts
                .iter()
                .filter(|(is_needed, _)| *is_needed)
                .map(|(_, code)| *code),
        );
    }

    fn write_arms(&mut self, plain_arm: &str) {
        let (lexer, usage) = (self.all.lexer, self.all.usage);
        self.write_yywrap();
        self.write_stall_guards();
        let mut verdicts = vec![Vec::new(); lexer.actions.len()];
        for (rule, id) in lexer.rules.iter().zip(LexRuleId::all(lexer.rules.len())) {
            verdicts[rule.action].push(verdict(id));
        }
        let mut conditions = vec![Vec::new(); lexer.actions.len()];
        for (number, condition) in lexer.conditions.iter().enumerate() {
            condition
                .at_end
                .into_iter()
                .for_each(|action| conditions[action].push(number));
        }
        let mut ids: Vec<LexActionId> = LexActionId::all(lexer.actions.len()).collect();
        ids.order_by_key(|&id| lexer.actions[id].code().map(|code| code.place));
        self.write_effects(&verdicts);
        for id in ids {
            if !conditions[id].is_empty() {
                let conditions = join(&conditions[id], " | ");
                let arm = format!(
                    "yyrt::AT_END if ::core::matches!(yy.cursor.condition, {conditions}) => {{ yy.cold.reach_end(yy.cursor.condition); "
                );
                self.write_action(&arm, id, Role::End);
            }
            if !verdicts[id].is_empty() && lexer.actions[id].code().is_some() {
                self.write_action(
                    &format!("{} => {{ ", join(&verdicts[id], " | ")),
                    id,
                    Role::Rule,
                );
            }
        }
        let echo = "yy.cold.output.write(yyrt::Scanner::text_of(&yy.input, yy.cursor));";
        let unmatched = match (usage.echoes_unmatched, usage.sees_every_match()) {
            (false, _) if lexer.options.main => {
                "yy.conclude_with::<(), _>(yyrt::Err(yy.unexpected()), yyrt::Some(YY_AUTOMATON));"
                    .to_owned()
            }
            (false, _) => "return yyrt::Err(yy.unexpected());".to_owned(),
            (true, true) => echo.to_owned(),
            (true, false) if usage.has_anchors => {
                format!("yy.extend_unmatched(YY_AUTOMATON); yy.note_line_end(); {echo}")
            }
            (true, false) => format!("yy.extend_unmatched(YY_AUTOMATON); {echo}"),
        };
        self.text += &format!(
            "\n{plain_arm}yyrt::UNMATCHED => {{ {unmatched} }}\n\
             yyrt::AT_END => yy.cold.reach_end(yy.cursor.condition),\n\
             yyrt::FAILED => return yyrt::Ok(yyrt::Scanned::Error),\n\
             _ => return yyrt::Ok(yyrt::Scanned::End),\n}} {} }}",
            if usage.rejects { "break; }" } else { "" }
        );
    }

    /// An empty match is not made twice in one place, unless its action may then do something else.
    fn write_stall_guards(&mut self) {
        let lexer = self.all.lexer;
        let rules = lexer.rules.iter().zip(LexRuleId::all(lexer.rules.len()));
        for (rule, id) in rules.filter(|(rule, _)| rule.can_be_empty) {
            let (code, effect) = (
                &self.all.usage.actions[rule.action],
                lexer.actions[rule.action].effect(),
            );
            let pops = effect
                .as_ref()
                .is_some_and(|it| it.switches.contains(&Switch::Pop));
            let varies = pops || code.chooses() || code.reads("yy_pop_state");
            let (verdict, limit) = (verdict(id), if varies { MAX_EMPTY_MATCHES } else { 1 });
            self.text +=
                &format!("{verdict} if yy.is_stalled(yy_before, {verdict}, {limit}) => {REJECT} ");
        }
    }

    fn write_yywrap(&mut self) {
        if let Some(yywrap) = self.all.usage.yywrap {
            let call = format!(
                "yywrap({})",
                if yywrap.takes_extra { "yyextra" } else { "" }
            );
            let has_more = match yywrap.gives_input {
                true => format!("yy.wrap(|| {call})"),
                false => format!("{{ yy.cold.output.flush(); let _ = {call}; false }}"),
            };
            self.text += &format!("yyrt::AT_END if {has_more} => {{}} ");
        }
    }

    fn write_action(&mut self, arm: &str, id: LexActionId, role: Role) {
        let action = &self.all.lexer.actions[id];
        match action.code() {
            Some(code) => self.write_code(arm, &self.all.usage.actions[id], role, code.place),
            None => self.text += &format!("{arm}{}", self.effect(action.effect())),
        }
        self.text += " } ";
    }

    /// The actions that have no code. Those that do the same share an arm.
    fn write_effects(&mut self, verdicts: &[Vec<u32>]) {
        let mut arms: Vec<(String, Vec<u32>)> = Vec::new();
        let mut known: Map<String, usize> = Map::default();
        for (action, verdicts) in self.all.lexer.actions.iter().zip(verdicts) {
            if action.code().is_none() && !verdicts.is_empty() {
                let code = self.effect(action.effect());
                let index = *known.entry(code.clone()).or_insert(arms.len());
                if index == arms.len() {
                    arms.push((code, Vec::new()));
                }
                arms[index].1.extend(verdicts);
            }
        }
        for (code, verdicts) in arms {
            self.text += &format!("{} => {{ {code} }} ", join(verdicts, " | "));
        }
    }

    fn effect(&self, effect: Option<&Effect>) -> String {
        let Some(Effect { switches, outcome }) = effect else {
            return String::new();
        };
        let switch = |switch: &Switch| match switch {
            Switch::Begin(to) => format!("yy.cursor.condition = {to}; "),
            Switch::Push(to) => {
                format!("yy.cold.save_condition(yy.cursor.condition); yy.cursor.condition = {to}; ")
            }
            Switch::Pop => "yy.pop_condition(); ".to_owned(),
        };
        let context = self.all.context;
        let returned = match *outcome {
            Outcome::Skip => return join(switches.iter().map(switch), ""),
            Outcome::Literal => "yyrt::give(yy.spelling())".to_owned(),
            Outcome::Token(SymbolId::END) => "yyrt::Ok(yyrt::Scanned::End)".to_owned(),
            Outcome::Token(id) => match (
                &context.token.variants[id],
                context.vocabulary.tokens[id].value,
            ) {
                (None, _) => "yyrt::Err(\"invalid token\".into())".to_owned(),
                (Some(variant), None) => format!("yyrt::give(Token::{variant})"),
                (Some(variant), Some(_)) => {
                    format!("yyrt::give(Token::{variant}(yyrt::Default::default()))")
                }
            },
        };
        format!(
            "{}return {returned};",
            join(switches.iter().map(switch), "")
        )
    }
}
