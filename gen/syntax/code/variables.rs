//! What Rust's grammar alone tells of the uses of a variable, and of the order in which they run.
//!
//! Each answer errs to one side, which its function names. Methods and macros can do anything.

use super::tree::Syntax;

/// The macros of the standard prelude, none of which holds a `return` or a `?`.
const STANDARD_MACROS: &str = "assert assert_eq assert_ne cfg column concat dbg debug_assert debug_assert_eq \
    debug_assert_ne env eprint eprintln file format format_args include_bytes include_str line matches panic \
    print println stringify todo unimplemented unreachable vec write writeln";

impl Syntax<'_> {
    /// Whether the variable here is surely moved or copied whole: it is an argument, an element, a
    /// field's value, the right side of an assignment, or what a `for` iterates over.
    pub fn is_by_value(&self, at: usize) -> bool {
        let (before, next) = (self.previous(at), self.text(at + 1));
        let is_assigned = before == "=" && self.assigns_value(at - 1);
        if (is_assigned && matches!(next, ";" | "")) || (before, next) == ("in", "{") {
            return true;
        }
        let Some(open) = self.parent(at) else {
            return false;
        };
        let is_item = (is_assigned || matches!(before, "(" | "[" | "," | ":"))
            && matches!(next, ")" | "]" | "}" | ",");
        let in_macro =
            self.macro_end(open.wrapping_sub(2)).is_some() && self.text(open - 2) != "vec";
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
                is_declared(name)
                    || !self.is_free_name(at)
                    || STANDARD_MACROS.split(' ').all(|it| it != name)
            })
    }
}
