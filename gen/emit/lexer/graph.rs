//! The DFA as direct code sees it: a row of 256 edges for each state that it takes on.

use super::sets::ByteSet;
use oxyacc_lexer::LexRuleId;
use oxyacc_lexer::dfa::{Dfa, DfaStateId};
use oxyacc_syntax::util::iter::Gather;

#[derive(Clone, Copy, PartialEq)]
pub enum Edge {
    /// The match goes no further.
    Stop,
    To(usize),
    /// The tables take over.
    GiveUp,
}

pub struct State {
    pub edges: Vec<Edge>,
    pub accepts: Option<LexRuleId>,
}

pub struct Graph {
    pub states: Vec<State>,
    /// As in the DFA.
    pub starts: Vec<usize>,
}

/// What becomes of the states that tell non-ASCII characters apart. `\p{L}` alone has hundreds.
#[derive(Clone, Copy)]
pub enum NonAscii {
    Direct,
    Tables,
}

impl Edge {
    pub fn target(self) -> Option<usize> {
        match self {
            Self::To(state) => Some(state),
            Self::Stop | Self::GiveUp => None,
        }
    }
}

impl State {
    /// The bytes whose edge is, or is not, this one.
    fn bytes(&self, edge: Edge, is_taken: bool) -> ByteSet {
        let mut bytes = Vec::new();
        for (byte, &other) in self.edges.iter().enumerate() {
            if (other == edge) == is_taken {
                bytes.push(byte as u8);
            }
        }
        bytes
    }

    pub fn bytes_to(&self, target: usize) -> ByteSet {
        self.bytes(Edge::To(target), true)
    }

    /// The bytes on which the match may go on.
    pub fn sequels(&self) -> ByteSet {
        self.bytes(Edge::Stop, false)
    }
}

/// Adds the states that `edges` lead to. Some are added more than once.
pub fn add_targets(targets: &mut Vec<usize>, edges: &[Edge]) {
    let mut last = usize::MAX;
    for &edge in edges {
        if let Edge::To(target) = edge
            && target != last
        {
            targets.push(target);
            last = target;
        }
    }
}

impl Graph {
    /// `None` if it has more than `limit` states.
    pub fn new(dfa: &Dfa, non_ascii: NonAscii, limit: usize) -> Option<Self> {
        let (mut found, mut numbers) = (Vec::new(), vec![usize::MAX; dfa.state_count()]);
        let mut number = |state: DfaStateId, found: &mut Vec<DfaStateId>| {
            if numbers[state] == usize::MAX {
                numbers[state] = found.len();
                found.push(state);
            }
            numbers[state]
        };
        let starts = dfa.starts.iter().map_vec(|&it| number(it, &mut found));
        // The classes in the order of their first bytes, so those with ASCII in them come first.
        let (mut classes, mut ascii_classes) = (Vec::new(), 0);
        for (byte, &class) in dfa.class_of.iter().enumerate() {
            if !classes.contains(&class) {
                classes.push(class);
                ascii_classes += usize::from(byte < 0x80);
            }
        }
        // The rows are large, so they wait until it is known that the graph is within its limit.
        let mut giving_up = Vec::new();
        while let Some(&state) = found.get(giving_up.len()) {
            if found.len() > limit {
                return None;
            }
            let gives_up = matches!(non_ascii, NonAscii::Tables)
                && (0xc3..0xf5).any(|lead| dfa.step(state, lead) != dfa.step(state, 0xc2));
            let row = dfa.row(state);
            let count = [classes.len(), ascii_classes][usize::from(gives_up)];
            for &class in &classes[..count] {
                if row[class as usize] != DfaStateId::DEAD {
                    number(row[class as usize], &mut found);
                }
            }
            giving_up.push(gives_up);
        }
        let mut states = Vec::new();
        for at in 0..found.len() {
            let (state, gives_up, mut edges) = (found[at], giving_up[at], Vec::new());
            for byte in 0..0x100_usize {
                edges.push(match dfa.step(state, byte as u8) {
                    _ if gives_up && byte >= 0x80 => Edge::GiveUp,
                    DfaStateId::DEAD => Edge::Stop,
                    next => Edge::To(numbers[next]),
                });
            }
            let accepts = dfa.accepts[state].first().copied();
            states.push(State { edges, accepts });
        }
        Some(Self { states, starts })
    }
}
