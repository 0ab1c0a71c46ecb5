//! The body of `yy_scan`: entry code, then a loop that matches and acts.
//!
//! As in lex, all actions are in one function, so that they see the entry code's variables.

use super::action::{Role, Translator, varies};
use super::constants::{ConstantTokens, sole_outcome};
use super::contextual::{noted, question, unsettled};
use super::tables::verdict;
use crate::search::holds;
use crate::text::{Append, Values};
use oxyacc_lexer::{Effect, LexActionId, LexRuleId, Outcome, Switch};
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::text::join;
use oxyacc_syntax::vocabulary::{SymbolId, Token};
use oxyacc_templates::lexer::{LOOP, SCAN};

/// As many as the `DEDENT`s that one line could call for.
const MAX_EMPTY_MATCHES: usize = 1000;

impl Translator<'_> {
    /// `text` is the type of the input.
    pub fn scan_body(&mut self, text: &str, constants: Option<&ConstantTokens>) -> String {
        let (usage, context, mut values) = (self.usage, self.context, Values::default());
        values.flag("has_yylineno", usage.has_yylineno);
        self.set_loop_values(constants, &mut values);
        let mut code = values.fill(LOOP);
        for entry in usage.entry_code.iter().rev() {
            code = self.translate(entry, Role::Entry, &code);
        }
        if let Some(id) = self.shared_value.rust_type {
            let rust_type = &context.vocabulary.types[id];
            code = format!("yy!(let yylval = <{rust_type} as yyrt::Default>::default());\n{code}");
        }
        for &(name, other) in &[
            ("yytext", "yy_text"),
            ("yyleng", "yy_length"),
            ("yyspan", "yy_span"),
        ] {
            values.copy(name, if usage.is_hidden(name) { other } else { name });
        }
        let line = ["yy_line", "yylineno"][usize::from(usage.has_yylineno)];
        values.copy("yylineno", line);
        values.copy("token", &context.token.rust_type);
        values.copy("text", text);
        values.show("is_yylineno_named", &usage.has_yylineno);
        values.show("conditions", &self.lexer.conditions.len());
        values.set("code", code);
        values.fill(SCAN)
    }

    fn set_loop_values(&mut self, constants: Option<&ConstantTokens>, values: &mut Values) {
        let (usage, context) = (self.usage, self.context);
        values.set("before_action", self.before_action());
        let mut arms = String::new();
        self.add_yywrap_arm(&mut arms);
        self.add_stall_guards(&mut arms);
        self.add_action_arms(&mut arms);
        if let Some(constants) = constants {
            arms += &constants.arm(context);
        }
        values.set("arms", arms);
        let noted = noted(self.lexer, usage, context, constants);
        let (call, place) = question(context, usage);
        let is_strict = !usage.echoes_unmatched && !self.lexer.skips_unmatched;
        let has_layout = context.vocabulary.has_layout();
        let layout = ["None", "Some(yy_layout)"][usize::from(has_layout)];
        let notes_conditions = has_layout && self.lexer.conditions.len() > 1;
        let start_match = ["start_match", "start_or_extend_match"][usize::from(usage.keeps_text)];
        values.flag("rejects", usage.rejects);
        values.set("unsettled", unsettled(self.lexer, usage));
        values.copy("noted", noted.arms.trim_end());
        values.copy("shortened", &noted.shortened);
        values.flag("skips", noted.skips);
        values.set("question", format!("{call}({place}yy_kind)"));
        values.show("is_strict", &is_strict);
        values.copy("layout", layout);
        values.flag("notes_conditions", notes_conditions);
        values.flag("emits", usage.emits);
        values.copy("start_match", start_match);
        values.copy("unmatched", self.unmatched());
    }

    fn before_action(&mut self) -> String {
        let (usage, mut code) = (self.usage, String::new());
        if usage.has_anchors {
            code += "yy.note_line_end();\n";
        }
        if self.lexer.options.traces {
            code += "yy.trace(YY_LEX_RULES[yy_verdict as usize]);\n";
        }
        if let Some(hook) = &usage.hook {
            code += &self.translate(hook, Role::Hook, "");
        }
        code
    }

    fn add_action_arms(&mut self, arms: &mut String) {
        let (lexer, (call, place)) = (self.lexer, question(self.context, self.usage));
        let mut verdicts = vec![Vec::new(); lexer.actions.len()];
        for id in LexRuleId::all(lexer.rules.len()) {
            verdicts[lexer.rules[id].action].push(verdict(id));
        }
        let mut conditions = vec![Vec::new(); lexer.actions.len()];
        for (number, condition) in lexer.conditions.iter().enumerate() {
            if let Some(action) = condition.at_end {
                conditions[action].push(number as u32);
            }
        }
        // Actions that come to the same code share an arm.
        let (mut codes, mut patterns) = (Set::default(), Vec::new());
        for id in LexActionId::all(lexer.actions.len()) {
            if let Some(&first) = conditions[id].first() {
                let pattern = join(&conditions[id], " | ");
                write!(
                    arms,
                    "yyrt::AT_END if ::core::matches!(yy!(YY_START), {pattern})"
                );
                if let Some(kind) = lexer.conditions[first as usize].contextual {
                    write!(arms, " && {call}({place}{kind})");
                }
                let action = self.action(id, Role::End);
                writeln!(arms, " => {{ yy.reach_end();\n{action} }}");
            }
            if !verdicts[id].is_empty() {
                let index = codes.intern(match self.only_returns_text(id) {
                    true => "return yyrt::give(yy.spelling());".to_owned(),
                    false => self.action(id, Role::Rule),
                });
                if index == patterns.len() {
                    patterns.push(Vec::new());
                }
                patterns[index].append(&mut verdicts[id]);
            }
        }
        for (index, code) in codes.iter().enumerate() {
            writeln!(arms, "{} => {{ {code} }}", join(&patterns[index], " | "));
        }
    }

    /// Such an action can give the text as bytes, which spares the tests for boundaries of characters.
    fn only_returns_text(&self, id: LexActionId) -> bool {
        let is_literal = |it: &Token| it.returned_character().is_some() || it.alias.is_some();
        let code = &self.usage.actions[id];
        sole_outcome(id, self.lexer, self.usage) == Some(Outcome::Literal)
            && !holds(code, code.all(), "[")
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
    fn add_stall_guards(&self, arms: &mut String) {
        let (lexer, usage) = (self.lexer, self.usage);
        for id in LexRuleId::all(lexer.rules.len()) {
            let (rule, verdict) = (&lexer.rules[id], verdict(id));
            if !rule.can_be_empty {
                continue;
            }
            let code = &usage.actions[rule.action];
            let effect = lexer.actions[rule.action].effect();
            let is_pop = |it: &Switch| matches!(it, Switch::Pop);
            let pops = matches!(effect, Some(it) if it.switches.iter().any(is_pop))
                || usage.reaches(code, &["yy_pop_state"]);
            let limit = if pops || varies(code, usage) {
                MAX_EMPTY_MATCHES
            } else {
                1
            };
            writeln!(
                arms,
                "{verdict} if yy_rejection.is_stalled(yy, {verdict}, {limit}) => {{}}"
            );
        }
    }

    fn add_yywrap_arm(&self, arms: &mut String) {
        let Some(yywrap) = self.usage.yywrap else {
            return;
        };
        let call = ["yywrap()", "yywrap(yyextra)"][usize::from(yywrap.takes_extra)];
        match yywrap.gives_input {
            true => writeln!(arms, "yyrt::AT_END if yy.wrap(|| {call}) => {{}}"),
            false => writeln!(
                arms,
                "yyrt::AT_END if {{ yy.flush(); let _ = {call}; false }} => {{}}"
            ),
        }
    }

    fn action(&mut self, id: LexActionId, role: Role) -> String {
        let Some(Effect { switches, outcome }) = self.lexer.actions[id].effect() else {
            return self.translate(&self.usage.actions[id], role, "");
        };
        let (context, mut code) = (self.context, String::new());
        for switch in switches {
            match switch {
                Switch::Begin(to) => write!(code, "yy!(BEGIN({to})); "),
                Switch::Push(to) => write!(code, "yy!(yy_push_state({to})); "),
                Switch::Pop => code += "yy!(yy_pop_state); ",
            }
        }
        match *outcome {
            Outcome::Skip => {}
            Outcome::Literal => code += "return yyrt::give(yy.spelling());",
            Outcome::Token(SymbolId::END) => code += "return yyrt::Ok(yyrt::Scanned::End);",
            Outcome::Token(id) => {
                match (&context.token.path(id), context.vocabulary.tokens[id].value) {
                    (None, _) => code += "return yyrt::Err(\"invalid token\".into());",
                    (Some(path), None) => write!(code, "return yyrt::give({path});"),
                    // The rule of a keyword, whose value is its text.
                    (Some(path), Some(_)) => {
                        let text = ["text", "lasting_text"][usize::from(self.usage.borrows_input)];
                        write!(
                            code,
                            "return yyrt::give({path}(yyrt::Into::into(yy.{text}())));"
                        );
                    }
                }
            }
        }
        code
    }
}
