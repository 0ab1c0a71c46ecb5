//! Finds the keywords in a DFA, so that direct code can scan a whole name and then look it up.
//!
//! Spelling a keyword out state by state takes a branch for each letter, which no processor
//! predicts, and most of a lexer's code.

use super::graph::{Edge, Graph};
use super::sets::{ByteSet, wide_skip};
use crate::runtime::{WORD_BYTES, hash_word};
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::util::text::join;

/// Fewer keywords are as quickly spelled out.
const MIN_WORDS: usize = 6;
/// The most prefixes of keywords with one first letter. A pattern can have any number.
const MAX_PREFIXES: usize = 1000;
/// A loop over fewer bytes is no name.
const MIN_LETTERS: usize = 20;

/// The names that start in one state.
#[derive(PartialEq)]
pub struct Words {
    /// The state of a name that can be no keyword any more.
    pub name: usize,
    /// The ASCII bytes on which that state loops.
    pub letters: ByteSet,
    /// The letters that start such names.
    pub initials: ByteSet,
    /// Set in each byte of a key, so that case does not count if it does not in the DFA.
    pub fold: u8,
    /// The words that do not end as other names do.
    pub keys: Vec<(u128, Ending)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// In a state that differs from `name` only in its rule and on letters.
    Keyword(usize),
    /// In a state with ways on of its own, as after `L` in C.
    Prefix(usize),
    /// The key does not hold all of the word.
    TooLong,
}

impl Words {
    pub fn find(graph: &Graph, start: usize, is_utf8: bool) -> Option<Self> {
        let targets = |state: usize| {
            graph.states[state].edges[..0x80]
                .iter()
                .filter_map(|it| it.target())
        };
        let mut names = targets(start).collect_vec();
        names.dedup();
        for at in 0..names.len() {
            names.push_all(targets(names[at]));
        }
        names.order();
        names.dedup();
        let found = names
            .into_iter()
            .filter_map(|name| Self::of(graph, start, name, is_utf8));
        found
            .max_by_key(|words| words.keys.len())
            .filter(|words| words.keys.len() >= MIN_WORDS)
    }

    fn of(graph: &Graph, start: usize, name: usize, is_utf8: bool) -> Option<Self> {
        let is_letter = |&byte: &u8| graph.states[name].edges[byte as usize] == Edge::To(name);
        let letters: ByteSet = (0..0x80).filter_vec(is_letter);
        if letters.len() < MIN_LETTERS || letters[0] <= b' ' || graph.states[name].accepts.is_none()
        {
            return None;
        }
        wide_skip(&letters)?;
        let has_twin = |&byte: &u8| letters.contains(&(byte ^ 0x20));
        let folds = letters
            .iter()
            .all(|byte| has_twin(byte) == byte.is_ascii_alphabetic());
        let with_fold = |fold| {
            let (letters, initials, keys) = (letters.clone(), Vec::new(), Vec::new());
            let mut words = Self {
                name,
                letters,
                initials,
                fold,
                keys,
            };
            words.add_initials(graph, start, is_utf8);
            words
        };
        let ways = [Some(with_fold(0)), folds.then(|| with_fold(0x20))];
        ways.into_iter()
            .flatten()
            .max_by_key(|words| (words.initials.len(), std::cmp::Reverse(words.keys.len())))
    }

    fn add_initials(&mut self, graph: &Graph, start: usize, is_utf8: bool) {
        let mut refused = Vec::new();
        for initial in self.letters.clone() {
            let Some(state) = self
                .step(graph, start, initial)
                .filter(|it| !refused.contains(it))
            else {
                continue;
            };
            match self.keys_from(graph, state, initial, is_utf8) {
                Some(keys) if self.is_spelled(initial) => self.keys.push_all(keys),
                Some(_) => {}
                None => {
                    refused.push(state);
                    continue;
                }
            }
            self.initials.push(initial);
        }
    }

    /// Whether this letter is not a mere twin of another.
    fn is_spelled(&self, letter: u8) -> bool {
        self.fold == 0 || !letter.is_ascii_uppercase()
    }

    fn step(&self, graph: &Graph, state: usize, letter: u8) -> Option<usize> {
        let edges = &graph.states[state].edges;
        let twin = if letter.is_ascii_alphabetic() {
            letter ^ self.fold
        } else {
            letter
        };
        edges[letter as usize]
            .target()
            .filter(|_| edges[twin as usize] == edges[letter as usize])
    }

    /// `None` unless the DFA reads all letters from here, and accepts after each.
    fn keys_from(
        &self,
        graph: &Graph,
        first: usize,
        initial: u8,
        is_utf8: bool,
    ) -> Option<Vec<(u128, Ending)>> {
        let (mut keys, name) = (Vec::new(), &graph.states[self.name]);
        let mut unread = vec![(first, u128::from(initial | self.fold), 1)];
        unread.retain(|_| first != self.name);
        for _ in 0..MAX_PREFIXES {
            let Some((index, key, length)) = unread.pop() else {
                return Some(keys);
            };
            let state = &graph.states[index];
            state.accepts?;
            if length == WORD_BYTES {
                keys.push((key, Ending::TooLong));
                continue;
            }
            let mut pairs = state.edges.iter().zip(&name.edges).enumerate();
            let is_letter = |byte: usize| byte < 0x80 && name.edges[byte] == Edge::To(self.name);
            // A name with `[^\0-\x7f]` loops on continuation bytes, which never follow a letter.
            let can_follow = |byte: usize| !is_utf8 || !matches!(byte, 0x80..0xc0);
            if pairs.any(|(byte, (ours, its))| ours != its && !is_letter(byte) && can_follow(byte))
            {
                keys.push((key, Ending::Prefix(index)));
            } else if state.accepts != name.accepts {
                keys.push((key, Ending::Keyword(index)));
            }
            for &letter in &self.letters {
                let next = self.step(graph, index, letter)?;
                if next != self.name && self.is_spelled(letter) {
                    unread.push((
                        next,
                        key | u128::from(letter | self.fold) << (8 * length),
                        length + 1,
                    ));
                }
            }
        }
        None
    }
}

/// A static `yyrt::Words` of keys and their codes, and its seed.
pub fn table(name: &str, words: &[(u128, usize)]) -> (String, u64) {
    let size = (words.len() + words.len() / 4).next_power_of_two();
    let seeds = (1u64..).map(|attempt| attempt.wrapping_mul(0xd1b5_4a32_d192_ed03));
    let (seed, (slots, displacements)) = seeds
        .filter_map(|seed| Some((seed, place(words, size, seed)?)))
        .next()
        .expect("most seeds do");
    let slots = || slots.iter().map(|slot| slot.unwrap_or_default());
    let definition = format!(
        "static {name}: yyrt::Words<{size}> = yyrt::Words {{\nkeys: [{}],\ncodes: [{}],\ndisplacements: [{}],\n}};\n",
        join(slots().map(|(key, _)| format!("{key:#x}")), ", "),
        join(slots().map(|(_, code)| code), ", "),
        join(displacements, ", "),
    );
    (definition, seed)
}

type Slots = Vec<Option<(u128, usize)>>;

/// The slots and the displacements. The fullest buckets choose first.
fn place(words: &[(u128, usize)], size: usize, seed: u64) -> Option<(Slots, Vec<usize>)> {
    let mut buckets = vec![Vec::new(); size];
    for &word in words {
        let (bucket, slot) = hash_word(word.0, seed);
        buckets[bucket % size].push((slot % size, word));
    }
    let mut order = (0..size).collect_vec();
    order.order_by_key(|&bucket| std::cmp::Reverse(buckets[bucket].len()));
    let (mut slots, mut displacements) = (vec![None; size], vec![0; size]);
    for bucket in order {
        let members = &buckets[bucket];
        let fits = |by: &usize| members.iter().all(|(slot, _)| slots[slot ^ by].is_none());
        displacements[bucket] = (0..size).find(fits)?;
        for &(slot, word) in members {
            if slots[slot ^ displacements[bucket]].replace(word).is_some() {
                return None;
            }
        }
    }
    Some((slots, displacements))
}
