//! The variables that a piece of code declares, and where each is in scope.
//!
//! Only rustc knows whether a name in a pattern is a constant. This module goes by Rust's own
//! convention, that a variable does not start with a capital. It cannot see what a macro declares.

use super::tree::Syntax;
use crate::util::hash::Map;
use crate::util::text::first_char;
use std::ops::Range;

/// The scopes of each name. That of an outermost `let` has no end.
#[derive(Default)]
pub struct Bindings<'a>(Map<&'a str, Vec<Range<usize>>>);

impl<'a> Bindings<'a> {
    pub fn new(code: &Syntax<'a>) -> Self {
        Self::without_matches_on(code, &[])
    }

    /// In a `match` on one of these words, a pattern is taken to hold only constants.
    pub fn without_matches_on(code: &Syntax<'a>, words: &[&str]) -> Self {
        let mut bindings = Self::default();
        for at in code.all() {
            let mut add = |pattern, scope| bindings.add(code, pattern, scope);
            match code.text(at) {
                "let" => {
                    let value = code.find(at, &["=", ";"]);
                    if matches!(code.previous(at), "if" | "while" | "&") {
                        let end = code.after(code.body(at - 1));
                        add(at + 1..value, code.find(value, &["&&", "{"])..end);
                    } else {
                        let end = code.parent(at).map_or(usize::MAX, |open| code.after(open));
                        add(at + 1..value, code.statement_end(at)..end);
                    }
                }
                "for" => {
                    let body = code.body(at);
                    let keyword = code.position(at..body, "in");
                    add(at + 1..keyword.unwrap_or(at), body..code.after(body));
                }
                "|" => {
                    if let Some(end) = code.closure_end(at) {
                        add(at + 1..code.find(at + 1, &["|"]), at..end);
                    }
                }
                "fn" => {
                    if let Some(end) = code.function_end(at) {
                        add(code.inside(code.find(at, &["("])), at..end);
                    }
                }
                "match" if !words.contains(&code.text(at + 1)) => {
                    let mut start = code.body(at) + 1;
                    for arm in &code.arms(start - 1) {
                        let guard = code.position(start..arm.start, "if");
                        add(start..guard.unwrap_or(arm.start), start..arm.end);
                        start = arm.end;
                    }
                }
                _ => {}
            }
        }
        bindings
    }

    fn add(&mut self, code: &Syntax<'a>, pattern: Range<usize>, scope: Range<usize>) {
        let is_field =
            |at| matches!(code.parent(at), Some(it) if it >= pattern.start && code.text(it) == "{");
        let is_colon =
            |at| code.text(at) == ":" && !code.spells(at, "::") && code.previous(at) != ":";
        let mut at = pattern.start;
        while at < pattern.end.min(code.tokens.len()) {
            let (name, is_field_name) = (code.text(at), is_colon(at + 1) && is_field(at));
            if is_colon(at) && !is_field(at) {
                // A type follows.
                at = code.find(at, &[","]);
            } else if code.is_free_name(at)
                && !first_char(name).is_uppercase()
                && !matches!(name, "mut" | "ref" | "_" | "true" | "false")
                && !matches!(code.text(at + 1), "(" | "{" | "!")
                && !is_field_name
            {
                let scopes = self.0.entry(name).or_default();
                scopes.push(at..at + 1);
                scopes.push(scope.clone());
            }
            at += 1;
        }
    }

    /// Whether `name`, at this place, is a variable of the code's own.
    pub fn has(&self, name: &str, at: usize) -> bool {
        matches!(self.0.get(name), Some(scopes) if scopes.iter().any(|it| it.contains(&at)))
    }

    /// Whether the code leaves this variable to the code after it.
    pub fn leaves(&self, name: &str) -> bool {
        self.has(name, usize::MAX - 1)
    }
}
