//! As much of Rust's syntax as it takes to rewrite an action. Places are indices of tokens.

use crate::code::{Kind, Token, rust_tokens};
use std::ops::Range;

/// After these words an expression starts, so a `|` opens a closure and a `*` dereferences.
const BEFORE_EXPRESSIONS: [&str; 9] = [
    "return", "move", "in", "if", "else", "match", "while", "break", "mut",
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
        let mut closers: Vec<usize> = (0..tokens.len()).collect();
        let (mut parents, mut open) = (Vec::new(), Vec::new());
        for (at, token) in tokens.iter().enumerate() {
            parents.push(open.last().copied());
            match token.text {
                "(" | "[" | "{" => open.push(at),
                ")" | "]" | "}" => open
                    .pop()
                    .into_iter()
                    .for_each(|opener| closers[opener] = at),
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
        self.tokens.get(at).map_or("", |token| token.text)
    }

    pub fn previous(&self, at: usize) -> &'a str {
        self.text(at.wrapping_sub(1))
    }

    pub fn is_word(&self, at: usize) -> bool {
        self.tokens
            .get(at)
            .is_some_and(|token| token.kind == Kind::Word)
    }

    /// Whether the text from this token on starts with an operator such as `::`.
    pub fn spells(&self, at: usize, operator: &str) -> bool {
        self.tokens
            .get(at)
            .is_some_and(|token| self.source[token.start..].starts_with(operator))
    }

    /// Just past this token, or past the group that it opens.
    pub fn after(&self, at: usize) -> usize {
        self.closers.get(at).unwrap_or(&at) + 1
    }

    pub fn parent(&self, at: usize) -> Option<usize> {
        self.parents[at]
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
    pub fn mentions(&self, name: &str) -> impl Iterator<Item = usize> {
        self.all()
            .filter(move |&at| self.text(at) == name && self.is_free_name(at))
    }

    /// Whether a variable is named, if only inside a format string.
    pub fn reads(&self, name: &str) -> bool {
        self.mentions(name).next().is_some() || self.quotes(name)
    }

    /// Whether the code can do different things on different runs.
    pub fn chooses(&self) -> bool {
        let words = ["if", "else", "match", "while", "for", "loop"];
        self.tokens.iter().any(|token| words.contains(&token.text))
    }

    pub fn quotes(&self, name: &str) -> bool {
        self.tokens
            .iter()
            .any(|token| token.kind == Kind::String && token.text.contains(name))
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
    fn find(&self, mut at: usize, stops: &[&str]) -> usize {
        while !matches!(self.text(at), "" | ")" | "]" | "}")
            && !stops.iter().any(|stop| self.spells(at, stop))
        {
            at = if self.spells(at, "::<") {
                self.after_generics(at + 2)
            } else {
                self.after(at)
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
        (self.text(at) == "fn" && self.is_word(at + 1))
            .then(|| self.after(self.find(at, &["{", ";"])))
    }

    /// The end of the closure that starts here, if one does.
    pub fn closure_end(&self, at: usize) -> Option<usize> {
        let is_opening = self.text(at) == "|"
            && self.is_prefix(at)
            && self.previous(at) != "}"
            && !self.spells(at.wrapping_sub(1), "||");
        let bar = is_opening.then(|| self.find(at + 1, &["|", "=>"]))?;
        match self.text(bar) {
            "|" if self.spells(bar + 1, "->") => Some(self.after(self.find(bar, &["{"]))),
            "|" => Some(self.expression_end(bar + 1)),
            _ => None,
        }
    }

    /// The block of the `if`, `match` or loop that starts here.
    fn body(&self, at: usize) -> usize {
        let mut open = self.find(at, &["{"]);
        // Braces before `=` are a pattern's.
        while self.text(open) == "{" && self.is_assignment(self.after(open)) {
            open = self.find(self.after(open), &["{"]);
        }
        open
    }

    /// The end of the expression here, if it is of a kind that ends in a block.
    fn block_end(&self, at: usize) -> Option<usize> {
        let mut end = match self.text(at) {
            "{" | "if" | "match" | "for" | "while" | "loop" => self.after(self.body(at)),
            _ => return None,
        };
        while self.text(at) == "if" && self.text(end) == "else" {
            end = self.after(self.body(end));
        }
        (!matches!(self.text(end), "." | "?" | "as")).then_some(end)
    }

    /// The last statement of a block, with its `;` if it has one.
    fn last_statement(&self, open: usize) -> Range<usize> {
        let (mut last, close) = (open + 1..open + 1, self.closers[open]);
        while last.end < close {
            let end = self
                .block_end(last.end)
                .unwrap_or_else(|| self.statement_end(last.end));
            last = last.end..(end + usize::from(self.text(end) == ";")).max(last.end + 1);
        }
        last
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
                "{" => unread.push(self.last_statement(start)),
                "if" => {
                    let (open, rest) = (self.body(start), self.after(self.body(start)));
                    unread.extend([open..rest, (rest + 1).min(end)..end]);
                }
                "match" => unread.extend(self.arms(self.body(start))),
                _ => leaves.push(start..end),
            }
        }
        leaves
    }

    fn arms(&self, open: usize) -> Vec<Range<usize>> {
        let (mut arms, mut arrow) = (Vec::new(), self.find(open + 1, &["=>"]));
        while self.spells(arrow, "=>") {
            let start = arrow + 2;
            let end = self
                .block_end(start)
                .unwrap_or_else(|| self.expression_end(start));
            arms.push(start..end);
            arrow = self.find(end, &["=>"]);
        }
        arms
    }

    /// Whether every way through the block that opens here ends in a `return`.
    pub fn always_returns(&self, open: usize) -> bool {
        let leaves = self.leaves(open..self.after(open));
        leaves
            .iter()
            .all(|leaf| !leaf.is_empty() && self.text(leaf.start) == "return")
    }
}

/// Changes to code that keep every token on its line.
pub struct Edits {
    before: Vec<String>,
    instead: Vec<Option<String>>,
    after: Vec<String>,
}

impl Edits {
    pub fn new(syntax: &Syntax<'_>) -> Self {
        let count = syntax.tokens.len();
        Self {
            before: vec![String::new(); count],
            instead: vec![None; count],
            after: vec![String::new(); count],
        }
    }

    pub fn replace(&mut self, range: Range<usize>, text: &str) {
        for (at, instead) in self
            .instead
            .iter_mut()
            .enumerate()
            .take(range.end)
            .skip(range.start)
        {
            *instead = Some(if at == range.start {
                text.to_owned()
            } else {
                String::new()
            });
        }
    }

    pub fn is_replaced(&self, at: usize) -> bool {
        self.instead[at].is_some()
    }

    /// Of two wrappings that meet, the later is the inner.
    pub fn wrap(&mut self, range: Range<usize>, opening: &str, closing: &str) {
        let last = range.end.min(self.after.len()) - 1;
        self.before[range.start].push_str(opening);
        self.after[last].insert_str(0, closing);
    }

    /// From the first token to the last.
    pub fn apply(&self, syntax: &Syntax<'_>) -> String {
        let mut text = String::new();
        let mut copied = syntax.tokens.first().map_or(0, |token| token.start);
        for (at, token) in syntax.tokens.iter().enumerate() {
            text += &syntax.source[copied..token.start];
            text += &self.before[at];
            text += self.instead[at].as_deref().unwrap_or(token.text);
            text += &self.after[at];
            copied = token.end();
        }
        text
    }
}
