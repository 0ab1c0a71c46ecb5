//! A deterministic automaton over classes of bytes.

use super::LexRuleId;
use oxyacc_syntax::util::index::index_type;

index_type!(DfaStateId);

impl DfaStateId {
    /// Accepts nothing and leads only to itself.
    pub const DEAD: Self = Self(0);
}

/// A lexer never takes an empty match, so the starts of a lexer's DFA do not accept.
#[derive(Default)]
pub struct Dfa {
    /// The class of each of the 256 bytes.
    pub class_of: Vec<u8>,
    pub class_count: usize,
    /// A row of `class_count` successors for each state.
    pub next: Vec<DfaStateId>,
    /// For each state, the winning rule if any; with `REJECT` or `%contextual`, losers after it.
    pub accepts: Vec<Vec<LexRuleId>>,
    pub starts: Vec<DfaStateId>,
}

impl Dfa {
    pub fn state_count(&self) -> usize {
        self.accepts.len()
    }

    pub fn row(&self, state: DfaStateId) -> &[DfaStateId] {
        &self.next[state.index() * self.class_count..][..self.class_count]
    }

    /// The state that `text` leads to.
    pub(crate) fn walk(&self, mut state: DfaStateId, text: &str) -> DfaStateId {
        for &byte in text.as_bytes() {
            state = self.step(state, byte);
        }
        state
    }

    pub fn step(&self, state: DfaStateId, byte: u8) -> DfaStateId {
        self.next[state.index() * self.class_count + self.class_of[byte as usize] as usize]
    }
}
