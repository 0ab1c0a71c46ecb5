//! `yylval`, which in C is a union and here has to be a variable of one type.
//!
//! There is one for the whole lexer if some action leaves a value for a later one. An action that
//! sets and returns a value of another type has a variable of its own.

use super::Rewriter;
use crate::Context;
use crate::lexer::usage::Usage;
use crate::lexer::user_code::UserCode;
use oxyacc_syntax::util::iter::PushAll;
use oxyacc_syntax::vocabulary::{SymbolId, TypeId, Vocabulary};
use std::ops::Range;

pub struct SharedValue<'a> {
    vocabulary: &'a Vocabulary,
    pub rust_type: Option<TypeId>,
    /// The `%union` fields in `yylval.field = ...`. They mean nothing: the token knows its type.
    fields: Vec<&'a str>,
}

impl<'a> SharedValue<'a> {
    pub fn new(usage: &Usage<'a>, context: &'a Context<'_>) -> Self {
        let mut shared = Self {
            vocabulary: context.vocabulary,
            rust_type: None,
            fields: Vec::new(),
        };
        for code in usage.code() {
            let places = usage.places(code, &["yylval"]);
            if places.iter().any(|&at| code.is_assignment(at + 1)) {
                continue;
            }
            for at in places {
                if code.text(at + 1) == "." && code.is_assignment(at + 3) {
                    shared.fields.push(code.text(at + 2));
                }
            }
        }
        let (mut taken, mut is_left) = (None, false);
        for code in usage.code() {
            if let Some(first) = shared.first_assignment(code, usage) {
                is_left |= !is_used_up(code, first);
                continue;
            }
            is_left |= !usage.places(code, &["yylval"]).is_empty();
            if taken.is_none() {
                taken = shared.types_taken(code, usage).first().copied();
            }
        }
        shared.rust_type = if is_left { taken } else { None };
        shared
    }

    /// The end of `yylval` or `yylval.field`.
    fn end(&self, code: &UserCode<'_>, at: usize) -> usize {
        let has_field = code.text(at + 1) == "."
            && self.fields.contains(&code.text(at + 2))
            && code.text(at + 3) != "(";
        at + if has_field { 3 } else { 1 }
    }

    fn first_assignment(&self, code: &UserCode<'_>, usage: &Usage<'_>) -> Option<usize> {
        let is_assigned = |&at: &usize| code.is_assignment(self.end(code, at));
        usage
            .places(code, &["yylval"])
            .into_iter()
            .find(is_assigned)
    }

    /// The types of the tokens that the code gives without writing their value.
    fn types_taken(&self, code: &UserCode<'_>, usage: &Usage<'_>) -> Vec<TypeId> {
        let (mut given, mut types) = (code.returned_values(), Vec::new());
        for at in usage.places(code, &["yyemit"]) {
            given.append(&mut code.values(code.inside(at + 1)));
        }
        for leaf in given {
            if let Some((id, end)) = usage.names.token_at(code, leaf.start)
                && end == leaf.end
            {
                types.push_all(self.vocabulary.tokens[id].value);
            }
        }
        types
    }

    pub(super) fn is_own_in(&self, code: &UserCode<'_>, usage: &Usage<'_>) -> bool {
        let Some(first) = self.first_assignment(code, usage) else {
            return false;
        };
        match (self.rust_type, &self.types_taken(code, usage)[..]) {
            (None, _) => true,
            (Some(_), []) => is_used_up(code, first),
            (Some(shared), taken) => taken.iter().any(|&it| it != shared),
        }
    }
}

/// Whether the block around this place always returns, so that nothing after it sees the value.
fn is_used_up(code: &UserCode<'_>, at: usize) -> bool {
    let block = code.parent(at).map_or(code.all(), |open| code.inside(open));
    let is_jump = |at: usize| {
        matches!(code.text(at), "break" | "continue" | "REJECT" | "YY_BREAK")
            || code.returned(at).is_some_and(|it| it.is_empty())
    };
    code.always_returns(block.clone()) && !(at..block.end).any(is_jump)
}

impl Rewriter<'_, '_> {
    pub(super) fn rewrite_value(&mut self, at: usize) {
        let (code, end) = (self.code, self.all.shared_value.end(self.code, at));
        self.edits.replace(at..end, "yylval");
        if !self.has_own_value || !code.is_assignment(end) {
            return;
        }
        // A value that cannot leave its block gets a new variable, so branches may differ in type.
        if code.parent(at).is_some() && code.starts_statement(at) && is_used_up(code, at) {
            self.edits
                .wrap(at..code.expression_end(at), "yy!(let ", ")");
        } else {
            self.declares_value = true;
        }
    }

    /// With `takes_value`, a token that has a value gets `yylval`.
    pub(super) fn write_token(&mut self, name: Range<usize>, id: SymbolId, takes_value: bool) {
        let context = self.all.context;
        let variant = context.token.variants[id].as_deref().unwrap_or_default();
        let value = match context.vocabulary.tokens[id].value.filter(|_| takes_value) {
            None => "",
            Some(_) if self.has_own_value => "(yylval)",
            Some(_) if self.all.shared_value.rust_type.is_some() => {
                "(yyrt::mem::take(&mut yylval))"
            }
            Some(value) => {
                let written = self.code.text(name.end - 1);
                let rust_type = &context.vocabulary.types[value];
                let message = format!("{written} needs a value of type `{rust_type}`");
                let note = format!("write `return {variant}(value);`, or set `yylval` first");
                self.error(name.end - 1, &message, &note);
                ""
            }
        };
        let path = context.token.path(id).unwrap_or_default();
        self.edits.replace(name, &(path + value));
    }
}
