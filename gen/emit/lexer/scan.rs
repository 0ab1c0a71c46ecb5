//! The function `yy_scan`: entry code, then a loop that matches and acts.
//!
//! As in lex, all actions are in one function, so that they see the entry code's variables. It is
//! laid out so that each piece of the user's code is on the line that it has in the spec.

use super::action::syntax::Syntax;
use super::action::{Role, Translator};
use super::tables::verdict;
use crate::diagnostic::Diagnostics;
use crate::emit::function::MAYBE_UNUSED;
use crate::emit::template::{comment_text, join};
use crate::lexer::{Effect, LexActionId, LexRuleId, Outcome, Switch};
use crate::source::Place;
use crate::util::hash::Map;
use crate::vocabulary::SymbolId;

/// The body of the function, and the place of its first line if it has code of the user's.
pub fn body(translator: &Translator<'_>, diagnostics: &mut Diagnostics) -> (String, Option<Place>) {
    let mut writer = Writer {
        all: translator,
        diagnostics,
        text: String::new(),
        first: None,
        line: 0,
    };
    writer.write_entry();
    writer.write_match();
    writer.write_arms();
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
    fn write_code(&mut self, opening: &str, syntax: &Syntax<'_>, role: Role, mut place: Place) {
        let (code, sources) = (
            self.all.translate(syntax, role, place, self.diagnostics),
            self.all.context.sources,
        );
        place.start += syntax.tokens.first().map_or(0, |token| token.start as u32);
        let line = sources.line(place);
        if self.first.is_none() {
            (self.first, self.line) = (Some(place), line);
        }
        self.text += &"\n".repeat(line.saturating_sub(self.line));
        self.line = self.line.max(line) + code.matches('\n').count();
        let name = sources.files[place.file].name.rsplit(['/', '\\']).next();
        let name = comment_text(name.unwrap_or_default());
        self.text += &format!("{opening}/* {name}:{line} */ {code}");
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
                "#[allow(unused_mut)] let mut yy_verdict = yy_match(yy); ",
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
                "yy.trace(YY_RULES[yy_verdict as usize]); ",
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

    fn write_arms(&mut self) {
        let (lexer, usage) = (self.all.lexer, self.all.usage);
        self.write_yywrap();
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
        ids.sort_by_key(|&id| lexer.actions[id].code.as_ref().map(|code| code.place));
        self.write_effects(&verdicts);
        for id in ids {
            if !conditions[id].is_empty() {
                let conditions = join(&conditions[id], " | ");
                let arm = format!(
                    "yyrt::AT_END if ::core::matches!(yy.cursor.condition, {conditions}) => {{ yy.cold.reach_end(yy.cursor.condition); "
                );
                self.write_action(&arm, id, Role::End);
            }
            if !verdicts[id].is_empty() && lexer.actions[id].code.is_some() {
                self.write_action(
                    &format!("{} => {{ ", join(&verdicts[id], " | ")),
                    id,
                    Role::Rule,
                );
            }
        }
        let echo = "yy.cold.output.write(yyrt::Scanner::text_of(&yy.input, yy.cursor));";
        let unmatched = match (usage.echoes_unmatched, usage.sees_every_match()) {
            (false, _) => "return yyrt::Err(yy.unexpected());".to_owned(),
            (true, true) => echo.to_owned(),
            (true, false) if usage.has_anchors => {
                format!("yy.extend_unmatched(YY_AUTOMATON); yy.note_line_end(); {echo}")
            }
            (true, false) => format!("yy.extend_unmatched(YY_AUTOMATON); {echo}"),
        };
        self.text += &format!(
            "\nyyrt::UNMATCHED => {{ {unmatched} }}\n\
             yyrt::AT_END => yy.cold.reach_end(yy.cursor.condition),\n\
             yyrt::FAILED => return yyrt::Ok(yyrt::Scanned::Error),\n\
             _ => return yyrt::Ok(yyrt::Scanned::End),\n}} {} }}",
            if usage.rejects { "break; }" } else { "" }
        );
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
        match &action.code {
            Some(code) => self.write_code(arm, &self.all.usage.actions[id], role, code.place),
            None => self.text += &format!("{arm}{}", self.effect(action.effect.as_ref())),
        }
        self.text += " } ";
    }

    /// The actions that have no code. Those that do the same share an arm.
    fn write_effects(&mut self, verdicts: &[Vec<u32>]) {
        let mut arms: Vec<(String, Vec<u32>)> = Vec::new();
        let mut known: Map<String, usize> = Map::default();
        for (action, verdicts) in self.all.lexer.actions.iter().zip(verdicts) {
            if action.code.is_none() && !verdicts.is_empty() {
                let code = self.effect(action.effect.as_ref());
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
