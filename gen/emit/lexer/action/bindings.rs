//! Lets `return NAME`, `return NAME(value)` and `BEGIN(NAME)` stand as they are in rustc's messages.
//!
//! Before the action, each name is made a variable that gives its use the meaning that lex has. That
//! needs every mention of the name in the action to be such a use. Others go through `yy!`, which
//! means the same and shows in messages.

use super::vocabulary::is_function;
use super::{Rewriter, Role};
use crate::token::identifier;

impl Rewriter<'_, '_> {
    /// Whether the token `name` can stay as it is after `return`.
    pub(super) fn binds_token(&mut self, name: &str) -> bool {
        let token = self.usage.names.token(name);
        let has_value =
            matches!(token, Some(id) if self.usage.vocabulary.tokens[id].value.is_some());
        let kind = if has_value { "returning" } else { "bare" };
        let binding = format!("yy!({kind} {name});\n");
        if self.bindings.contains(binding.as_str()) {
            return true;
        } else if !self.can_bind(name) {
            return false;
        }
        for at in self.code.mentions(name) {
            match self.code.returned(at.wrapping_sub(1)) {
                Some(it) if (it.len() > 1) == has_value && self.is_whole_variant(it.clone()) => {}
                _ => return false,
            }
        }
        self.bindings += &binding;
        true
    }

    /// Whether `BEGIN(name)` can stay as it is. `BEGIN` is then a closure that borrows the scanner,
    /// so the action may have no other word of lex's, and no other condition.
    pub(super) fn binds_condition(&mut self, name: &str) -> bool {
        let (code, binding) = (self.code, format!("yy!(beginning BEGIN {name});\n"));
        if self.bindings.contains(binding.as_str()) {
            return true;
        } else if !self.can_bind(name) || identifier(name) != name {
            return false;
        }
        let begins = |at: usize| {
            self.begins_condition(at) && code.text(at + 2) == name && !code.around[at].in_closure
        };
        for at in code.all() {
            let word = code.text(at);
            if word == name && !begins(at.wrapping_sub(2)) || is_function(word) && !begins(at) {
                return false;
            }
        }
        self.bindings += &binding;
        true
    }

    /// Whether this is `BEGIN(NAME)`.
    pub(super) fn begins_condition(&self, at: usize) -> bool {
        let (code, names) = (self.code, &self.usage.names);
        code.text(at) == "BEGIN"
            && (code.text(at + 1), code.text(at + 3)) == ("(", ")")
            && names.is_lex_word(code, at)
            && names.condition_at(code, at + 2).is_some()
    }

    /// A macro or a format string could name the variable unseen. An action with nothing but lex in
    /// it cannot be in a message, and a large lexer's variables would slow rustc down.
    fn can_bind(&self, name: &str) -> bool {
        let (code, names) = (self.code, &self.usage.names);
        let mut has_rust = false;
        for at in code.all() {
            let word = code.text(at);
            has_rust |= !matches!(word, "{" | "}" | "(" | ")" | ";" | "return" | "BEGIN")
                && code.previous(at) != "return"
                && !self.begins_condition(at.wrapping_sub(2));
        }
        has_rust
            && self.role == Role::Rule
            && (!code.calls_macro() || names.macros.is_empty() && !code.quotes(name))
    }
}
