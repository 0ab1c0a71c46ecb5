//! The body of `yy_scan`: entry code, then a loop that matches and acts.
//!
//! As in lex, all actions are in one function, so that they see the entry code's variables.

use super::action::{Role, Translator, varies};
use super::constants::{ConstantTokens, sole_outcome};
use super::contextual::{noted, question, unsettled};
use super::tables::verdict;
use oxyacc_lexer::{Effect, LexActionId, LexRuleId, Outcome, Switch};
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::text::join;
use oxyacc_syntax::vocabulary::{SymbolId, Token};
use oxyacc_templates::lexer::{LOOP, SCAN};
use oxyacc_templates::{fill, flag};

/// As many as the `DEDENT`s that one line could call for.
const MAX_EMPTY_MATCHES: usize = 1000;

impl Translator<'_> {
    /// `text` is the type of the input.
    pub fn scan_body(&mut self, text: &str, constants: Option<&ConstantTokens>) -> String {
        let (usage, context) = (self.usage, self.context);
        let before_action = self.before_action();
        let arms = [self.yywrap_arm(), self.stall_guards(), self.action_arms()].concat();
        let arms = arms + &constants.map_or(String::new(), |it| it.arm(context));
        let noted = noted(self.lexer, usage, context, constants);
        let (call, place) = question(context, usage);
        let is_strict = !usage.echoes_unmatched && !self.lexer.skips_unmatched;
        let has_layout = context.vocabulary.has_layout();
        let layout = ["None", "Some(yy_layout)"][usize::from(has_layout)];
        let notes_conditions = has_layout && self.lexer.conditions.len() > 1;
        let values = [
            ("rejects", flag(usage.rejects)),
            ("unsettled", &unsettled(self.lexer, usage)),
            ("noted", noted.arms.trim_end()),
            ("shortened", &noted.shortened),
            ("skips", flag(noted.skips)),
            ("question", &format!("{call}({place}yy_kind)")),
            ("is_strict", &is_strict.to_string()),
            ("layout", layout),
            ("notes_conditions", flag(notes_conditions)),
            ("emits", flag(usage.emits)),
            ("has_yylineno", flag(usage.has_yylineno)),
            (
                "start_match",
                if usage.keeps_text {
                    "start_or_extend_match"
                } else {
                    "start_match"
                },
            ),
            ("before_action", &before_action),
            ("arms", &arms),
            ("unmatched", self.unmatched()),
        ];
        let mut code = fill(LOOP, &values);
        for entry in usage.entry_code.iter().rev() {
            code = self.translate(entry, Role::Entry, &code);
        }
        if let Some(id) = self.shared_value.rust_type {
            let rust_type = &context.vocabulary.types[id];
            code = format!("yy!(let yylval = <{rust_type} as yyrt::Default>::default());\n{code}");
        }
        let variable = |name, other| if usage.is_hidden(name) { other } else { name };
        let values = [
            ("token", &*context.token.rust_type()),
            ("text", text),
            ("yytext", variable("yytext", "yy_text")),
            ("yyleng", variable("yyleng", "yy_length")),
            ("yyspan", variable("yyspan", "yy_span")),
            (
                "yylineno",
                if usage.has_yylineno {
                    "yylineno"
                } else {
                    "yy_line"
                },
            ),
            ("has_yylineno", flag(usage.has_yylineno)),
            ("is_yylineno_named", &usage.has_yylineno.to_string()),
            ("conditions", &self.lexer.conditions.len().to_string()),
            ("code", &code),
        ];
        fill(SCAN, &values)
    }

    fn before_action(&mut self) -> String {
        let (usage, mut code) = (self.usage, String::new());
        if usage.has_anchors {
            code += "yy.note_line_end();\n";
        }
        if self.lexer.options.traces {
            code += "yy.trace(YY_LEX_RULES[yy_verdict as usize]);\n";
        }
        code.extend(
            usage
                .hook
                .iter()
                .map(|hook| self.translate(hook, Role::Hook, "")),
        );
        code
    }

    fn action_arms(&mut self) -> String {
        let lexer = self.lexer;
        let mut verdicts = vec![Vec::new(); lexer.actions.len()];
        for (rule, id) in lexer.rules.iter().zip(LexRuleId::all(lexer.rules.len())) {
            verdicts[rule.action].push(verdict(id));
        }
        let mut conditions = vec![Vec::new(); lexer.actions.len()];
        for (number, condition) in lexer.conditions.iter().enumerate() {
            for action in condition.at_end.into_iter() {
                conditions[action].push(number);
            }
        }
        let (mut at_end, mut arms) = (String::new(), Vec::<(Vec<u32>, String)>::new());
        // Actions that come to the same code share an arm.
        let mut known: Map<String, usize> = Map::default();
        for id in LexActionId::all(lexer.actions.len()) {
            if !conditions[id].is_empty() {
                let (call, place) = question(self.context, self.usage);
                let kind = lexer.conditions[conditions[id][0]].contextual;
                let guard = kind.map_or(String::new(), |it| format!(" && {call}({place}{it})"));
                at_end += &format!(
                    "yyrt::AT_END if ::core::matches!(yy!(YY_START), {}){guard} => {{ yy.reach_end();\n{} }}\n",
                    join(&conditions[id], " | "),
                    self.action(id, Role::End)
                );
            }
            if !verdicts[id].is_empty() {
                let code = match self.only_returns_text(id) {
                    true => "return yyrt::give(yy.spelling());".to_owned(),
                    false => self.action(id, Role::Rule),
                };
                let index = *known.entry(code.clone()).or_insert(arms.len());
                if index == arms.len() {
                    arms.push((Vec::new(), code));
                }
                arms[index].0.extend(&verdicts[id]);
            }
        }
        let arm = |(verdicts, code)| format!("{} => {{ {code} }}\n", join(verdicts, " | "));
        at_end + &join(arms.into_iter().map(arm), "")
    }

    /// Such an action can give the text as bytes, which spares the tests for boundaries of characters.
    fn only_returns_text(&self, id: LexActionId) -> bool {
        let is_literal = |it: &Token| it.returned_character().is_some() || it.alias.is_some();
        sole_outcome(id, self.lexer, self.usage) == Some(Outcome::Literal)
            && !self.usage.actions[id]
                .tokens
                .iter()
                .any(|it| it.text == "[")
            && !(self.context.vocabulary.tokens.iter())
                .any(|it| it.value.is_some() && is_literal(it))
    }

    fn unmatched(&self) -> &'static str {
        match (self.usage.echoes_unmatched, self.usage.sees_every_match()) {
            (false, _) if self.lexer.skips_unmatched => {
                "if yy!(YY_START) == 0 && !yy.spelling().trim_ascii().is_empty() { return yyrt::Err(yy.unexpected()); }"
            }
            (false, _) if self.lexer.options.main => {
                "yy.conclude_with::<(), _>(yyrt::Err(yy.unexpected()), yyrt::Some(YY_AUTOMATON));"
            }
            (false, _) => "return yyrt::Err(yy.unexpected());",
            (true, true) => "yy.echo();",
            (true, false) if self.usage.has_anchors => {
                "yy.extend_unmatched(YY_AUTOMATON); yy.note_line_end(); yy.echo();"
            }
            (true, false) => "yy.extend_unmatched(YY_AUTOMATON); yy.echo();",
        }
    }

    /// An empty match is not made twice in one place, unless its action may then do something else.
    fn stall_guards(&self) -> String {
        let (lexer, usage) = (self.lexer, self.usage);
        let rules = lexer.rules.iter().zip(LexRuleId::all(lexer.rules.len()));
        let guards = rules
            .filter(|(rule, _)| rule.can_be_empty)
            .map(|(rule, id)| {
                let (code, effect) = (
                    &usage.actions[rule.action],
                    lexer.actions[rule.action].effect(),
                );
                let pops = effect.is_some_and(|it| it.switches.contains(&Switch::Pop))
                    || usage.reaches(code, &["yy_pop_state"]);
                let limit = if pops || varies(code, usage) {
                    MAX_EMPTY_MATCHES
                } else {
                    1
                };
                format!(
                    "{0} if yy_rejection.is_stalled(yy, {0}, {limit}) => {{}}\n",
                    verdict(id)
                )
            });
        guards.collect()
    }

    fn yywrap_arm(&self) -> String {
        let Some(yywrap) = self.usage.yywrap else {
            return String::new();
        };
        let call = format!(
            "yywrap({})",
            if yywrap.takes_extra { "yyextra" } else { "" }
        );
        match yywrap.gives_input {
            true => format!("yyrt::AT_END if yy.wrap(|| {call}) => {{}}\n"),
            false => format!("yyrt::AT_END if {{ yy.flush(); let _ = {call}; false }} => {{}}\n"),
        }
    }

    fn action(&mut self, id: LexActionId, role: Role) -> String {
        let Some(Effect { switches, outcome }) = self.lexer.actions[id].effect() else {
            return self.translate(&self.usage.actions[id], role, "");
        };
        let switch = |switch: &Switch| match switch {
            Switch::Begin(to) => format!("yy!(BEGIN({to})); "),
            Switch::Push(to) => format!("yy!(yy_push_state({to})); "),
            Switch::Pop => "yy!(yy_pop_state); ".to_owned(),
        };
        let (context, switches) = (self.context, join(switches.iter().map(switch), ""));
        let returned = match *outcome {
            Outcome::Skip => return switches,
            Outcome::Literal => "yyrt::give(yy.spelling())".to_owned(),
            Outcome::Token(SymbolId::END) => "yyrt::Ok(yyrt::Scanned::End)".to_owned(),
            Outcome::Token(id) => {
                match (context.token.path(id), context.vocabulary.tokens[id].value) {
                    (None, _) => "yyrt::Err(\"invalid token\".into())".to_owned(),
                    (Some(path), None) => format!("yyrt::give({path})"),
                    // The rule of a keyword, whose value is its text.
                    (Some(path), Some(_)) => {
                        let text = if self.usage.borrows_input {
                            "lasting_text"
                        } else {
                            "text"
                        };
                        format!("yyrt::give({path}(yyrt::Into::into(yy.{text}())))")
                    }
                }
            }
        };
        format!("{switches}return {returned};")
    }
}
