//! The rules for an action's value, which `docs/grammars.md` states.
//!
//! The text of the action decides only what rustc is asked. Where the text can mislead, because a
//! macro or a method hides what happens, the code that is written fails to compile. `first` has
//! the exceptions.

use super::{Reading, Scope};
use crate::search::first_of;
use crate::text::Append;
use oxyacc_syntax::code::tree::Edits;
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::vocabulary::TypeId;
use std::ops::Range;

const DEFAULT: &str = "yyrt::Default::default()";

impl Reading<'_> {
    fn names(&self, variable: &str) -> bool {
        self.syntax.mentions(variable).next().is_some()
    }

    /// Whether the first mention of `$$` is no plain assignment.
    fn reads_own_first(&self) -> bool {
        matches!(self.syntax.mentions(self.own).next(), Some(at) if !self.syntax.is_assignment(at + 1))
    }

    /// The statements that declare `$$`. Where they leave it unset, rustc sees that the action sets it.
    pub(super) fn initial_value(&self, first_type: Option<TypeId>) -> String {
        let own = self.own;
        if !self.names(own) {
            return String::new();
        }
        let mut text = format!("let mut {own}: {}", self.rust_type());
        match self.first {
            Some(first) if self.reads_own_first() && self.hands_over(first) => {
                write!(text, " = yyrt::if_copy!(_yy_type, {first}, {DEFAULT}); ")
            }
            Some(first) if self.may_lose_change(first) => text += "; ",
            Some(first) if self.names(first) => {
                write!(text, "; yyrt::if_copy!(_yy_type, {own} = {first}, ()); ")
            }
            Some(first) => write!(text, " = {first}; "),
            None if self.reads_own_first() => {
                write!(text, " = {DEFAULT}; {}", self.unlike(first_type))
            }
            None if self.grammar.is_untyped => write!(text, "; yyrt::preset!(_yy_type, {own}); "),
            None => text += "; ",
        }
        text
    }

    /// A check that the rule's type is not `other` under another name, as the code assumes.
    fn unlike(&self, other: Option<TypeId>) -> String {
        match (other, self.action.result) {
            (Some(other), Some(result)) if other != result => {
                format!("yyrt::assert_unlike!(_yy_type, {}); ", self.types[other])
            }
            _ => String::new(),
        }
    }

    /// Adds the text before and after the action's block, which together give the rule's value.
    pub(super) fn final_value(&self, scope: &Scope<'_>, before: &mut String, after: &mut String) {
        let (syntax, own, leaves) = (&self.syntax, self.own, self.tail_values());
        if self.names(own) {
            let (open, close) = match self.needs_copy() {
                true => ("_yy_type.needs_copy(", ")"),
                false => ("", ""),
            };
            let is_own = |leaf: &Range<usize>| leaf.len() == 1 && syntax.text(leaf.start) == own;
            let gives_own = leaves.iter().any(is_own);
            *after += close;
            if !gives_own && !leaves.is_empty() {
                *before += "yyrt::drop_tail!(_yy_type, ";
                *after += ")";
            }
            *before += open;
            if !gives_own {
                write!(after, "; {own}");
            }
            return;
        }
        if self.action.result.is_none() {
            if matches!(&leaves[..], [leaf] if self.may_be_result(leaf, scope)) {
                *before += "yyrt::discard!(_yy_type, ";
                *after += ")";
            }
            return after.push(';');
        }
        if self.first.is_none() && !self.grammar.is_untyped {
            return;
        }
        let left = |default| {
            self.left_at(syntax.tokens.len(), default)
                .unwrap_or_default()
        };
        // To let a tail be `()`, rustc must not be told its type, which `Some(Box::new(x))` or a
        // closure may need. So a typed grammar allows it only to a macro that is no list and no
        // `format!`. Told the type, rustc also reports a wrong one at the spec's line.
        let is_macro = |leaf: &Range<usize>| {
            syntax.macro_end(leaf.start) == Some(leaf.end)
                && syntax.previous(leaf.end) != "]"
                && syntax.text(leaf.start) != "format"
        };
        let (method, left) = match (&leaves[..], self.first) {
            ([], _) => return write!(after, "; {}", left(DEFAULT)),
            ([leaf], _) if is_macro(leaf) => ("any_tail", left("_yy_unit.default()")),
            _ if !self.grammar.is_untyped => return,
            (_, Some(first)) if self.names(first) => ("any_tail_if_copy", first.to_owned()),
            _ => ("any_tail", left("_yy_unit.default()")),
        };
        write!(before, "yyrt::tail_or!(_yy_type, {method}, ");
        write!(after, ", _yy_unit => {left})");
    }

    /// The leaves of the action's tail that give a value. There are none if any is plainly `()`.
    fn tail_values(&self) -> Vec<Range<usize>> {
        let (syntax, mut values) = (&self.syntax, Vec::new());
        let Some(tail) = syntax.tail(syntax.all()) else {
            return values;
        };
        for leaf in syntax.leaves(tail) {
            if leaf.is_empty() || matches!(syntax.text(leaf.start), "for" | "while") {
                return Vec::new();
            } else if syntax.previous(leaf.end) != ";" {
                values.push(leaf);
            }
        }
        values
    }

    /// Whether a tail is a call whose value `parse` would give, if the start symbol had a type. A
    /// constructor has had oxyacc's own warning, and a method of a parameter is called for its effect.
    fn may_be_result(&self, tail: &Range<usize>, scope: &Scope<'_>) -> bool {
        let syntax = &self.syntax;
        let close = tail.end - 1 - usize::from(syntax.previous(tail.end) == "?" && tail.len() > 1);
        let callee = syntax.previous(syntax.parent(close).unwrap_or(0));
        let is_receiver =
            syntax.text(tail.start + 1) == "." && scope.declares(syntax.text(tail.start));
        syntax.text(close) == ")"
            && matches!(callee.chars().next(), Some(c) if c.is_lowercase() || c == '>')
            && callee != "new"
            && !is_receiver
            && scope.final_actions.contains(&self.action.place)
    }

    /// Whether `$$` is surely read while `$1` is needed too. rustc would find it unset, but only
    /// our message can name the two things that the user may have meant.
    fn needs_copy(&self) -> bool {
        let syntax = &self.syntax;
        let is_read = |at| {
            matches!(syntax.text(at + 1), "." | "[" | "+")
                || matches!(syntax.previous(at), "&" | "mut")
        };
        matches!(self.first, Some(first) if self.names(first) && !self.hands_over(first))
            && syntax.mentions(self.own).next().is_some_and(is_read)
    }

    /// The value of an action that names no `$$`, and stops at `at` without giving one.
    fn left_at(&self, at: usize, default: &str) -> Option<String> {
        match (self.first, self.grammar.is_untyped) {
            (Some(first), true) => Some(self.unless_moved(at, first, default)),
            (Some(first), false) => Some(first.to_owned()),
            (None, is_untyped) => is_untyped.then(|| default.to_owned()),
        }
    }

    pub(super) fn can_reach(&self, from: usize, to: usize) -> bool {
        let leaves = |word: &str| matches!(word, "return" | "YYACCEPT" | "YYABORT" | "YYERROR");
        self.syntax.can_reach(from, to, &leaves)
    }

    /// Only an operand that is spelled `Err(..)` goes untyped to rustc, for the reason given in
    /// `final_value`. Any other has to be the rule's value.
    pub(super) fn rewrite_return(&self, at: usize, edits: &mut Edits) {
        let syntax = &self.syntax;
        let operand = at + 1..syntax.expression_end(at);
        let is_err = |leaf: &Range<usize>| {
            let first = first_of(syntax, leaf.clone(), &["Err", "("]);
            matches!(first, Some(at) if syntax.text(at) == "Err")
        };
        let mut exit = "break 'yy".to_owned();
        if operand.is_empty() && self.names(self.own) {
            write!(exit, " {}", self.own);
        } else if operand.is_empty() && self.action.result.is_some() {
            if let Some(left) = self.left_at(at, DEFAULT) {
                write!(exit, " {left}");
            }
        } else if syntax.leaves(operand.clone()).iter().any(is_err) {
            edits.wrap(operand, "yyrt::returned!(_yy_type, ", ")");
        }
        edits.replace(at..at + 1, &exit);
    }

    /// What stands for the `YYACCEPT` at `at`. Adds the checks that it rests on to `statements`.
    pub(super) fn accept(&self, at: usize, statements: &mut Set<String>) -> String {
        const NO_VALUE: &str = "return yyrt::Err(yyrt::Fault::Accept)";
        let (own, mut checks, mut gives_result) = (self.own, String::new(), false);
        for start in &self.grammar.starts {
            let start_type = self.grammar.value_type(start.symbol);
            gives_result |= start_type.is_some() && start_type == self.action.result;
            checks += &self.unlike(start_type);
        }
        if !gives_result {
            statements.insert(checks);
            return NO_VALUE.to_owned();
        }
        let is_set = self.mentions(own).iter().any(|&it| self.can_reach(it, at))
            || (self.reads_own_first() && self.syntax.surroundings()[at].in_loop);
        let value = match self.first {
            _ if is_set => own,
            None => return NO_VALUE.to_owned(),
            Some(first) if !self.names(own) => &self.unless_moved(at, first, NO_VALUE),
            Some(first) if !self.names(first) => own,
            Some(first) => {
                let first = self.unless_moved(at, first, NO_VALUE);
                &format!("yyrt::if_copy!(_yy_type, {own}, {first})")
            }
        };
        format!("return yy_control.accept_with({value})")
    }
}
