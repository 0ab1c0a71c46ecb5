//! What Rust's grammar alone tells of the uses of a variable, and of the order in which they run.
//!
//! Each answer errs to one side, which its function names. Methods and macros can do anything.

use super::tree::Syntax;
use crate::util::iter::Gather;
use crate::util::text::is_among;

/// The macros of the standard prelude, none of which holds a `return` or a `?`.
const STANDARD_MACROS: &str = "assert assert_eq assert_ne cfg column concat dbg debug_assert debug_assert_eq \
    debug_assert_ne env eprint eprintln file format format_args include_bytes include_str line matches panic \
    print println stringify todo unimplemented unreachable vec write writeln";

impl Syntax<'_> {
    /// Whether the variable here is surely moved or copied whole: it is an argument, an element, a
    /// field's value, the right side of an assignment, or what a `for` iterates over.
    pub fn is_by_value(&self, at: usize) -> bool {
        let start = at - usize::from(self.previous(at) == "$");
        let (before, next) = (self.previous(start), self.text(at + 1));
        let is_assigned = before == "=" && self.assigns_value(start - 1);
        if (is_assigned && matches!(next, ";" | "")) || (before, next) == ("in", "{") {
            return true;
        }
        let Some(open) = self.parent(at) else {
            return false;
        };
        let is_item = (is_assigned || matches!(before, "(" | "[" | "," | ":"))
            && matches!(next, ")" | "]" | "}" | ",");
        let in_macro = self.macro_end(open.wrapping_sub(2)).is_some()
            && !matches!(self.text(open - 2), "vec" | "dbg");
        let is_grouped =
            (before, next) == ("(", ")") && self.is_prefix(open) && self.previous(open) != ">";
        let is_pattern = self.is_assignment(self.after(open));
        is_item && !(in_macro || is_grouped || is_pattern)
    }

    /// Whether the `=` here is no part of a comparison, and gives its value to more than `_`.
    fn assigns_value(&self, at: usize) -> bool {
        let is_comparison = ["==", "!=", "<=", ">="]
            .iter()
            .any(|it| self.spells(at.wrapping_sub(1), it));
        !is_comparison && self.previous(at) != "_" && self.text(at.wrapping_sub(2)) != "ref"
    }

    /// Just past the variable here and the fields that are taken of it.
    pub fn place_end(&self, at: usize) -> usize {
        let mut end = at + 1;
        while self.text(end) == "." && self.text(end + 1) != "." && self.text(end + 2) != "(" {
            end += 2;
        }
        end
    }

    /// Whether the variable here, or a part of it, is plainly changed: it is assigned, lent by
    /// `&mut`, or has a method called in a statement of its own.
    pub fn is_changed(&self, at: usize) -> bool {
        let mut end = self.place_end(at);
        while self.text(end) == "[" {
            end = self.place_end(self.after(end) - 1);
        }
        let mut operators = "+= -= *= /= %= |= &= ^= <<= >>=".split(' ');
        self.previous(at) == "mut"
            || self.is_assignment(end)
            || operators.any(|it| self.spells(end, it))
            || self.starts_statement(at)
                && self.text(end) == "."
                && self.text(self.after(end + 2)) == ";"
    }

    /// The keyword of the `if`, `else`, `match` or loop whose block opens here.
    pub fn head(&self, open: usize) -> Option<usize> {
        let is_head = |at| matches!(self.text(at), "if" | "else" | "match" | "while" | "for");
        let nearest = (0..open).rfind(|&at| {
            self.parent(at) == self.parent(open) && (is_head(at) || self.text(at) == ";")
        });
        nearest.filter(|&at| is_head(at) && self.body(at) == open)
    }

    /// Whether `at` stands in a branch or a loop that does not hold `other` too.
    pub fn is_in_branch_without(&self, mut at: usize, other: usize) -> bool {
        while let Some(open) = self.parent(at) {
            if !self.inside(open).contains(&other) && self.head(open).is_some() {
                return true;
            }
            at = open;
        }
        false
    }

    /// Where the variable at `at` of `call` ends up, if it is an argument of a macro that this code
    /// defines. Only the macro's first rule is read.
    pub fn uses_of_argument(&self, call: &Syntax<'_>, at: usize) -> Vec<usize> {
        let is_whole = matches!(call.previous(at), "(" | "[" | "{" | ",")
            && matches!(call.text(at + 1), ")" | "]" | "}" | ",");
        let is_call = |&open: &usize| is_whole && call.macro_end(open.wrapping_sub(2)).is_some();
        let Some(open) = call.parent(at).filter(is_call) else {
            return Vec::new();
        };
        let is_definition = |&at: &usize| {
            self.text(at) == "macro_rules" && self.text(at + 2) == call.text(open - 2)
        };
        let Some(matcher) = self.all().find(is_definition).map(|at| at + 4) else {
            return Vec::new();
        };
        let is_comma = |&at: &usize| call.text(at) == "," && call.parent(at) == Some(open);
        let is_variable = |&at: &usize| self.previous(at) == "$" && self.is_word(at);
        // The last variable may be repeated.
        let variables = self.inside(matcher).filter(is_variable);
        let variable = variables.take((open..at).count_where(is_comma) + 1);
        let name = variable.last().map(|at| self.text(at));
        let uses = self.inside(self.after(matcher) + 2).filter(is_variable);
        uses.filter_vec(|&at| Some(self.text(at)) == name)
    }

    /// Whether the token `to` may run after `from`, with no loop between them. It is false only if
    /// they are in different branches, or a block around `from` ends in a word that `leaves`.
    pub fn can_reach(&self, from: usize, to: usize, leaves: &dyn Fn(&str) -> bool) -> bool {
        let mut at = from;
        while let Some(open) = self.parent(at).filter(|&open| self.after(open) <= to) {
            let can_escape =
                (from..self.after(open)).any(|at| matches!(self.text(at), "break" | "continue"));
            let last = self
                .statements(self.inside(open))
                .pop()
                .filter(|_| !can_escape);
            let mut end = self.after(open);
            while self.text(end) == "else" {
                end = self.after(self.body(end));
            }
            if self.text(open) == "{"
                && (to < end || last.is_some_and(|last| leaves(self.text(last.start))))
            {
                return false;
            }
            at = open;
        }
        // An arrow between them, in the brackets that hold both, starts another arm of a `match`.
        let is_arrow = |arrow| self.spells(arrow, "=>") && self.parent(arrow) == self.parent(at);
        from < to && !(at..to).any(is_arrow)
    }

    /// Whether a macro is called that may hold an exit. `is_declared` tells the user's own names.
    pub fn may_hide_exit(&self, is_declared: &dyn Fn(&str) -> bool) -> bool {
        self.all()
            .filter(|&at| self.macro_end(at).is_some())
            .any(|at| {
                let name = self.text(at);
                is_declared(name) || !self.is_free_name(at) || !is_among(STANDARD_MACROS, name)
            })
    }
}
