//! The DFA as direct code sees it: a row of 256 edges for each state that it takes on.

use oxyacc_lexer::LexRuleId;
use oxyacc_lexer::dfa::{Dfa, DfaStateId};
use oxyacc_syntax::util::iter::Gather;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
#[derive(Clone, Copy, PartialEq, Eq)]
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
            let gives_up = non_ascii == NonAscii::Tables
                && (0xc3..=0xf4).any(|lead| dfa.step(state, lead) != dfa.step(state, 0xc2));
            let (count, row) = (
                if gives_up {
                    ascii_classes
                } else {
                    classes.len()
                },
                dfa.row(state),
            );
            for &class in &classes[..count] {
                if row[class as usize] != DfaStateId::DEAD {
                    number(row[class as usize], &mut found);
                }
            }
            giving_up.push(gives_up);
        }
        let states = found.iter().zip(giving_up).map_vec(|(&state, gives_up)| {
            let edge = |byte: u8| match dfa.step(state, byte) {
                _ if gives_up && !byte.is_ascii() => Edge::GiveUp,
                DfaStateId::DEAD => Edge::Stop,
                next => Edge::To(numbers[next]),
            };
            State {
                edges: (0..=0xff).map_vec(edge),
                accepts: dfa.accepts[state].first().copied(),
            }
        });
        Some(Self { states, starts })
    }
}
