//! Thompson's construction (1968), over bytes, built from each pattern's end towards its start.
//!
//! A counted repetition is copied out, so `{m,n}` costs n times its pattern, up to `max-nfa-states`.

use super::LexRuleId;
use crate::hir::{Class, ClassUnicode, Hir, HirKind, Repetition, Utf8Range, Utf8Sequences};
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::order::Order;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum State {
    /// `set` is an index into [`Nfa::sets`].
    Step {
        set: u32,
        next: u32,
    },
    Fork(u32, u32),
    Accept(LexRuleId),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Forwards,
    Backwards,
    /// Forwards, on valid UTF-8, where only the longest match counts: a class that holds all
    /// non-ASCII characters reads just the first byte. See [`super::utf8`].
    FirstBytes,
}

/// The NFA has met its limit.
pub struct TooBig;

type Built = Result<u32, TooBig>;

pub struct Nfa {
    pub states: Vec<State>,
    pub sets: Vec<ByteSet>,
    /// For each rule, its first state in `states` and the state where it starts.
    pub rules: Vec<(u32, u32)>,
    /// Whether some step reads only the first byte of a character.
    pub leaves_continuations: bool,
    reading: Reading,
    steps_left: usize,
    set_ids: Map<ByteSet, u32>,
    /// The states of the current rule, so that equal endings are shared.
    known: Map<State, u32>,
}

impl Nfa {
    pub fn new(reading: Reading, max_states: usize) -> Self {
        Self {
            states: Vec::new(),
            sets: Vec::new(),
            rules: Vec::new(),
            leaves_continuations: false,
            reading,
            steps_left: max_states,
            set_ids: Map::default(),
            known: Map::default(),
        }
    }

    /// Adds a rule that matches `parts` one after the other.
    pub fn add_rule(&mut self, parts: &[&Hir]) -> Result<(), TooBig> {
        self.known = Map::default();
        let accept = self.state(State::Accept(LexRuleId::new(self.rules.len())))?;
        let start = (parts.iter().rev()).try_fold(accept, |next, part| self.pattern(part, next))?;
        self.rules.push((accept, start));
        Ok(())
    }

    pub fn rule_of(&self, state: u32) -> LexRuleId {
        LexRuleId::new(self.rules.partition_point(|&(first, _)| first <= state) - 1)
    }

    fn fresh_state(&mut self, state: State) -> Built {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(TooBig)?;
        self.states.push(state);
        Ok(self.states.len() as u32 - 1)
    }

    fn state(&mut self, state: State) -> Built {
        if let Some(&id) = self.known.get(&state) {
            return Ok(id);
        }
        let id = self.fresh_state(state)?;
        self.known.insert(state, id);
        Ok(id)
    }

    fn step(&mut self, bytes: ByteSet, next: u32) -> Built {
        let set = *self.set_ids.entry(bytes).or_insert(self.sets.len() as u32);
        if set as usize == self.sets.len() {
            self.sets.push(bytes);
        }
        self.state(State::Step { set, next })
    }

    fn any_of(&mut self, starts: &[u32]) -> Built {
        (starts[1..].iter()).try_fold(starts[0], |rest, &start| {
            self.state(State::Fork(rest, start))
        })
    }

    fn pattern(&mut self, hir: &Hir, next: u32) -> Built {
        let is_backwards = self.reading == Reading::Backwards;
        match hir.kind() {
            HirKind::Empty => Ok(next),
            HirKind::Literal(literal) => last_first(&literal.0, is_backwards)
                .try_fold(next, |next, &byte| {
                    self.step(ByteSet::range(byte, byte), next)
                }),
            HirKind::Concat(parts) => last_first(parts, is_backwards)
                .try_fold(next, |next, part| self.pattern(part, next)),
            HirKind::Class(Class::Unicode(class)) => self.characters(class, next),
            HirKind::Class(Class::Bytes(class)) => {
                let set = (class.iter())
                    .fold(ByteSet::default(), |set, it| set.with(it.start(), it.end()));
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
        let &Repetition {
            min, max, ref sub, ..
        } = repetition;
        let (mut start, mut copies) = (next, min);
        if let Some(max) = max {
            // Nested as `(x(x)?)?`, so that one copy at a time is live.
            for _ in min..max {
                let body = self.pattern(sub, start)?;
                start = self.state(State::Fork(body, next))?;
            }
        } else {
            let again = self.fresh_state(State::Fork(next, next))?;
            let body = self.pattern(sub, again)?;
            self.states[again as usize] = State::Fork(body, next);
            (start, copies) = if min == 0 {
                (again, 0)
            } else {
                (body, min - 1)
            };
        }
        (0..copies).try_fold(start, |next, _| self.pattern(sub, next))
    }

    fn characters(&mut self, class: &ClassUnicode, next: u32) -> Built {
        let (mut first_bytes, mut wide) = (ByteSet::default(), Vec::new());
        for range in class.iter() {
            if range.start().is_ascii() {
                first_bytes = first_bytes.with(range.start() as u8, range.end().min('\x7f') as u8);
            }
            if !range.end().is_ascii() {
                wide.push((range.start().max('\u{80}'), range.end()));
            }
        }
        if self.reading == Reading::FirstBytes && wide == [('\u{80}', char::MAX)] {
            self.leaves_continuations = true;
            return self.step(first_bytes.with(0xc0, 0xff), next);
        }
        let mut sequences: Vec<Vec<Utf8Range>> = Vec::new();
        for &(first, last) in &wide {
            for sequence in Utf8Sequences::new(first, last) {
                sequences.push(sequence.as_slice().to_vec());
            }
        }
        if self.reading == Reading::Backwards {
            for sequence in sequences.iter_mut() {
                sequence.reverse();
            }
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

/// `items` from the one that is read last to the one that is read first.
fn last_first<T>(items: &[T], is_backwards: bool) -> impl Iterator<Item = &T> {
    (0..items.len()).map(move |at| {
        &items[if is_backwards {
            at
        } else {
            items.len() - 1 - at
        }]
    })
}
