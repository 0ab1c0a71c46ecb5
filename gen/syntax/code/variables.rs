//! What Rust's grammar alone tells of the uses of a variable, and of the order in which they run.
//!
//! Each answer errs to one side, which its function names. Methods and macros can do anything.

use super::tree::Syntax;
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
        let is_comparison = self.spells_one_of(at.wrapping_sub(1), &["==", "!=", "<=", ">="]);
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
        let operators = &["+=", "-=", "*=", "/=", "%=", "|=", "&=", "^=", "<<=", ">>="];
        self.previous(at) == "mut"
            || self.is_assignment(end)
            || self.spells_one_of(end, operators)
            || self.starts_statement(at)
                && self.text(end) == "."
                && self.text(self.after(end + 2)) == ";"
    }

    /// The keyword of the `if`, `else`, `match` or loop whose block opens here.
    pub fn head(&self, open: usize) -> Option<usize> {
        for at in (0..open).rev() {
            match self.text(at) {
                _ if self.parent(at) != self.parent(open) => {}
                "if" | "else" | "match" | "while" | "for" => {
                    return (self.body(at) == open).then_some(at);
                }
                ";" => break,
                _ => {}
            }
        }
        None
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
        let defines = |at, name| self.text(at) == "macro_rules" && self.text(at + 2) == name;
        let mut uses = Vec::new();
        if is_whole
            && let Some(open) = call.parent(at)
            && call.macro_end(open.wrapping_sub(2)).is_some()
            && let Some(definition) = self.all().find(|&at| defines(at, call.text(open - 2)))
        {
            let matcher = definition + 4;
            let is_variable = |at| self.previous(at) == "$" && self.is_word(at);
            let (mut name, mut unmatched) = ("", 1);
            for at in open..at {
                unmatched += usize::from(call.text(at) == "," && call.parent(at) == Some(open));
            }
            // The last variable may be repeated.
            for at in self.inside(matcher) {
                if unmatched > 0 && is_variable(at) {
                    (name, unmatched) = (self.text(at), unmatched - 1);
                }
            }
            for at in self.inside(self.after(matcher) + 2) {
                if is_variable(at) && self.text(at) == name {
                    uses.push(at);
                }
            }
        }
        uses
    }

    /// Whether the token `to` may run after `from`, with no loop between them. It is false only if
    /// they are in different branches, or a block around `from` ends in a word that `leaves`.
    pub fn can_reach(&self, from: usize, to: usize, leaves: &dyn Fn(&str) -> bool) -> bool {
        let mut at = from;
        while let Some(open) = self.parent(at)
            && self.after(open) <= to
        {
            let has = |word| self.position(from..self.after(open), word).is_some();
            let can_escape = has("break") || has("continue");
            let last = self.statements(self.inside(open)).pop();
            let mut end = self.after(open);
            while self.text(end) == "else" {
                end = self.after(self.body(end));
            }
            if self.text(open) == "{"
                && (to < end
                    || !can_escape && matches!(last, Some(last) if leaves(self.text(last.start))))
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
        self.all().any(|at| {
            let name = self.text(at);
            self.macro_end(at).is_some()
                && (is_declared(name) || !self.is_free_name(at) || !is_among(STANDARD_MACROS, name))
        })
    }
}
