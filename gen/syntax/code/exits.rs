//! Finds what leaves an action, and what surrounds each of its tokens.
//!
//! The answer is exact outside macros. A macro may do anything with its arguments, and may hold a
//! `return` that cannot be seen. So code that wraps an action has to be right, or fail to compile,
//! for an exit that is not listed here.

use super::tree::Syntax;
use crate::util::text::is_among;
use std::ops::Range;

/// What a token stands in, within the piece of code that was read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Surroundings {
    /// A nested item other than a macro, which sees none of the action's variables.
    pub in_item: bool,
    /// A closure or an `async` block.
    pub in_closure: bool,
    /// The body of a loop.
    pub in_loop: bool,
    /// The arguments of a macro call.
    pub in_macro_call: bool,
    /// The rules of a `macro_rules!`, which run wherever it is called.
    pub in_macro_rules: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExitKind {
    Return,
    /// `?`.
    Try,
    /// With no label, and in no loop.
    Break,
    Continue,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exit {
    pub kind: ExitKind,
    pub at: usize,
    /// It is in a macro's arguments or rules, so it leaves the action only if the macro lets it.
    pub in_macro: bool,
}

impl Syntax<'_> {
    /// One for each token.
    pub fn surroundings(&self) -> Vec<Surroundings> {
        // Nested constructs end no later than the outer ones, so the farthest end is all that counts.
        let (mut item, mut closure, mut call, mut rules, mut looped) = (0, 0, 0, 0, 0);
        let mut is_loop_body = vec![false; self.tokens.len() + 1];
        let mut all = Vec::new();
        for at in self.all() {
            match self.text(at) {
                "macro_rules" if at >= rules => rules = self.item_end(at).unwrap_or(0),
                "for" if self.text(at + 1) == "<" => {}
                "loop" | "while" | "for" => {
                    is_loop_body[self.body(at).min(self.tokens.len())] = true
                }
                "{" if is_loop_body[at] => looped = looped.max(self.after(at)),
                _ if at >= item => item = self.item_end(at).unwrap_or(0),
                _ => {}
            }
            if at >= closure {
                closure = self.closure_end(at).unwrap_or(0);
            }
            let in_macro_call = at < call;
            call = call.max(self.macro_end(at).unwrap_or(0));
            all.push(Surroundings {
                in_item: at < item,
                in_closure: at < closure,
                in_loop: at < looped,
                in_macro_call,
                in_macro_rules: at < rules,
            });
        }
        all
    }

    /// Each `return`, `?`, `break` and `continue` that nothing in the code itself takes.
    pub fn exits(&self) -> Vec<Exit> {
        let mut exits = Vec::new();
        for (at, around) in self.surroundings().iter().enumerate() {
            let is_free = !around.in_loop && !self.is_label(at + 1);
            let kind = match self.text(at) {
                _ if around.in_item || around.in_closure => continue,
                "return" => ExitKind::Return,
                "?" if !self.is_prefix(at) || self.previous(at) == "}" => ExitKind::Try,
                "break" if is_free => ExitKind::Break,
                "continue" if is_free => ExitKind::Continue,
                _ => continue,
            };
            let in_macro = around.in_macro_call || around.in_macro_rules;
            exits.push(Exit { kind, at, in_macro });
        }
        exits
    }

    /// Whether a macro is called outside nested items. If none is, `exits` is complete.
    pub fn calls_macro(&self) -> bool {
        let around = self.surroundings();
        (self.all()).any(|at| !around[at].in_item && self.macro_end(at).is_some())
    }

    /// The places of the names that the outermost items declare or import. A glob import gives its `*`,
    /// and the public names of its module if that is one of the items.
    pub fn item_names(&self) -> Vec<usize> {
        let mut names = self.item_names_in(self.all());
        let outermost = names.clone();
        for &glob in &outermost {
            if self.text(glob) != "*" {
                continue;
            }
            for &module in &outermost {
                if self.previous(module) == "mod"
                    && self.text(module) == self.text(glob.wrapping_sub(3))
                {
                    for &name in &self.item_names_in(self.inside(module + 1)) {
                        if matches!(self.text(name.wrapping_sub(2)), "pub" | ")") {
                            names.push(name);
                        }
                    }
                }
            }
        }
        names
    }

    /// The same for the items of one block.
    pub fn item_names_in(&self, block: Range<usize>) -> Vec<usize> {
        let mut names = Vec::new();
        for statement in &self.statements(block) {
            let (mut keyword, end) = (self.after_attributes(statement.start), statement.end);
            if self.item_end(keyword).is_none() {
                continue;
            }
            while keyword < end && !self.is_item_keyword(keyword) {
                keyword += 1;
            }
            match self.text(keyword) {
                _ if keyword >= end => {}
                "impl" => {}
                "use" => {
                    for at in keyword + 1..end {
                        if (self.is_word(at) || self.text(at) == "*")
                            && matches!(self.text(at + 1), "," | ";" | "}")
                        {
                            names.push(at);
                        }
                    }
                }
                _ => names
                    .push(keyword + 1 + usize::from(matches!(self.text(keyword + 1), "mut" | "!"))),
            }
        }
        names
    }

    fn is_item_keyword(&self, at: usize) -> bool {
        match self.text(at) {
            "const" => !matches!(self.text(at + 1), "fn" | "unsafe" | "async" | "extern"),
            word => is_among(KEYWORDS, word),
        }
    }
}

const KEYWORDS: &str = "fn struct enum union trait mod impl static type use macro_rules";
