//! The DFA as direct code sees it: a row of 256 edges for each state, and no more states for
//! UTF-8 than valid input needs.

use crate::lexer::dfa::{Dfa, DfaStateId};
use crate::lexer::{LexRuleId, Lexer};
use crate::util::hash::Map;
use std::ops::RangeInclusive;

const CONTINUATIONS: RangeInclusive<u8> = 0x80..=0xbf;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    /// The match goes no further.
    Stop,
    /// To a state, over this byte.
    Byte(usize),
    /// To a state, over the whole character that starts with this byte.
    Character(usize),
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
            Self::Byte(state) | Self::Character(state) => Some(state),
            Self::Stop | Self::GiveUp => None,
        }
    }
}

impl Graph {
    /// `None` if it has more than `limit` states.
    pub fn new(lexer: &Lexer, non_ascii: NonAscii, limit: usize) -> Option<Self> {
        let dfa = &lexer.dfa;
        let mut builder = Builder {
            dfa,
            found: Vec::new(),
            numbers: vec![usize::MAX; dfa.state_count()],
            after_continuations: Map::default(),
        };
        let starts = dfa.starts.iter().map(|&it| builder.number(it)).collect();
        let mut states = Vec::new();
        while let Some(&state) = builder.found.get(states.len()) {
            if builder.found.len() > limit {
                return None;
            }
            let mut edges: Vec<Edge> = (0..0x80).map(|byte| builder.edge(state, byte)).collect();
            match lexer.options.bytes {
                true => edges.extend((0x80..=0xff).map(|byte| builder.edge(state, byte))),
                false => edges.extend(builder.non_ascii_edges(state, non_ascii)),
            }
            let accepts = dfa.accepts[state].first().copied();
            states.push(State { edges, accepts });
        }
        Some(Self { states, starts })
    }
}

struct Builder<'a> {
    dfa: &'a Dfa,
    found: Vec<DfaStateId>,
    numbers: Vec<usize>,
    after_continuations: Map<(DfaStateId, usize), Option<DfaStateId>>,
}

impl Builder<'_> {
    fn number(&mut self, state: DfaStateId) -> usize {
        if self.numbers[state] == usize::MAX {
            self.numbers[state] = self.found.len();
            self.found.push(state);
        }
        self.numbers[state]
    }

    fn edge(&mut self, state: DfaStateId, byte: u8) -> Edge {
        match self.dfa.step(state, byte) {
            DfaStateId::DEAD => Edge::Stop,
            next => Edge::Byte(self.number(next)),
        }
    }

    fn non_ascii_edges(&mut self, state: DfaStateId, non_ascii: NonAscii) -> Vec<Edge> {
        match self.after_any_character(state) {
            Some(next) if next != DfaStateId::DEAD => {
                // A state that loops on them all eats the rest of the character too.
                let edge = match self.after_any_character(next) == Some(next) {
                    true => Edge::Byte(self.number(next)),
                    false => Edge::Character(self.number(next)),
                };
                vec![edge; 0x80]
            }
            None if non_ascii == NonAscii::Tables => vec![Edge::GiveUp; 0x80],
            _ => (0x80..=0xff).map(|byte| self.edge(state, byte)).collect(),
        }
    }

    /// Where all non-ASCII characters lead, if they agree.
    fn after_any_character(&mut self, state: DfaStateId) -> Option<DfaStateId> {
        common((0xc2..=0xf4).map(|lead| {
            let next = self.dfa.step(state, lead);
            match lead {
                _ if next == DfaStateId::DEAD => Some(next),
                0xe0 => self.after(next, 0xa0..=0xbf, 1),
                0xed => self.after(next, 0x80..=0x9f, 1),
                0xf0 => self.after(next, 0x90..=0xbf, 2),
                0xf4 => self.after(next, 0x80..=0x8f, 2),
                _ => self.after_continuations(next, lead.leading_ones() as usize - 1),
            }
        }))
    }

    /// Where any of `bytes` and then `count` continuation bytes lead, if they agree.
    fn after(
        &mut self,
        state: DfaStateId,
        bytes: RangeInclusive<u8>,
        count: usize,
    ) -> Option<DfaStateId> {
        let mut successors: Vec<_> = bytes.map(|byte| self.dfa.step(state, byte)).collect();
        successors.dedup();
        common(
            successors
                .into_iter()
                .map(|next| self.after_continuations(next, count)),
        )
    }

    fn after_continuations(&mut self, state: DfaStateId, count: usize) -> Option<DfaStateId> {
        if count == 0 {
            return Some(state);
        } else if let Some(&known) = self.after_continuations.get(&(state, count)) {
            return known;
        }
        let target = self.after(state, CONTINUATIONS, count - 1);
        self.after_continuations.insert((state, count), target);
        target
    }
}

fn common(mut targets: impl Iterator<Item = Option<DfaStateId>>) -> Option<DfaStateId> {
    let first = targets.next()??;
    targets.all(|other| other == Some(first)).then_some(first)
}
