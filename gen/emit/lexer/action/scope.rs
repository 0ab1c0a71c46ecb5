//! The names of tokens and start conditions, where they are neither returned nor given to `BEGIN`.
//!
//! They are imported in a block around the actions, and the user's module is imported again in a
//! block inside that. So rustc lets every name of the user's win, also one that a glob import or a
//! macro has brought. Only values are imported, so a token `String` leaves the type alone. A name
//! that starts with no capital is left out, since it would keep patterns from declaring it.

use super::Rewriter;
use crate::lexer::usage::Usage;
use crate::token::identifier;
use oxyacc_lexer::Lexer;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;

use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::vocabulary::SymbolId;
use oxyacc_templates::fill;
use oxyacc_templates::lexer::NAMES;

/// The words of lex's that a program may well have for itself.
const ORDINARY_WORDS: [&str; 6] = ["input", "output", "unput", "BEGIN", "ECHO", "REJECT"];

/// The item that brings each name into scope, and whether the name is also to be a type.
#[derive(Default)]
pub struct Scope<'a>(Map<&'a str, (String, bool)>);

impl Scope<'_> {
    /// The items that hold the names.
    pub fn items(&self, lexer: &Lexer, usage: &Usage<'_>) -> String {
        let (mut conditions, mut for_items) = (String::new(), Vec::new());
        for (number, condition) in lexer.conditions.iter().enumerate() {
            let name = condition.name.as_str();
            if !name.contains('-') {
                conditions += &format!("pub const {}: usize = {number};\n", identifier(name));
            }
            // The user's items cannot stand in a block of ours, so they get only what is spelled as a constant.
            let is_named = usage
                .items
                .iter()
                .any(|code| code.mentions(name).next().is_some());
            if is_named && identifier(name) == name && !name.contains(char::is_lowercase) {
                for_items.push(name);
            }
        }
        let (mut probed, mut probed_functions) = (Vec::new(), String::new());
        for &word in &ORDINARY_WORDS {
            if usage.uses(&[word])
                && usage.names.token(word).is_none()
                && !usage.names.conditions.contains(word)
            {
                probed.push(word);
                probed_functions += &format!("pub fn {word}() {{}}\n");
            }
        }
        let mut entries = self.0.iter().collect_vec();
        entries.order_by_key(|entry| entry.0);
        let (mut in_scope, mut hidden_types) = (Vec::new(), Vec::new());
        for &(name, (item, is_type)) in &entries {
            in_scope.push(item.as_str());
            if !is_type {
                hidden_types.push(format!("enum {name} {{}}"));
            }
        }
        let values = [
            ("conditions", &*conditions),
            ("for_items", &for_items.join(", ")),
            ("probed", &probed.join(", ")),
            ("probed_functions", &probed_functions),
            ("in_scope", &in_scope.join("\n")),
            ("hidden_types", &hidden_types.join("\n")),
        ];
        fill(NAMES, &values)
    }

    /// Puts a function where the names are in scope, and gives the call of it from outside.
    pub fn around(&self, function: String, call: String) -> (String, String) {
        if self.0.is_empty() {
            return (function, call);
        }
        let outer = format!(
            "const _: () = {{\nyyrt::with_names! {{\nyy_action_names,\nimpl YyActions {{\n{function}\n}}\n}}\n}};"
        );
        (outer, format!("YyActions::{call}"))
    }
}

impl<'a> Rewriter<'_, 'a> {
    pub(super) fn rewrite_name(&mut self, at: usize) {
        let (code, names) = (self.code, &self.usage.names);
        let name: &'a str = code.text(at);
        if (self.is_beside_condition(at) && self.rewrite_condition(at))
            || !names.is_unclaimed(code, at)
        {
            return;
        }
        let token = names
            .token_at(code, at)
            .filter(|&(id, _)| id != SymbolId::END);
        let is_importable = name.starts_with(char::is_uppercase)
            && !matches!(name, "Some" | "None" | "Ok" | "Err" | "Self" | "Token");
        let import = |path: &str| format!("pub(in super::super) use super::super::{path}::{name};");
        let item = match token {
            Some((id, end)) if end > at + 1 => return self.write_token(at..end, id, false),
            Some((id, end)) if is_importable => {
                let is_bare = !matches!(code.text(end), "(" | "{" | "<")
                    && !matches!(code.previous(at), "(" | ":" | "<" | "&");
                let takes_value = self.all.context.vocabulary.tokens[id].value.is_some()
                    && is_bare
                    && self.usage.places(code, &["yylval"]).any(|set| set < at);
                let variant = self.all.context.token.variants[id].as_deref();
                if takes_value || names.conditions.contains(name) || variant != Some(name) {
                    return self.write_token(at..end, id, takes_value);
                }
                import("Token")
            }
            None if is_importable && names.conditions.contains(name) => import("yy_conditions"),
            _ => match self.check_flex_name(at) {
                Some(stand_in) => stand_in,
                None => return,
            },
        };
        // As in the pattern `NUM { .. }`.
        let is_type = code.text(at + 1) == "{" && code.spells(at + 2, "..");
        self.all.scope.0.entry(name).or_insert((item, false)).1 |= is_type;
    }

    /// Returns whether a start condition is named here.
    pub(super) fn rewrite_condition(&mut self, at: usize) -> bool {
        let path = self.usage.names.condition_at(self.code, at);
        path.map(|path| self.edits.replace(at..at + 1, &path))
            .is_some()
    }

    /// In a comparison with `YY_START`, or a pattern for it.
    fn is_beside_condition(&self, at: usize) -> bool {
        let code = self.code;
        let is_current = |at: usize| matches!(code.text(at), "YY_START" | "YYSTATE");
        let compares = |at: usize| code.spells(at, "==") || code.spells(at, "!=");
        let is_pattern = code.spells(at + 1, "=>") || code.text(at + 1) == "|";
        (compares(at.wrapping_sub(2)) && is_current(at.wrapping_sub(3)))
            || (compares(at + 1) && is_current(at + 3))
            || (is_pattern
                && code
                    .parent(at)
                    .is_some_and(|open| is_current(open.wrapping_sub(1))))
    }
}
