//! Bison's names in actions: `yyerrok`, `YYACCEPT`, `yychar` and the rest.
//!
//! A name that the user declares is theirs. Imports by `*`, and items that a macro makes, cannot be
//! seen here, so rustc is made to refuse a name that comes both from there and from us.

use super::{Effects, Reading};
use crate::Context;
use crate::search::advice_for;
use crate::search::has_macro_statement;
use oxyacc_grammar::{Grammar, SymbolId, semantics::SWITCHING_WORDS};
use oxyacc_syntax::code::bindings::Bindings;
use oxyacc_syntax::code::tree::{Edits, Syntax};
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Diagnostics};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;
use oxyacc_templates::fill;
use oxyacc_templates::parser::NAMES;

/// Lines of names that oxyacc lacks or cannot assign, each followed by a line that says what to write.
const MISSING: &str = include_str!("missing.txt");

/// The names that all actions of a grammar see.
pub struct Scope<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) context: &'a Context<'a>,
    diagnostics: &'a mut Diagnostics,
    /// The user's parameters and items. `*` stands for those that cannot be seen.
    declared: Set<&'a str>,
    /// The user's items that define macros.
    pub(super) macros: Vec<Syntax<'a>>,
    /// The places of the actions that give a start symbol its value, other than by adding to a list.
    pub(super) final_actions: Vec<Place>,
    /// The user's macros that hold a `return Err`.
    failing_macros: Set<&'a str>,
    /// Those of our names that some action uses.
    used: Set<String>,
}

impl<'a> Scope<'a> {
    pub fn new(
        grammar: &'a Grammar,
        context: &'a Context<'a>,
        items: &[&'a Code],
        diagnostics: &'a mut Diagnostics,
    ) -> Self {
        let (mut declared, mut failing_macros) = (Set::default(), Set::default());
        let (mut macros, mut final_actions) = (Vec::new(), Vec::new());
        for param in &context.vocabulary.params {
            if param.for_parser {
                declared.insert(&*param.name);
            }
        }
        for rule in &grammar.rules {
            if let Some(call) = rule.semantics.calls.last()
                && grammar.starts.iter().any(|it| it.symbol == rule.lhs)
                && !rule.rhs.contains(&rule.lhs)
            {
                final_actions.push(grammar.actions[call.action].place);
            }
        }
        for code in items {
            let syntax = Syntax::new(&code.text);
            for at in syntax.item_names() {
                declared.insert(syntax.text(at));
                let fails = |at| syntax.text(at) == "return" && syntax.text(at + 1) == "Err";
                if syntax.previous(at) == "!" && syntax.inside(at + 1).any(fails) {
                    failing_macros.insert(syntax.text(at));
                }
            }
            if has_macro_statement(&syntax) {
                declared.insert("*");
            }
            if code.text.contains("macro_rules") {
                macros.push(syntax);
            }
        }
        Self {
            grammar,
            context,
            diagnostics,
            declared,
            macros,
            final_actions,
            failing_macros,
            used: Set::default(),
        }
    }

    pub(super) fn declares(&self, name: &str) -> bool {
        self.declared.contains(name)
    }

    /// An item that compiles only if the module has no item with one of the names that were used.
    pub fn check_for_rivals(&self) -> String {
        fill(NAMES, &[("names", &in_order(&self.used, ", "))])
    }

    /// Gives meaning to our names in an action, by `edits` and by the statements that it returns.
    pub(super) fn bind_names(
        &mut self,
        reading: &Reading<'_>,
        edits: &mut Edits,
        effects: &mut Effects,
    ) -> String {
        let (syntax, mut statements) = (&reading.syntax, Set::default());
        let (bindings, mut reported) = (Bindings::new(syntax), Set::default());
        // A nested item cannot use our names, so any that it holds are declared or imported there.
        let mut in_items = Set::default();
        for (at, around) in syntax.surroundings().iter().enumerate() {
            if around.in_item || syntax.text(at.wrapping_sub(2)) == "macro_rules" {
                in_items.insert(syntax.text(at));
            }
        }
        for at in syntax.all() {
            let word = syntax.text(at);
            if self.failing_macros.contains(word) && syntax.macro_end(at).is_some() {
                statements.insert("yyrt::assert_no_result!(_yy_type); ".to_owned());
            }
            let is_candidate = (word == "BEGIN" || matches!(word.get(..2), Some("yy" | "YY")))
                && syntax.is_free_name(at);
            let is_field = syntax.text(at + 1) == ":";
            let is_own =
                || self.declares(word) || in_items.contains(word) || bindings.has(word, at);
            if !is_candidate || is_field || is_own() {
                continue;
            }
            let mut end = match [
                syntax.text(at + 1),
                syntax.text(at + 2),
                syntax.text(at + 3),
            ] {
                ["(", ")", _] => at + 3,
                ["!", "(", ")"] => at + 4,
                _ => at + 1,
            };
            let is_assigned = syntax.is_assignment(at + 1) || syntax.spells(at + 1, "+=");
            let replacement = match word {
                "yyerrok" => "yy_control.errok()",
                "yyclearin" => "yy_control.clearin()",
                "YYRECOVERING" => "yy_control.is_recovering()",
                "yyerror" if syntax.text(at + 1) == "(" => {
                    (end, effects.uses_span) = (at + 2, true);
                    &format!("yy_control.report({}, ", reading.span)
                }
                "yyerror_at" if syntax.text(at + 1) == "(" => {
                    effects.switches = true;
                    "yy_control.report"
                }
                _ if SWITCHING_WORDS.contains(&word) => {
                    if self.rewrite_switch(reading, at, &bindings, edits) {
                        (effects.switches, effects.uses_control, effects.interrupts) =
                            (true, true, true);
                        self.used.insert(word.to_owned());
                    }
                    continue;
                }
                "YYERROR" => "return yyrt::Err(yyrt::Fault::Recover)",
                "YYABORT" | "YYNOMEM" => "return yyrt::Err(yyrt::Fault::Abort)",
                "YYACCEPT" => &reading.accept(at, &mut statements),
                _ if self.definition(word).is_some() && !is_assigned => word,
                _ => {
                    if reported.insert(word) {
                        self.report_missing(word, reading.action.place);
                    }
                    continue;
                }
            };
            let uses_control = replacement.contains("yy_control");
            effects.uses_control |= uses_control;
            effects.interrupts |= uses_control && !matches!(word, "yyerrok" | "YYRECOVERING");
            effects.can_fail |= matches!(word, "YYERROR" | "YYABORT" | "YYNOMEM");
            edits.replace(at..end, replacement);
            self.used.insert(word.to_owned());
        }
        // These are found inside format strings too, and Rust's scoping lets the action hide them.
        for name in "yynerrs yychar yylval yylloc YYEMPTY YYEOF YYerror YYUNDEF".split(' ') {
            if syntax.source.contains(name)
                && !self.declares(name)
                && !in_items.contains(name)
                && syntax.reads(name)
                && let Some(definition) = self.definition(name)
            {
                statements.insert(definition);
            }
        }
        let statements = in_order(&statements, "");
        effects.uses_control |= statements.contains("yy_control");
        effects.reads_lookahead = statements.contains("yy_lookahead");
        statements
    }

    /// Returns whether the word is ours. Without start conditions, a glob import may have brought it.
    fn rewrite_switch(
        &mut self,
        reading: &Reading<'_>,
        at: usize,
        bindings: &Bindings<'_>,
        edits: &mut Edits,
    ) -> bool {
        let (code, conditions) = (&reading.syntax, self.context.conditions);
        let (word, is_called) = (code.text(at), code.text(at + 1) == "(");
        let number = |at: usize| {
            let is_name = code.is_free_name(at) && !bindings.has(code.text(at), at);
            (conditions.iter()).position(|it| is_name && it.name == code.text(at))
        };
        if !is_called && number(at + 1).is_none() || conditions.len() < 2 && self.declares("*") {
            return false;
        } else if conditions.is_empty() {
            let message = format!("`{word}` needs a lexer, and this grammar has none");
            let error = Diagnostic::error(self.place_of(word, reading.action.place), message);
            (self.diagnostics).push(error.note("give the `.l` file along with the grammar"));
        } else if word == "yy_pop_state" {
            edits.replace(at..at + 1, "yy_control.pop_condition");
        } else {
            let (end, count) = (code.after(at + 1), conditions.len());
            let method = if word == "BEGIN" {
                "begin"
            } else {
                "push_condition"
            };
            for inner in at + 1..end {
                if let Some(number) = number(inner) {
                    edits.replace(inner..inner + 1, &number.to_string());
                }
            }
            edits.replace(at..at + 1, &format!("yy_control.{method}::<{count}>"));
            if !is_called {
                edits.wrap(at + 1..end, "(", ")");
            }
        }
        true
    }

    /// Where an action first has this name.
    fn place_of(&self, name: &str, action: Place) -> Place {
        let written = Syntax::new(self.context.sources.text(action));
        let Some(at) = written.mentions(name).next() else {
            return action;
        };
        let start = action.start as usize + written.tokens[at].start;
        Place::new(action.file, start..start + name.len())
    }

    /// The statement that defines one of our variables or constants.
    fn definition(&self, name: &str) -> Option<String> {
        let code = |token: SymbolId| self.grammar.vocabulary.tokens[token].code;
        let variable = |value: &str| format!("let {name} = {value}; _ = {name}; ");
        let constant = |value: i64| format!("const {name}: i32 = {value}; _ = {name}; ");
        Some(match name {
            "yynerrs" => variable("yy_control.error_count()"),
            "yychar" => variable("yy_lookahead.code"),
            "yylval" => variable("yy_lookahead.token.as_ref()"),
            "yylloc" => variable("yy_lookahead.span"),
            "YYEMPTY" => constant(-2),
            "YYEOF" => constant(code(SymbolId::END).into()),
            "YYerror" => constant(code(SymbolId::ERROR).into()),
            "YYUNDEF" => constant(code(SymbolId::UNDEFINED).into()),
            _ => return None,
        })
    }

    /// Spans are offsets into the input, so there is no place before the first token to set.
    pub fn check_initial_action(&mut self, effects: &Effects, place: Place) {
        if effects.sets_span {
            let message = "`@$` is `0..0` in `%initial-action`, and setting it has no effect";
            let warning = Diagnostic::warning(Category::Other, place, message);
            (self.diagnostics).push(
                warning.note("a span is a range of bytes: add your own offset where you use it"),
            );
        }
    }

    fn report_missing(&mut self, name: &str, action: Place) {
        let Some(advice) = advice_for(MISSING, name) else {
            return;
        };
        let place = self.place_of(name, action);
        let message = match self.definition(name) {
            Some(_) => format!("`{name}` can be read, but not assigned"),
            None => format!("oxyacc has no `{name}` in a grammar's actions"),
        };
        let diagnostic = match self.declares("*") {
            true => Diagnostic::warning(Category::Other, place, message),
            false => Diagnostic::error(place, message),
        };
        self.diagnostics.push(diagnostic.note(advice));
    }
}

fn in_order(texts: &Set<String>, separator: &str) -> String {
    let mut texts = texts.iter().map_vec(String::clone);
    texts.order();
    texts.join(separator)
}
