//! Thompson's construction (1968), over bytes, built from each pattern's end towards its start.
//!
//! A counted repetition is copied out, so `{m,n}` costs n times its pattern, up to `max-nfa-states`.

use super::LexRuleId;
use crate::hir::{Class, ClassUnicode, Hir, HirKind, Repetition, Utf8Range, Utf8Sequences};
use oxyacc_syntax::util::hash::{Map, Set};
use oxyacc_syntax::util::order::Order;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum State {
    /// `set` is an index into [`Nfa::sets`].
    Step {
        set: u32,
        next: u32,
    },
    Fork(u32, u32),
    Accept(LexRuleId),
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct ByteSet([u64; 4]);

impl ByteSet {
    pub fn range(first: u8, last: u8) -> Self {
        Self::default().with(first, last)
    }

    fn with(mut self, first: u8, last: u8) -> Self {
        for byte in first as usize..last as usize + 1 {
            self.0[byte / 64] |= 1 << (byte % 64);
        }
        self
    }

    #[inline(always)]
    pub fn contains(&self, byte: usize) -> bool {
        self.0[byte / 64] & (1 << (byte % 64)) != 0
    }

    /// Whether it holds any of the bytes `0x80..0xc0`, which go on with a character in UTF-8.
    pub fn has_continuation(&self) -> bool {
        self.0[2] != 0
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Reading {
    #[default]
    Forwards,
    Backwards,
    /// Forwards, on valid UTF-8, where only the longest match counts: a class that holds all
    /// non-ASCII characters reads just the first byte. See [`super::utf8`].
    FirstBytes,
}

/// The NFA has met its limit.
pub struct TooBig;

type Built = Result<u32, TooBig>;

#[derive(Default)]
pub struct Nfa {
    pub states: Vec<State>,
    pub sets: Set<ByteSet>,
    /// For each rule, the state where it starts.
    pub starts: Vec<u32>,
    /// For each rule, its first state in `states`.
    firsts: Vec<u32>,
    /// Whether some step reads only the first byte of a character.
    pub leaves_continuations: bool,
    reading: Reading,
    max_states: usize,
    /// The states of the current rule, so that equal endings are shared.
    known: Map<State, u32>,
}

impl Nfa {
    pub fn new(reading: Reading, max_states: usize) -> Self {
        Self {
            reading,
            max_states,
            ..Self::default()
        }
    }

    pub fn add_rule(&mut self, head: &Hir, tail: Option<&Hir>) -> Result<(), TooBig> {
        self.known = Map::default();
        let mut next = self.fresh_state(State::Accept(LexRuleId::new(self.starts.len())))?;
        self.firsts.push(next);
        if let Some(tail) = tail {
            next = self.pattern(tail, next)?;
        }
        next = self.pattern(head, next)?;
        self.starts.push(next);
        Ok(())
    }

    pub fn rule_of(&self, state: u32) -> LexRuleId {
        LexRuleId::new(self.firsts.partition_point(|&first| first <= state) - 1)
    }

    fn fresh_state(&mut self, state: State) -> Built {
        if self.states.len() == self.max_states {
            return Err(TooBig);
        }
        self.states.push(state);
        Ok(self.states.len() as u32 - 1)
    }

    fn state(&mut self, state: State) -> Built {
        let end = self.states.len() as u32;
        match *self.known.entry(state).or_insert(end) {
            known if known < end => Ok(known),
            _ => self.fresh_state(state),
        }
    }

    fn step(&mut self, bytes: ByteSet, next: u32) -> Built {
        let set = self.sets.intern(bytes) as u32;
        self.state(State::Step { set, next })
    }

    fn any_of(&mut self, starts: &[u32]) -> Built {
        let mut all = starts[0];
        for &start in &starts[1..] {
            all = self.state(State::Fork(all, start))?;
        }
        Ok(all)
    }

    /// The position of the part that is built after `built` others, of `count` in a row.
    fn position(&self, built: usize, count: usize) -> usize {
        match self.reading {
            Reading::Backwards => built,
            _ => count - 1 - built,
        }
    }

    fn pattern(&mut self, hir: &Hir, mut next: u32) -> Built {
        match hir.kind() {
            HirKind::Empty => Ok(next),
            HirKind::Literal(literal) => {
                let bytes = &*literal.0;
                for built in 0..bytes.len() {
                    let byte = bytes[self.position(built, bytes.len())];
                    next = self.step(ByteSet::range(byte, byte), next)?;
                }
                Ok(next)
            }
            HirKind::Concat(parts) => {
                for built in 0..parts.len() {
                    next = self.pattern(&parts[self.position(built, parts.len())], next)?;
                }
                Ok(next)
            }
            HirKind::Class(Class::Unicode(class)) => self.characters(class, next),
            HirKind::Class(Class::Bytes(class)) => {
                let mut set = ByteSet::default();
                for range in class.iter() {
                    set = set.with(range.start(), range.end());
                }
                self.step(set, next)
            }
            HirKind::Alternation(branches) => {
                let mut starts = Vec::new();
                for branch in branches {
                    starts.push(self.pattern(branch, next)?);
                }
                self.any_of(&starts)
            }
            HirKind::Repetition(repetition) => self.repetition(repetition, next),
            #[cfg(feature = "regex-syntax")]
            HirKind::Look(_) | HirKind::Capture(_) => unreachable!("lex has no such patterns"),
        }
    }

    fn repetition(&mut self, repetition: &Repetition, next: u32) -> Built {
        let (sub, min) = (&*repetition.sub, repetition.min);
        let (mut start, mut copies) = (next, min);
        if let Some(max) = repetition.max {
            // Nested as `(x(x)?)?`, so that one copy at a time is live.
            for _ in min..max {
                let body = self.pattern(sub, start)?;
                start = self.state(State::Fork(body, next))?;
            }
        } else {
            let again = self.fresh_state(State::Fork(next, next))?;
            let body = self.pattern(sub, again)?;
            self.states[again as usize] = State::Fork(body, next);
            start = if min == 0 { again } else { body };
            copies = min.saturating_sub(1);
        }
        for _ in 0..copies {
            start = self.pattern(sub, start)?;
        }
        Ok(start)
    }

    fn characters(&mut self, class: &ClassUnicode, next: u32) -> Built {
        let mut first_bytes = ByteSet::default();
        let mut sequences: Vec<Vec<Utf8Range>> = Vec::new();
        for range in class.iter() {
            let (first, last) = (range.start(), range.end());
            if first.is_ascii() {
                first_bytes = first_bytes.with(first as u8, last.min('\x7f') as u8);
            }
            if self.reading == Reading::FirstBytes && first <= '\u{80}' && last == char::MAX {
                self.leaves_continuations = true;
                return self.step(first_bytes.with(0xc0, 0xff), next);
            }
            if last.is_ascii() {
                continue;
            }
            for sequence in Utf8Sequences::new(first.max('\u{80}'), last) {
                let mut sequence = sequence.as_slice().to_vec();
                if self.reading == Reading::Backwards {
                    sequence.reverse();
                }
                sequences.push(sequence);
            }
        }
        if self.reading == Reading::Backwards {
            sequences.order();
        }
        self.trie(first_bytes, &sequences, 0, next)
    }

    /// `sequences` agree up to `depth`. `last_bytes` are further bytes that lead straight to `next`.
    fn trie(
        &mut self,
        mut last_bytes: ByteSet,
        sequences: &[Vec<Utf8Range>],
        depth: usize,
        next: u32,
    ) -> Built {
        let mut starts = Vec::new();
        for group in sequences.chunk_by(|a, b| a[depth] == b[depth]) {
            let Utf8Range { start, end } = group[0][depth];
            if group[0].len() == depth + 1 {
                last_bytes = last_bytes.with(start, end);
            } else {
                let rest = self.trie(ByteSet::default(), group, depth + 1, next)?;
                starts.push(self.step(ByteSet::range(start, end), rest)?);
            }
        }
        if last_bytes != ByteSet::default() || starts.is_empty() {
            starts.push(self.step(last_bytes, next)?);
        }
        self.any_of(&starts)
    }
}
