//! `yylval`, which in C is a union and here has to be a variable of one type.
//!
//! There is one for the whole lexer if some action leaves a value for a later one. An action that
//! sets and returns a value of another type has a variable of its own.

use super::Rewriter;
use crate::Context;
use crate::lexer::usage::Usage;
use crate::lexer::user_code::UserCode;
use oxyacc_syntax::util::iter::{Gather, PushAll};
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
            let places = || usage.places(code, &["yylval"]);
            if !places().any(|at| code.is_assignment(at + 1)) {
                let is_field = |at: &usize| code.text(at + 1) == "." && code.is_assignment(at + 3);
                shared
                    .fields
                    .push_all(places().filter(is_field).map(|at| code.text(at + 2)));
            }
        }
        let leaves_value = |code: &UserCode<'_>| match shared.assignments(code, usage).next() {
            Some(first) => !is_used_up(code, first),
            None => usage.places(code, &["yylval"]).next().is_some(),
        };
        let takers = usage
            .code()
            .filter(|code| shared.assignments(code, usage).next().is_none());
        let taken = takers
            .concat_map(|code| shared.types_taken(code, usage))
            .next();
        shared.rust_type = taken.filter(|_| usage.code().any(leaves_value));
        shared
    }

    /// The end of `yylval` or `yylval.field`.
    fn end(&self, code: &UserCode<'_>, at: usize) -> usize {
        let has_field = code.text(at + 1) == "."
            && self.fields.contains(&code.text(at + 2))
            && code.text(at + 3) != "(";
        at + if has_field { 3 } else { 1 }
    }

    fn assignments<'s>(
        &'s self,
        code: &'s UserCode<'_>,
        usage: &'s Usage<'_>,
    ) -> impl Iterator<Item = usize> {
        usage
            .places(code, &["yylval"])
            .filter(|&at| code.is_assignment(self.end(code, at)))
    }

    /// The types of the tokens that the code gives without writing their value.
    fn types_taken(&self, code: &UserCode<'_>, usage: &Usage<'_>) -> Vec<TypeId> {
        let emitted = usage
            .places(code, &["yyemit"])
            .map(|at| code.inside(at + 1));
        let given = code.all().filter_map(|at| code.returned(at)).chain(emitted);
        let type_of = |leaf: Range<usize>| {
            let (id, _) = usage
                .names
                .token_at(code, leaf.start)
                .filter(|&(_, end)| end == leaf.end)?;
            self.vocabulary.tokens[id].value
        };
        given
            .concat_map(|value| code.values(value))
            .filter_map(type_of)
            .collect_vec()
    }

    pub(super) fn is_own_in(&self, code: &UserCode<'_>, usage: &Usage<'_>) -> bool {
        let Some(first) = self.assignments(code, usage).next() else {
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
                let (written, rust_type) = (
                    self.code.text(name.end - 1),
                    &context.vocabulary.types[value],
                );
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
