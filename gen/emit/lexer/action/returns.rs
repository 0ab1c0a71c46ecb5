//! `return` and `yylval`.

use super::names::character_token;
use super::{Names, Rewriter, Role};
use crate::Context;
use crate::function::MAYBE_UNUSED;
use crate::lexer::usage::Usage;
use oxyacc_syntax::code::tree::Syntax;
use oxyacc_syntax::vocabulary::SymbolId;
use std::ops::Range;

pub const END: &str = "yyrt::Ok(yyrt::Scanned::End)";

const DIVERGING: &str =
    "return break continue panic unreachable todo unimplemented REJECT yyterminate exit abort";

/// An action that sets `yylval` and returns has one of its own, of any type. The other actions
/// share one, in which they can build the value of a token that a later one returns.
pub struct SharedValue<'a> {
    pub rust_type: Option<&'a str>,
    /// The `%union` fields in `yylval.field = ...`. They mean nothing: the token knows its type.
    fields: Vec<&'a str>,
}

impl<'a> SharedValue<'a> {
    pub fn new(usage: &Usage<'a>, names: &Names<'_>, context: &'a Context<'_>) -> Self {
        let mut shared = Self {
            rust_type: None,
            fields: Vec::new(),
        };
        for code in usage.code() {
            let places = || code.mentions("yylval");
            if !places().any(|at| code.is_assignment(at + 1)) {
                let is_field = |at: &usize| code.text(at + 1) == "." && code.is_assignment(at + 3);
                shared
                    .fields
                    .extend(places().filter(is_field).map(|at| code.text(at + 2)));
            }
        }
        let sharers = || usage.code().filter(|code| !shared.has_own(code));
        let bare_token = |code: &Syntax<'_>| {
            let mut returned = code
                .mentions("return")
                .flat_map(|at| code.leaves(at + 1..code.expression_end(at)));
            returned.find_map(|leaf| {
                let (id, _) = names
                    .token_at(code, leaf.start)
                    .filter(|&(_, end)| end == leaf.end)?;
                context.vocabulary.tokens[id].value
            })
        };
        let is_built = sharers().any(|code| code.mentions("yylval").next().is_some());
        let value = is_built.then(|| sharers().find_map(bare_token)).flatten();
        shared.rust_type = value.map(|id| context.vocabulary.types[id].as_str());
        shared
    }

    /// The end of `yylval` or `yylval.field`.
    fn end(&self, code: &Syntax<'_>, at: usize) -> usize {
        let has_field = code.text(at + 1) == "."
            && self.fields.contains(&code.text(at + 2))
            && code.text(at + 3) != "(";
        at + if has_field { 3 } else { 1 }
    }

    fn has_own(&self, code: &Syntax<'_>) -> bool {
        code.mentions("yylval")
            .any(|at| code.is_assignment(self.end(code, at)))
            && code.mentions("return").next().is_some()
    }
}

impl Rewriter<'_> {
    pub(super) fn rewrite_value(&mut self, at: usize) {
        let (syntax, shared) = (self.syntax, self.all.shared_value);
        let end = shared.end(syntax, at);
        self.edits.replace(at..end, "yylval");
        if !syntax.is_assignment(end) || (shared.rust_type.is_some() && !shared.has_own(syntax)) {
            return;
        }
        // A value that cannot leave its block gets a new variable, so branches may differ in type.
        let stays = syntax
            .parent(at)
            .is_some_and(|open| syntax.always_returns(open));
        if stays && syntax.starts_statement(at) {
            self.edits
                .replace(at..end, &format!("{MAYBE_UNUSED} let mut yylval"));
        } else {
            self.needs_value = true;
        }
    }

    pub(super) fn rewrite_return(&mut self, at: usize) {
        let syntax = self.syntax;
        let value = at + 1..syntax.expression_end(at);
        if value.is_empty() {
            return match self.role {
                Role::Rule | Role::End => self.edits.replace(at..at + 1, "continue 'yy_next"),
                Role::Entry | Role::Hook => {
                    let note = "`yyterminate()` ends the scan".into();
                    self.error(at, "this `return` needs a token".into(), note);
                }
            };
        }
        if self.role == Role::End && syntax.chooses() {
            let closing = "; yy.cold.repeat_end(&yy_result); yy_result }";
            self.edits
                .wrap(value.clone(), "{ let yy_result = ", closing);
        }
        for leaf in syntax.leaves(value) {
            let last_name = leaf
                .clone()
                .take_while(|&at| syntax.is_word(at) || syntax.text(at) == ":")
                .last();
            let diverges = [Some(leaf.start), last_name]
                .into_iter()
                .flatten()
                .any(|at| {
                    DIVERGING.split(' ').any(|word| word == syntax.text(at))
                        && self
                            .all
                            .names
                            .token(syntax.text(at))
                            .is_none_or(|_| at + 1 < leaf.end)
                });
            if !leaf.is_empty() && syntax.previous(leaf.end) != ";" && !diverges {
                self.rewrite_leaf(leaf);
            }
        }
    }

    fn rewrite_leaf(&mut self, leaf: Range<usize>) {
        let (syntax, at) = (self.syntax, leaf.start);
        let is_call = |name_end| syntax.text(name_end) == "(" && syntax.after(name_end) == leaf.end;
        let named = self.all.names.token_at(syntax, at);
        let named = named.filter(|&(_, end)| {
            (end == leaf.end || is_call(end)) && !self.is_variable(syntax.text(at))
        });
        let literal = (leaf.len() == 1)
            .then(|| character_token(syntax, at, self.all.context))
            .flatten();
        let words: Vec<&str> = leaf.clone().take(5).map(|at| syntax.text(at)).collect();
        let is_intact = !self.is_variable("yytext") && !self.moves_cursor();
        let is_text = matches!(
            words[..],
            ["yytext"] | ["*", "yytext"] | ["yytext", "[", "0", "]"]
        );
        if is_text {
            self.give_valued_literals(leaf.clone());
        }
        match (named.or(literal), &words[..]) {
            (Some((SymbolId::END, _)), _) | (None, ["YYEOF" | "YY_NULL"]) => {
                return self.edits.replace(leaf, END);
            }
            (Some((id, end)), _) => self.write_token(at..end, id, end == leaf.end),
            (None, ["YYUNDEF" | "YYerror"]) => {
                return self
                    .edits
                    .replace(leaf, "yyrt::Err(\"invalid token\".into())");
            }
            (None, ["Err", ..]) if is_call(at + 1) => {
                self.edits.replace(at..at + 1, "yyrt::Fault::from");
                return self.edits.wrap(leaf, "yyrt::Err(", ")");
            }
            // Bytes spare the tests for character boundaries.
            (None, ["yytext"]) if is_intact => self.edits.replace(leaf.clone(), "yy.spelling()"),
            (None, ["*", "yytext"] | ["yytext", "[", "0", "]"])
                if !self.all.lexer.options.bytes =>
            {
                self.needs_text = true;
                self.edits
                    .replace(leaf.clone(), "yytext.chars().next().unwrap_or('\\0')");
            }
            _ => {}
        }
        self.edits.wrap(leaf, "yyrt::give(", ")");
    }

    /// Lets `return yytext` give the literal tokens with a value that this action's rules match.
    fn give_valued_literals(&mut self, leaf: Range<usize>) {
        let (context, lexer) = (self.all.context, self.all.lexer);
        let is_ours = |spelling: &String| {
            let ends = lexer.dfa.starts.iter().map(|&start| {
                spelling
                    .bytes()
                    .fold(start, |state, byte| lexer.dfa.step(state, byte))
            });
            let mut rules = ends.flat_map(|state| &lexer.dfa.accepts[state]);
            rules.any(|&rule| lexer.actions[lexer.rules[rule].action].place == self.place)
        };
        let value = if self.all.shared_value.has_own(self.syntax) {
            "yylval"
        } else {
            "yyrt::Default::default()"
        };
        let mut arms = String::new();
        for (id, variant) in context.token.iter() {
            let token = &context.vocabulary.tokens[id];
            let spelling = token.character.map(String::from).or(token.alias.clone());
            if let Some(spelling) = spelling.filter(|it| token.value.is_some() && is_ours(it)) {
                let pattern = spelling.as_bytes().escape_ascii();
                arms += &format!("b\"{pattern}\" => yyrt::give(Token::{variant}({value})), ");
            }
        }
        if !arms.is_empty() {
            self.edits
                .wrap(leaf, &format!("match yy.spelling() {{ {arms}_ => "), " }");
        }
    }

    /// With `takes_value`, a token that has a value gets `yylval`.
    pub(super) fn write_token(&mut self, name: Range<usize>, id: SymbolId, takes_value: bool) {
        let (context, shared) = (self.all.context, self.all.shared_value);
        let variant = context.token.variants[id].as_deref().unwrap_or_default();
        let value = match context.vocabulary.tokens[id].value.filter(|_| takes_value) {
            None => "",
            Some(_) if shared.has_own(self.syntax) => "(yylval)",
            Some(_) if shared.rust_type.is_some() => "(yyrt::mem::take(&mut yylval))",
            Some(value) => {
                let written = self.syntax.text(name.end - 1);
                let message = format!(
                    "{written} needs a value of type `{}`",
                    context.vocabulary.types[value]
                );
                let note = format!("write `return {variant}(value);`, or set `yylval` first");
                self.error(name.end - 1, message, note);
                ""
            }
        };
        self.edits
            .replace(name, &format!("Token::{variant}{value}"));
    }
}
