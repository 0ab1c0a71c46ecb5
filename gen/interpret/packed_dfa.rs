//! A lexer's DFA in the form that the runtime's scanner reads.

use oxyacc_lexer::dfa::Dfa;
use oxyacc_runtime::format2::{self as runtime, FIRST_RULE, UNMATCHED};

/// The owner of a [`runtime::Dfa`].
pub struct PackedDfa {
    classes: [u8; 256],
    class_count: usize,
    next: Vec<[u8; 4]>,
    accepts: Vec<[u8; 4]>,
    starts: Vec<u32>,
}

impl PackedDfa {
    pub fn new(dfa: &Dfa) -> Self {
        let verdicts = dfa
            .accepts
            .iter()
            .map(|rules| rules.first().map_or(UNMATCHED, |rule| FIRST_RULE + rule.0));
        Self {
            classes: std::array::from_fn(|byte| dfa.class_of[byte]),
            class_count: dfa.class_count,
            next: dfa.next.iter().map(|state| state.0.to_le_bytes()).collect(),
            accepts: verdicts.map(u32::to_le_bytes).collect(),
            starts: dfa.starts.iter().map(|state| state.0).collect(),
        }
    }

    pub fn view(&self) -> runtime::Dfa<'_, 4> {
        runtime::Dfa {
            classes: &self.classes,
            class_count: self.class_count,
            next: &self.next,
            accepts: &self.accepts,
            starts: &self.starts,
        }
    }
}
