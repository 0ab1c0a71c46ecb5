//! The names of tokens and start conditions, where they are neither returned nor given to `BEGIN`.
//!
//! They are imported in a block around the actions, and the user's module is imported again in a
//! block inside that. So rustc lets every name of the user's win, also one that a glob import or a
//! macro has brought. Only values are imported, so a token `String` leaves the type alone. A name
//! that starts with no capital is left out, since it would keep patterns from declaring it.

use super::Rewriter;
use crate::lexer::usage::Usage;
use crate::text::{Append, List};
use crate::token::identifier;
use oxyacc_lexer::Lexer;
use oxyacc_syntax::util::order::Order;

use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::vocabulary::SymbolId;
use oxyacc_templates::fill;
use oxyacc_templates::lexer::NAMES;

/// The words of lex's that a program may well have for itself.
const ORDINARY_WORDS: [&str; 6] = ["input", "output", "unput", "BEGIN", "ECHO", "REJECT"];

#[derive(Default)]
pub struct Scope<'a> {
    /// Each name, and the item that brings it into scope.
    items: Vec<(String, String)>,
    names: Set<&'a str>,
    /// The names that are also to be types.
    types: Set<&'a str>,
}

impl Scope<'_> {
    /// The items that hold the names.
    pub fn items(&mut self, lexer: &Lexer, usage: &Usage<'_>) -> String {
        let (mut conditions, mut for_items) = (String::new(), List::new(", "));
        for (number, condition) in lexer.conditions.iter().enumerate() {
            let name = condition.name.as_str();
            let constant = identifier(name);
            if !name.contains('-') {
                writeln!(conditions, "pub const {constant}: usize = {number};");
            }
            // The user's items cannot stand in a block of ours, so they get only what is spelled as a constant.
            let is_named = (usage.items.iter()).any(|it| it.mentions(name).next().is_some());
            if is_named && constant == name && !name.contains(char::is_lowercase) {
                for_items.add(&name);
            }
        }
        let (mut probed, mut probed_functions) = (List::new(", "), String::new());
        for &word in &ORDINARY_WORDS {
            if usage.uses(&[word])
                && usage.names.token(word).is_none()
                && !usage.names.conditions.contains(word)
            {
                probed.add(&word);
                writeln!(probed_functions, "pub fn {word}() {{}}");
            }
        }
        self.items.order_by(|one, other| one.0.cmp(&other.0));
        let (mut in_scope, mut hidden_types) = (List::new("\n"), List::new("\n"));
        for (name, item) in &self.items {
            in_scope.add(item);
            if !self.types.contains(name.as_str()) {
                write!(hidden_types, "enum {name} {{}}");
            }
        }
        let values = [
            ("conditions", &*conditions),
            ("for_items", &for_items.text),
            ("probed", &probed.text),
            ("probed_functions", &probed_functions),
            ("in_scope", &in_scope.text),
            ("hidden_types", &hidden_types.text),
        ];
        fill(NAMES, &values)
    }

    /// Puts a function where the names are in scope, and gives the call of it from outside.
    pub fn around(&self, function: String, call: String) -> (String, String) {
        if self.items.is_empty() {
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
                    && matches!(self.usage.places(code, &["yylval"])[..], [set, ..] if set < at);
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
        let scope = &mut self.all.scope;
        if scope.names.insert(name) {
            scope.items.push((name.to_owned(), item));
        }
        // As in the pattern `NUM { .. }`.
        if code.text(at + 1) == "{" && code.spells(at + 2, "..") {
            scope.types.insert(name);
        }
    }

    /// Returns whether a start condition is named here.
    pub(super) fn rewrite_condition(&mut self, at: usize) -> bool {
        let Some(path) = self.usage.names.condition_at(self.code, at) else {
            return false;
        };
        self.edits.replace(at..at + 1, &path);
        true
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
                && matches!(code.parent(at), Some(open) if is_current(open.wrapping_sub(1))))
    }
}
