//! The rules for an action's value, which `docs/grammars.md` states.
//!
//! The text of the action decides only what rustc is asked. Where the text can mislead, because a
//! macro or a method hides what happens, the code that is written fails to compile. `first` has
//! the exceptions.

use super::{Reading, Scope};
use oxyacc_syntax::code::tree::Edits;
use oxyacc_syntax::vocabulary::TypeId;
use std::ops::Range;

const DEFAULT: &str = "yyrt::Default::default()";

impl Reading<'_> {
    fn names(&self, variable: &str) -> bool {
        self.syntax.mentions(variable).next().is_some()
    }

    /// Whether the first mention of `$$` is no plain assignment.
    fn reads_own_first(&self) -> bool {
        let mut mentions = self.syntax.mentions(self.own);
        (mentions.next()).is_some_and(|at| !self.syntax.is_assignment(at + 1))
    }

    /// The statements that declare `$$`. Where they leave it unset, rustc sees that the action sets it.
    pub(super) fn initial_value(&self, first_type: Option<TypeId>) -> String {
        let own = self.own;
        if !self.names(own) {
            return String::new();
        }
        let declaration = format!("let mut {own}: {}", self.rust_type());
        match self.first {
            Some(first) if self.reads_own_first() && self.hands_over(first) => {
                format!("{declaration} = yyrt::if_copy!(_yy_type, {first}, {DEFAULT}); ")
            }
            Some(first) if self.may_lose_change(first) => format!("{declaration}; "),
            Some(first) if self.names(first) => {
                format!("{declaration}; yyrt::if_copy!(_yy_type, {own} = {first}, ()); ")
            }
            Some(first) => format!("{declaration} = {first}; "),
            None if self.reads_own_first() => {
                format!("{declaration} = {DEFAULT}; {}", self.unlike(first_type))
            }
            None if self.grammar.is_untyped => {
                format!("{declaration}; yyrt::preset!(_yy_type, {own}); ")
            }
            None => format!("{declaration}; "),
        }
    }

    /// A check that the rule's type is not `other` under another name, as the code assumes.
    fn unlike(&self, other: Option<TypeId>) -> String {
        let other = other.filter(|&id| self.action.result.is_some_and(|result| result != id));
        other.map_or(String::new(), |id| {
            let other = &self.types[id];
            format!("yyrt::assert_unlike!(_yy_type, {other}); ")
        })
    }

    /// The text before and after the action's block, which together give the rule's value.
    pub(super) fn final_value(&self, scope: &Scope<'_>) -> [String; 2] {
        let (syntax, own) = (&self.syntax, self.own);
        let tail = syntax.tail(syntax.all());
        let mut leaves = tail.map_or(Vec::new(), |tail| syntax.leaves(tail));
        let is_unit =
            |it: &Range<usize>| it.is_empty() || matches!(syntax.text(it.start), "for" | "while");
        if leaves.iter().any(is_unit) {
            leaves.clear();
        }
        leaves.retain(|leaf| syntax.previous(leaf.end) != ";");

        let end = syntax.tokens.len();
        if self.names(own) {
            let (open, close) = match self.needs_copy() {
                true => ("_yy_type.needs_copy(", ")"),
                false => ("", ""),
            };
            let is_own = |leaf: &Range<usize>| leaf.len() == 1 && syntax.text(leaf.start) == own;
            return match &leaves[..] {
                [] => [open.to_owned(), format!("{close}; {own}")],
                _ if leaves.iter().any(is_own) => [open.to_owned(), close.to_owned()],
                _ => [
                    format!("yyrt::drop_tail!(_yy_type, {open}"),
                    format!("{close}); {own}"),
                ],
            };
        }
        if self.action.result.is_none() {
            return match &leaves[..] {
                [leaf] if self.may_be_result(leaf, scope) => {
                    ["yyrt::discard!(_yy_type, ".to_owned(), ");".to_owned()]
                }
                _ => [String::new(), ";".to_owned()],
            };
        }
        if self.first.is_none() && !self.grammar.is_untyped {
            return Default::default();
        }
        let left = |default| self.left_at(end, default).unwrap_or_default();
        // To let a tail be `()`, rustc must not be told its type, which `Some(Box::new(x))` or a
        // closure may need. So a typed grammar allows it only to a macro that is no list and no
        // `format!`. Told the type, rustc also reports a wrong one at the spec's line.
        let method = match &leaves[..] {
            [] => return [String::new(), format!("; {}", left(DEFAULT))],
            [leaf]
                if syntax.macro_end(leaf.start) == Some(leaf.end)
                    && syntax.previous(leaf.end) != "]"
                    && syntax.text(leaf.start) != "format" =>
            {
                "any_tail"
            }
            _ if !self.grammar.is_untyped => return Default::default(),
            _ if self.first.is_some_and(|first| self.names(first)) => "any_tail_if_copy",
            _ => "any_tail",
        };
        let left = match (method, self.first) {
            ("any_tail_if_copy", Some(first)) => first.to_owned(),
            _ => left("_yy_unit.default()"),
        };
        [
            format!("yyrt::tail_or!(_yy_type, {method}, "),
            format!(", _yy_unit => {left})"),
        ]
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
            && callee.starts_with(|c: char| c.is_lowercase() || c == '>')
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
        (self.first).is_some_and(|first| self.names(first) && !self.hands_over(first))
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
            let mut path = leaf.clone().take_while(|&at| syntax.text(at) != "(");
            path.any(|at| syntax.text(at) == "Err")
        };
        let mut value = String::new();
        if operand.is_empty() && self.names(self.own) {
            value = format!(" {}", self.own);
        } else if operand.is_empty() && self.action.result.is_some() {
            value = (self.left_at(at, DEFAULT)).map_or(value, |left| format!(" {left}"));
        } else if syntax.leaves(operand.clone()).iter().any(is_err) {
            edits.wrap(operand, "yyrt::returned!(_yy_type, ", ")");
        }
        edits.replace(at..at + 1, &format!("break 'yy{value}"));
    }

    /// What stands for the `YYACCEPT` at `at`, and the checks that it rests on.
    pub(super) fn accept(&self, at: usize) -> (String, String) {
        const NO_VALUE: &str = "return yyrt::Err(yyrt::Fault::Accept)";
        let (syntax, own) = (&self.syntax, self.own);
        let start_types =
            || (self.grammar.starts.iter()).map(|it| self.grammar.value_type(it.symbol));
        if self.action.result.is_none() || start_types().all(|it| it != self.action.result) {
            return (
                NO_VALUE.to_owned(),
                start_types().map(|it| self.unlike(it)).collect(),
            );
        }
        let is_set = syntax
            .mentions(own)
            .any(|mention| self.can_reach(mention, at))
            || (self.reads_own_first() && syntax.surroundings()[at].in_loop);
        let value = match self.first {
            _ if is_set => own.to_owned(),
            None => return (NO_VALUE.to_owned(), String::new()),
            Some(first) if !self.names(own) => self.unless_moved(at, first, NO_VALUE),
            Some(first) if !self.names(first) => own.to_owned(),
            Some(first) => {
                let first = self.unless_moved(at, first, NO_VALUE);
                format!("yyrt::if_copy!(_yy_type, {own}, {first})")
            }
        };
        (
            format!("return yy_control.accept_with({value})"),
            String::new(),
        )
    }
}
