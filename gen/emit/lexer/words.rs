//! Finds the keywords in a DFA, so that direct code can scan a whole name and then look it up.
//!
//! Spelling a keyword out state by state takes a branch for each letter, which no processor
//! predicts, and most of a lexer's code.

use super::graph::{Edge, Graph, add_targets};
use super::sets::{ByteSet, wide_skip};
use crate::runtime::{WORD_BYTES, hash_word};
use crate::text::List;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;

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

#[derive(Clone, Copy, PartialEq)]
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
        let mut names = Vec::new();
        add_targets(&mut names, &graph.states[start].edges[..0x80]);
        for first in names.clone() {
            add_targets(&mut names, &graph.states[first].edges[..0x80]);
        }
        names.order();
        names.dedup();
        let (mut best, mut most_keys) = (None, MIN_WORDS);
        for name in names {
            if let Some(words) = Self::of(graph, start, name, is_utf8)
                && words.keys.len() >= most_keys
            {
                most_keys = words.keys.len();
                best = Some(words);
            }
        }
        best
    }

    fn of(graph: &Graph, start: usize, name: usize, is_utf8: bool) -> Option<Self> {
        let mut letters = graph.states[name].bytes_to(name);
        letters.retain(u8::is_ascii);
        if letters.len() < MIN_LETTERS || letters[0] <= b' ' || graph.states[name].accepts.is_none()
        {
            return None;
        }
        wide_skip(&letters)?;
        let folds = |&byte: &u8| letters.contains(&(byte ^ 0x20)) == byte.is_ascii_alphabetic();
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
        let exact = with_fold(0);
        if !letters.iter().all(folds) {
            return Some(exact);
        }
        let folded = with_fold(0x20);
        let is_better = match folded.initials.len() == exact.initials.len() {
            true => folded.keys.len() <= exact.keys.len(),
            false => folded.initials.len() > exact.initials.len(),
        };
        Some(if is_better { folded } else { exact })
    }

    fn add_initials(&mut self, graph: &Graph, start: usize, is_utf8: bool) {
        let mut refused = Vec::new();
        for &initial in &self.letters {
            let Some(state) = self.step(graph, start, initial) else {
                continue;
            };
            if refused.contains(&state) {
                continue;
            }
            let Some(mut keys) = self.keys_from(graph, state, initial, is_utf8) else {
                refused.push(state);
                continue;
            };
            if self.is_spelled(initial) {
                self.keys.append(&mut keys);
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
        let fold = if letter.is_ascii_alphabetic() {
            self.fold
        } else {
            0
        };
        let (edge, twin) = (edges[letter as usize], edges[(letter ^ fold) as usize]);
        if edge == twin { edge.target() } else { None }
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
        let mut unread = Vec::new();
        if first != self.name {
            unread.push((first, u128::from(initial | self.fold), 1));
        }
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
            let is_letter = |byte: usize| byte < 0x80 && name.edges[byte] == Edge::To(self.name);
            // A name with `[^\0-\x7f]` loops on continuation bytes, which never follow a letter.
            let can_follow = |byte: usize| !is_utf8 || !matches!(byte, 0x80..0xc0);
            let (ours, its): (&[Edge], &[Edge]) = (&state.edges, &name.edges);
            if (0..0x100)
                .any(|byte| ours[byte] != its[byte] && !is_letter(byte) && can_follow(byte))
            {
                keys.push((key, Ending::Prefix(index)));
            } else if state.accepts != name.accepts {
                keys.push((key, Ending::Keyword(index)));
            }
            for &letter in &self.letters {
                let next = self.step(graph, index, letter)?;
                if next != self.name && self.is_spelled(letter) {
                    let longer = key | u128::from(letter | self.fold) << (8 * length);
                    unread.push((next, longer, length + 1));
                }
            }
        }
        None
    }
}

/// A static `yyrt::Words` of keys and their codes, and its seed.
pub fn table(name: &str, words: &Words, codes: &[usize]) -> (String, u64) {
    let size = (codes.len() + codes.len() / 4).next_power_of_two();
    let mut seed = 0u64;
    let (slots, displacements) = loop {
        seed = seed.wrapping_add(0xd1b5_4a32_d192_ed03);
        if let Some(placement) = place(words, size, seed) {
            break placement;
        }
    };
    let (mut keys, mut placed, mut shifts) = (List::new(", "), List::new(", "), List::new(", "));
    for at in 0..size {
        let (key, code) = match slots[at] {
            FREE => (0, 0),
            word => (words.keys[word].0, codes[word]),
        };
        write!(keys, "{key:#x}");
        placed.add(&code);
        shifts.add(&displacements[at]);
    }
    let definition = format!(
        "static {name}: yyrt::Words<{size}> = yyrt::Words {{\nkeys: [{keys}],\ncodes: [{placed}],\ndisplacements: [{shifts}],\n}};\n"
    );
    (definition, seed)
}

/// A slot that holds no word.
const FREE: usize = usize::MAX;

/// The word in each slot, and the displacements. The fullest buckets choose first. Most seeds do.
fn place(words: &Words, size: usize, seed: u64) -> Option<(Vec<usize>, Vec<usize>)> {
    let (mut buckets, mut homes) = (vec![Vec::new(); size], Vec::new());
    for &(key, _) in &words.keys {
        let (bucket, slot) = hash_word(key, seed);
        buckets[bucket % size].push(homes.len());
        homes.push(slot % size);
    }
    let mut order = (0..size).collect_vec();
    order.order_by_key(|&bucket| homes.len() - buckets[bucket].len());
    let (mut slots, mut displacements) = (vec![FREE; size], vec![0; size]);
    for bucket in order {
        let members = &buckets[bucket];
        let fits = |by: &usize| members.iter().all(|&word| slots[homes[word] ^ by] == FREE);
        displacements[bucket] = (0..size).find(fits)?;
        for &word in members {
            if std::mem::replace(&mut slots[homes[word] ^ displacements[bucket]], word) != FREE {
                return None;
            }
        }
    }
    Some((slots, displacements))
}
