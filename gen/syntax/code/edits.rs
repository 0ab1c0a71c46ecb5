//! Rewrites users' code without moving any token off its line, so that rustc's line numbers hold.

use super::tree::Syntax;
use std::ops::Range;

/// Text to put before, in place of and after each token.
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
        for at in range.start..range.end.min(self.instead.len()) {
            self.instead[at] = Some(if at == range.start { text } else { "" }.to_owned());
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
