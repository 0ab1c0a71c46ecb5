//! What an action does with the `$1` that could become its value.
//!
//! rustc knows whether a variable was moved, but code cannot ask it. So moves are found in the
//! text, and one that only some paths make is noted at run time. A move that the text hides, as a
//! method or an imported macro can, ends in rustc's "use of moved value". One in a loop or a closure,
//! or in a macro's call, counts on every path that could come after it.

use super::Reading;
use crate::search::holds;
use crate::text::Append;
use oxyacc_syntax::code::tree::{Edits, Syntax};
use oxyacc_syntax::util::text::is_among;

/// Methods that take in a whole collection, and those of their argument that give all of it.
const FILLING_METHODS: &str = "append clone_from extend extend_from_slice push_str";
const WHOLE_METHODS: &str = "as_slice as_str chars clone drain into_iter iter to_owned to_vec trim";

impl Reading<'_> {
    pub(super) fn find_moves(&mut self, macros: &[Syntax<'_>]) {
        let (syntax, first) = (&self.syntax, self.first.unwrap_or_default());
        let mut assignment_end = 0;
        for at in syntax.mentions(first) {
            let mut is_move = syntax.is_by_value(at);
            for items in macros {
                for inner in items.uses_of_argument(syntax, at) {
                    is_move |= items.is_by_value(inner) && !items.is_in_branch_without(inner, 0);
                }
            }
            // As in `$1 = f($1)`, which puts a value back.
            if syntax.is_assignment(at + 1) {
                assignment_end = syntax.expression_end(at);
            } else if is_move && at > assignment_end {
                self.moves.push(at);
            }
        }
    }

    /// `$1` if it is still there at `at`, else `otherwise`.
    pub(super) fn unless_moved(&self, at: usize, first: &str, otherwise: &str) -> String {
        let (syntax, around) = (&self.syntax, self.syntax.surroundings());
        let (mut watched, mentions) = (Vec::new(), self.mentions(first));
        for &mention in &mentions {
            let is_pattern = self.pattern_start(mention).is_some();
            if !(is_pattern || self.moves.contains(&mention)) || !self.can_reach(mention, at) {
                continue;
            }
            // A mention after a move compiles only if the value was copied, or is put back.
            let next = mentions.iter().find(|&&next| self.can_reach(mention, next));
            if matches!(next, Some(&next) if next < at) {
                continue;
            }
            let is_last = next.is_none() && !around[mention].in_loop && !around[mention].in_closure;
            let is_unsure = syntax.is_by_value(mention) && syntax.is_in_branch_without(mention, at);
            if is_last && (is_pattern || is_unsure) {
                watched.push(mention);
            } else if !is_pattern {
                return format!("yyrt::if_copy!(_yy_type, {first}, {otherwise})");
            }
        }
        // A watched move leaves the default behind, so only an exit needs to ask.
        let asks = !watched.is_empty() && otherwise.starts_with("return");
        self.watched.borrow_mut().append(&mut watched);
        match asks {
            true => format!("if _yy_moved {{ {otherwise} }} else {{ {first} }}"),
            false => first.to_owned(),
        }
    }

    /// Where the pattern starts, if `$1` stands here in `if let PATTERN = $1 {`.
    fn pattern_start(&self, at: usize) -> Option<usize> {
        let syntax = &self.syntax;
        if syntax.previous(at) != "=" || syntax.text(at + 1) != "{" {
            return None;
        }
        let head = syntax.head(at + 1)?;
        (syntax.text(head + 1) == "let").then_some(head + 2)
    }

    /// Has the moves that `unless_moved` asked for set its flag, and gives the flag's declaration.
    pub(super) fn watch_moves(&self, edits: &mut Edits) -> &'static str {
        let (syntax, watched) = (&self.syntax, self.watched.borrow());
        for at in syntax.all() {
            if !watched.contains(&at) {
                continue;
            }
            let mut call = format!("yyrt::moved!({}, _yy_moved", syntax.text(at));
            let Some(start) = self.pattern_start(at) else {
                edits.replace(at..at + 1, &(call + ")"));
                continue;
            };
            for name in start..at - 1 {
                if syntax.is_free_name(name)
                    && !syntax.text(name).starts_with(char::is_uppercase)
                    && !matches!(syntax.text(name), "_" | "mut" | "ref" | "true" | "false")
                    && !matches!(syntax.text(name + 1), ":" | "(" | "{" | "!")
                    && ![syntax.previous(name), syntax.previous(name - 1)].contains(&"ref")
                {
                    write!(call, ", {}", syntax.text(name));
                }
            }
            if !call.ends_with("_yy_moved") {
                edits.wrap(at + 1..at + 2, "", &format!(" {call});"));
            }
        }
        match watched.is_empty() {
            true => "",
            false => "let mut _yy_moved = false; ",
        }
    }

    /// Whether the action disposes of `$1`, or fills `$$` from it. Then `$$` cannot be meant to
    /// start as `$1`. Any other use of both is left to be refused.
    pub(super) fn hands_over(&self, first: &str) -> bool {
        let (syntax, own) = (&self.syntax, self.own);
        self.mentions(first).iter().any(|&at| {
            let (mut start, mut end) = (at, syntax.place_end(at));
            let length = end - at;
            // Whether `$$`, with the same fields, ends before this token.
            let is_own = |end: usize| {
                let start = end.wrapping_sub(length);
                syntax.text(start) == own
                    && (1..length).all(|n| syntax.text(at + n) == syntax.text(start + n))
            };
            if let Some(open) = syntax.parent(at)
                && syntax.spells(open.wrapping_sub(2), "format!")
            {
                start = open - 2;
            }
            while matches!(syntax.previous(start), "&" | "mut") {
                start -= 1;
            }
            let is_moved = self.moves.contains(&at) || syntax.spells(at + 1, ".into_");
            let is_lent = matches!(syntax.text(end), "" | "," | ";" | ")" | "{" | "}");
            let is_whole = is_lent || is_among(WHOLE_METHODS, syntax.text(end + 1));
            end = syntax.find(end, &["{"]);
            let open = match syntax.parent(start) {
                Some(open) if syntax.text(open) == "(" => open,
                _ => 0,
            };
            let is_written = |at: usize| {
                syntax.previous(at) == "mut" || syntax.spells(at.wrapping_sub(3), "write")
            };
            let is_beside = |&other: &usize| !syntax.is_in_branch_without(at, other);
            is_moved && self.mentions(own).iter().any(is_beside)
                || match syntax.previous(start) {
                    "in" => is_whole && holds(syntax, syntax.inside(end), own),
                    "=" => is_whole && (is_own(start - 1) || is_own(start.wrapping_sub(2))),
                    "(" | "," if is_own(open.wrapping_sub(2)) => {
                        is_whole && is_among(FILLING_METHODS, syntax.previous(open))
                    }
                    "(" | "," => {
                        let mut arguments = syntax.inside(open);
                        is_lent && arguments.any(|at| is_own(at + 1) && is_written(at))
                    }
                    _ => false,
                }
        })
    }

    /// Whether the action changes `$1` on a path that may leave `$$` alone. A copy of the old `$1`
    /// would then undo the change.
    pub(super) fn may_lose_change(&self, first: &str) -> bool {
        let (syntax, own) = (&self.syntax, self.mentions(self.own));
        self.mentions(first).iter().any(|&change| {
            syntax.is_changed(change)
                && !own.iter().any(|&set| {
                    syntax.is_changed(set)
                        && !syntax.is_in_branch_without(set, change)
                        && self.can_reach(set.min(change), set.max(change))
                })
        })
    }
}
