//! `return` and `yyemit`. Each branch of the value is converted by itself, so their types may differ.

use super::{Rewriter, Role, repetition};
use crate::text::Append;
use oxyacc_lexer::LexRuleId;
use oxyacc_syntax::vocabulary::SymbolId;
use std::ops::Range;

const END: &str = "yyrt::Ok(yyrt::Scanned::End)";

impl Rewriter<'_, '_> {
    pub(super) fn rewrite_return(&mut self, at: usize, value: Range<usize>) {
        let repeats = self.repeats && repetition::follows_change(self.code, self.usage, at);
        match self.role {
            Role::Entry if value.is_empty() => self.error(
                at,
                "this `return` needs a token",
                "`yyterminate()` ends the scan",
            ),
            _ if value.is_empty() => self.edits.replace(at..at + 1, "continue 'yy_next"),
            _ if !repeats && self.is_whole_variant(value.clone()) => {
                let name = self.code.text(value.start);
                self.edits.replace(value.start..value.start + 1, name);
                if !self.binds_token(name) {
                    self.edits.wrap(at..value.end, "yy!(", ")");
                }
            }
            _ => {
                if repeats {
                    self.edits.wrap(value.clone(), "yy!(again ", ")");
                }
                self.give(value);
            }
        }
    }

    /// Whether this is `NAME` or `NAME(value)`, and lacks only the `Token::` before it.
    pub(super) fn is_whole_variant(&self, value: Range<usize>) -> bool {
        let (code, context) = (self.code, self.all.context);
        let Some((id, end)) = self.usage.names.token_at(code, value.start) else {
            return false;
        };
        let has_value = context.vocabulary.tokens[id].value.is_some();
        context.token.variants[id].as_deref() == Some(code.text(value.start))
            && end == value.start + 1
            && (end == value.end && !has_value
                || code.text(end) == "(" && code.after(end) == value.end)
    }

    /// Makes an expression give the scanner's result.
    pub(super) fn give(&mut self, value: Range<usize>) {
        for leaf in self.code.values(value) {
            self.give_leaf(leaf);
        }
    }

    fn give_leaf(&mut self, leaf: Range<usize>) {
        let (code, names, at) = (self.code, &self.usage.names, leaf.start);
        let is_call = |name_end| code.text(name_end) == "(" && code.after(name_end) == leaf.end;
        let token = names
            .token_at(code, at)
            .filter(|&(_, end)| end == leaf.end || is_call(end));
        let mut words = Vec::new();
        for at in at..leaf.end.min(at + 5) {
            words.push(code.text(at));
        }
        let is_ours = names.is_unclaimed(code, at + usize::from(words[0] == "*"));
        match (token, &words[..]) {
            (Some((SymbolId::END, _)), _) => return self.edits.replace(leaf, END),
            (Some((id, end)), _) => self.write_token(at..end, id, end == leaf.end),
            (_, ["YYEOF" | "YY_NULL"]) if is_ours => return self.edits.replace(leaf, END),
            (_, ["YYerror"]) if is_ours => {
                return self.edits.replace(leaf, "yyrt::Err(yyrt::Fault::Recover)");
            }
            (_, ["YYUNDEF"]) if is_ours => {
                return self
                    .edits
                    .replace(leaf, "yyrt::Err(\"invalid token\".into())");
            }
            // Nothing says what type the `Ok` would have, so the trait cannot take this.
            (_, ["Err", ..]) if is_call(at + 1) => {
                self.edits.replace(at..at + 1, "yyrt::Fault::from");
                return self.edits.wrap(leaf, "yyrt::Err(", ")");
            }
            (_, ["yytext"]) if is_ours => self.give_valued_literals(leaf.clone()),
            (_, ["*", "yytext"] | ["yytext", "[", "0", "]"]) if is_ours => {
                self.give_valued_literals(leaf.clone());
                if !self.all.lexer.options.bytes {
                    self.edits
                        .replace(leaf.clone(), "yytext.chars().next().unwrap_or('\\0')");
                }
            }
            _ => {}
        }
        self.edits.wrap(leaf, "yyrt::give!(", ")");
    }

    /// Lets `return yytext` give the literal tokens with a value that this action's rules match.
    fn give_valued_literals(&mut self, leaf: Range<usize>) {
        let (context, lexer) = (self.all.context, self.all.lexer);
        let is_ours = |spelling: &str| {
            lexer.dfa.starts.iter().any(|&start| {
                let mut state = start;
                for &byte in spelling.as_bytes() {
                    state = lexer.dfa.step(state, byte);
                }
                let is_here = |&rule: &LexRuleId| {
                    self.usage.actions[lexer.rules[rule].action].place == self.code.place
                };
                lexer.dfa.accepts[state].iter().any(is_here)
            })
        };
        let value = if self.has_own_value {
            "yylval"
        } else {
            "yyrt::Default::default()"
        };
        let mut arms = String::new();
        for (id, _) in context.token.iter() {
            let token = &context.vocabulary.tokens[id];
            let spelling = match (token.returned_character(), &token.alias) {
                (Some(character), _) => &character.to_string(),
                (None, Some(alias)) => alias,
                (None, None) => continue,
            };
            if token.value.is_some() && is_ours(spelling) {
                let pattern = spelling.as_bytes().escape_ascii();
                let path = context.token.path(id).unwrap_or_default();
                write!(arms, "b\"{pattern}\" => yyrt::give({path}({value})), ");
            }
        }
        if !arms.is_empty() {
            let opening = format!("match yyrt::AsRef::<[u8]>::as_ref(yytext) {{ {arms}_ => ");
            self.edits.wrap(leaf, &opening, " }");
        }
    }
}
