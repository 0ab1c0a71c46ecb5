//! The one reader of users' Rust: a token tree, and the structure that can be told from it.
//!
//! It knows brackets, statements, items, closures and macro calls, and `exits` adds what leaves an
//! action. It knows no types and resolves no names, since only rustc can. Broken code never makes it
//! fail: rustc has the better message. A place is the index of a token, and comments are no tokens.

pub use super::edits::Edits;
use crate::code::{Kind, Token, rust_tokens};
use std::ops::Range;

/// After these words an expression starts, so a `|` opens a closure and a `*` dereferences.
const BEFORE_EXPRESSIONS: [&str; 10] = [
    "return", "move", "in", "if", "else", "match", "while", "break", "mut", "async",
];

pub struct Syntax<'a> {
    pub source: &'a str,
    pub tokens: Vec<Token<'a>>,
    /// For an opening bracket, its partner. For all else, itself.
    closers: Vec<usize>,
    /// The opening bracket around each token.
    parents: Vec<Option<usize>>,
}

impl<'a> Syntax<'a> {
    pub fn new(source: &'a str) -> Self {
        let tokens = rust_tokens(source);
        let (mut closers, mut parents, mut open) = (Vec::new(), Vec::new(), None);
        for (at, token) in tokens.iter().enumerate() {
            closers.push(at);
            parents.push(open);
            match (token.nesting(), open) {
                (1, _) => open = Some(at),
                (-1, Some(opener)) => (closers[opener], open) = (at, parents[opener]),
                _ => {}
            }
        }
        Self {
            source,
            tokens,
            closers,
            parents,
        }
    }

    pub fn all(&self) -> Range<usize> {
        0..self.tokens.len()
    }

    /// Empty past the end.
    pub fn text(&self, at: usize) -> &'a str {
        match self.tokens.get(at) {
            Some(token) => token.text,
            None => "",
        }
    }

    pub fn previous(&self, at: usize) -> &'a str {
        self.text(at.wrapping_sub(1))
    }

    pub fn is_word(&self, at: usize) -> bool {
        matches!(self.tokens.get(at), Some(token) if token.kind == Kind::Word)
    }

    /// Whether the text from this token on starts with an operator such as `::`.
    pub fn spells(&self, at: usize, operator: &str) -> bool {
        matches!(self.tokens.get(at), Some(token) if self.source[token.start..].starts_with(operator))
    }

    pub(super) fn spells_one_of(&self, at: usize, operators: &[&str]) -> bool {
        operators.iter().any(|it| self.spells(at, it))
    }

    /// Just past this token, or past the group that it opens.
    pub fn after(&self, at: usize) -> usize {
        self.closers.get(at).unwrap_or(&at) + 1
    }

    pub fn parent(&self, at: usize) -> Option<usize> {
        self.parents[at]
    }

    /// The tokens between the bracket that opens here and its partner.
    pub fn inside(&self, open: usize) -> Range<usize> {
        open + 1..(self.after(open) - 1).max(open + 1)
    }

    /// A word that is no field, no part of a path and no name in a declaration.
    pub fn is_free_name(&self, at: usize) -> bool {
        let before = at.wrapping_sub(2);
        self.is_word(at)
            && (self.previous(at) != "." || self.spells(before, ".."))
            && !self.spells(before, "::")
            && !self.spells(at + 1, "::")
            && self.previous(at) != "fn"
    }

    /// The places of a free name.
    pub fn mentions<'s>(&'s self, name: &'s str) -> Mentions<'s> {
        let (code, rest) = (self, self.all());
        Mentions { code, name, rest }
    }

    /// The first place in `range` of a token with this text.
    pub fn position(&self, range: Range<usize>, text: &str) -> Option<usize> {
        let mut at = range.start;
        while at < range.end && self.text(at) != text {
            at += 1;
        }
        (at < range.end).then_some(at)
    }

    /// Whether a variable is named, if only inside a format string.
    pub fn reads(&self, name: &str) -> bool {
        self.mentions(name).next().is_some() || self.quotes(name)
    }

    /// Whether a string holds the name, as a format string may.
    pub fn quotes(&self, name: &str) -> bool {
        (self.tokens.iter()).any(|it| it.kind == Kind::String && it.text.contains(name))
    }

    /// Whether a plain `=` stands here.
    pub fn is_assignment(&self, at: usize) -> bool {
        self.text(at) == "=" && !self.spells(at, "==") && !self.spells(at, "=>")
    }

    /// Whether an operator here has no operand before it.
    pub fn is_prefix(&self, at: usize) -> bool {
        match self.tokens.get(at.wrapping_sub(1)) {
            None => true,
            Some(token) if token.kind == Kind::Punctuation => {
                !matches!(token.text, ")" | "]" | "?")
            }
            Some(token) => BEFORE_EXPRESSIONS.contains(&token.text),
        }
    }

    pub fn starts_statement(&self, at: usize) -> bool {
        matches!(self.previous(at), "" | "{" | "}" | ";")
    }

    /// The first of `stops` from `at` in the same brackets, or their end.
    pub fn find(&self, mut at: usize, stops: &[&str]) -> usize {
        while !matches!(self.text(at), "" | ")" | "]" | "}") && !self.spells_one_of(at, stops) {
            at = match self.spells(at, "::<") {
                true => self.after_generics(at + 2),
                false => self.after(at),
            };
        }
        at
    }

    fn after_generics(&self, mut at: usize) -> usize {
        let mut depth = 0;
        loop {
            match self.text(at) {
                "<" => depth += 1,
                ">" if self.previous(at) != "-" => depth -= 1,
                "" => return at,
                _ => {}
            }
            at = self.after(at);
            if depth == 0 {
                return at;
            }
        }
    }

    pub fn expression_end(&self, at: usize) -> usize {
        self.find(at, &[";", ","])
    }

    pub fn statement_end(&self, at: usize) -> usize {
        self.find(at, &[";"])
    }

    /// The end of the function that starts here, if one does.
    pub fn function_end(&self, at: usize) -> Option<usize> {
        let is_function = self.text(at) == "fn" && self.is_word(at + 1);
        is_function.then(|| self.after(self.find(at, &["{", ";"])))
    }

    /// The end of the item that starts here, if one does. A `macro_rules!` is an item.
    pub fn item_end(&self, mut at: usize) -> Option<usize> {
        if self.text(at) == "pub" {
            at = match self.text(at + 1) {
                "(" => self.after(at + 1),
                _ => at + 1,
            };
        }
        let is_qualifier = |at: usize| match self.text(at) {
            "unsafe" | "async" | "extern" => true,
            "const" => matches!(self.text(at + 1), "fn" | "unsafe" | "async" | "extern"),
            text => text.starts_with('"') && self.previous(at) == "extern",
        };
        while is_qualifier(at) {
            at += 1;
        }
        let (is_named, is_first) = (self.is_word(at + 1), self.is_prefix(at));
        let stops: &[&str] = match self.text(at) {
            "fn" | "struct" | "enum" | "trait" | "mod" if is_named => &["{", ";"],
            "union" if is_named && is_first => &["{"],
            "impl" if self.starts_statement(at) || matches!(self.previous(at), "]" | "unsafe") => {
                &["{"]
            }
            "macro_rules" if self.text(at + 1) == "!" => return Some(self.after(at + 3)),
            "const" | "static" if is_named && matches!(self.previous(at), "*" | "raw") => {
                return None;
            }
            "const" | "static" | "type" if is_named => &[";"],
            "use" if self.text(at + 1) != "<" => &[";"],
            _ => return None,
        };
        Some(self.after(self.find(at, stops)).min(self.tokens.len()))
    }

    /// The end of the macro call whose name stands here, if one does.
    pub fn macro_end(&self, at: usize) -> Option<usize> {
        let is_call = self.is_word(at)
            && !BEFORE_EXPRESSIONS.contains(&self.text(at))
            && self.text(at + 1) == "!"
            && matches!(self.text(at + 2), "(" | "[" | "{");
        is_call.then(|| self.after(at + 2))
    }

    /// The end of the closure or `async` block that starts here, if one does.
    pub fn closure_end(&self, at: usize) -> Option<usize> {
        if self.text(at) == "async" {
            let open = at + 1 + usize::from(self.text(at + 1) == "move");
            return (self.text(open) == "{").then_some(self.after(open));
        }
        let is_opening = self.text(at) == "|"
            && self.is_prefix(at)
            && self.previous(at) != "}"
            && !self.spells(at.wrapping_sub(1), "||");
        if !is_opening {
            return None;
        }
        let bar = self.find(at + 1, &["|", "=>"]);
        match self.text(bar) {
            "|" if self.spells(bar + 1, "->") => Some(self.after(self.find(bar, &["{"]))),
            // Before `=>`, the bars are a pattern's.
            "|" => {
                let end = self.find(bar + 1, &[";", ",", "=>"]);
                (!self.spells(end, "=>")).then_some(end)
            }
            _ => None,
        }
    }

    /// The block of the `if`, `match` or loop that starts here.
    pub fn body(&self, at: usize) -> usize {
        // Each `if` or the like in the head has a block of its own, which comes first.
        let is_else_if = self.text(at) == "else" && self.text(at + 1) == "if";
        let (mut at, mut unopened) = (at + 1, usize::from(!is_else_if));
        loop {
            match self.text(at) {
                "" | ")" | "]" | "}" | ";" => return at,
                "let" => at = self.find(at, &["="]),
                "if" | "match" | "while" | "for" | "loop" | "unsafe" => unopened += 1,
                "else" if self.text(at + 1) == "{" => unopened += 1,
                // A block that is an operand, a pattern's fields or a macro's arguments.
                "{" if self.is_operand_block(at) => {}
                "{" if unopened <= 1 => return at,
                "{" => unopened -= 1,
                _ => {}
            }
            at = self.after(at);
        }
    }

    fn is_operand_block(&self, open: usize) -> bool {
        self.text(self.after(open)) == "in"
            || (self.is_prefix(open) && !matches!(self.previous(open), "else" | "}" | "." | ">"))
    }

    /// The end of the expression here, if it is of a kind that ends in a block.
    fn block_end(&self, mut at: usize) -> Option<usize> {
        if self.is_label(at) && self.text(at + 1) == ":" {
            at += 2;
        }
        let mut end = match self.text(at) {
            "{" => self.after(at),
            "if" | "match" | "for" | "while" | "loop" | "unsafe" => self.after(self.body(at)),
            _ => return None,
        };
        while self.text(at) == "if" && self.text(end) == "else" {
            end = self.after(self.body(end));
        }
        (!matches!(self.text(end), "." | "?" | "as")).then_some(end)
    }

    pub fn is_label(&self, at: usize) -> bool {
        matches!(self.tokens.get(at), Some(token) if token.kind == Kind::Lifetime)
    }

    /// The statements in `all()` or `inside(open)`, each with its attributes and its `;`.
    pub fn statements(&self, block: Range<usize>) -> Vec<Range<usize>> {
        let (mut statements, mut start) = (Vec::new(), block.start);
        while start < block.end {
            let at = self.after_attributes(start);
            let is_braced = |end| self.text(at + 2) == "{" && !matches!(self.text(end), "." | "?");
            let closed = self.item_end(at).or_else(|| self.block_end(at));
            let mut end = match (closed, self.macro_end(at)) {
                (Some(end), _) => end,
                (_, Some(end)) if is_braced(end) => end,
                _ => self.statement_end(at),
            };
            end += usize::from(self.text(end) == ";" && (end == at || self.previous(end) != ";"));
            statements.push(start..end.clamp(start + 1, block.end));
            start = end.max(start + 1);
        }
        statements
    }

    pub fn after_attributes(&self, mut at: usize) -> usize {
        while self.text(at) == "#" {
            at = self.after(at + 1 + usize::from(self.text(at + 1) == "!"));
        }
        at
    }

    /// The expression that a block ends in, if it ends in no `;` and no item. Its type may be `()`.
    pub fn tail(&self, block: Range<usize>) -> Option<Range<usize>> {
        let last = self.statements(block).pop()?;
        let is_tail = self.previous(last.end) != ";"
            && self.item_end(self.after_attributes(last.start)).is_none();
        is_tail.then_some(last)
    }

    /// Where an expression can end, seen through parentheses, blocks, `if` and `match`. A way that
    /// gives no value is empty, or ends in `;`.
    pub fn leaves(&self, expression: Range<usize>) -> Vec<Range<usize>> {
        let (mut leaves, mut unread) = (Vec::new(), vec![expression]);
        while let Some(Range { start, end }) = unread.pop() {
            let is_whole = |its_end| start < end && its_end == Some(end);
            match self.text(start) {
                "(" if is_whole(Some(self.after(start))) && end > start + 1 => {
                    unread.push(start + 1..end - 1)
                }
                _ if !is_whole(self.block_end(start)) => leaves.push(start..end),
                "{" => {
                    let last = self.statements(self.inside(start)).pop();
                    unread.push(last.unwrap_or(start + 1..start + 1));
                }
                "if" => {
                    let (open, rest) = (self.body(start), self.after(self.body(start)));
                    unread.push(open..rest);
                    unread.push((rest + 1).min(end)..end);
                }
                "match" => unread.append(&mut self.arms(self.body(start))),
                _ => leaves.push(start..end),
            }
        }
        leaves
    }

    /// The expressions of the arms in the block that opens here.
    pub fn arms(&self, open: usize) -> Vec<Range<usize>> {
        let (mut arms, mut arrow) = (Vec::new(), self.find(open + 1, &["=>"]));
        while self.spells(arrow, "=>") {
            let start = arrow + 2;
            let end = (self.block_end(start)).unwrap_or_else(|| self.expression_end(start));
            arms.push(start..end);
            arrow = self.find(end, &["=>"]);
        }
        arms
    }
}

pub struct Mentions<'a> {
    code: &'a Syntax<'a>,
    name: &'a str,
    rest: Range<usize>,
}

impl Iterator for Mentions<'_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        loop {
            let at = self.code.position(self.rest.clone(), self.name)?;
            self.rest.start = at + 1;
            if self.code.is_free_name(at) {
                return Some(at);
            }
        }
    }
}
