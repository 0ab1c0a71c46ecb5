//! Computes the tokens that can come next, from the rules that are open.
//!
//! A nonterminal's FOLLOW set holds what can follow it anywhere, which is too much for a message
//! and for panic mode. These sets are exact. They are made only at an error, for the push parser,
//! or for `yyexpects`.

use super::tables::{Item, Tables};
use alloc::vec::Vec;

/// A rule that waits for a nonterminal.
#[derive(Clone, Copy, Debug)]
pub struct Caller {
    /// The position of its call.
    pub position: u32,
    /// Whether [`Follows`] has its sets. They hold until it returns, so that any number of errors
    /// deep in one list take linear time.
    is_known: bool,
    /// One more than the [`nesting`] up to here, or 0 if nobody has asked.
    nesting: u32,
}

impl Caller {
    #[inline(always)]
    pub(crate) fn at(position: usize) -> Self {
        Self {
            position: position as u32,
            is_known: false,
            nesting: 0,
        }
    }
}

/// The callers that wait for more than their last symbol. So a right-recursive list is no nesting.
#[inline(never)]
pub(super) fn nesting(tables: &Tables<'_>, callers: &mut [Caller]) -> usize {
    let known = callers.iter().rposition(|caller| caller.nesting != 0);
    let mut count = known.map_or(1, |at| callers[at].nesting);
    for caller in &mut callers[known.map_or(0, |at| at + 1)..] {
        let rest = &tables.items[caller.position as usize + 1..];
        count += u32::from(!matches!(rest, [Item::Reduce(_), Item::Return, ..]));
        caller.nesting = count;
    }
    count as usize - 1
}

/// Two sets of tokens for each caller, as [`Follows::ahead`] gives them after its call.
#[derive(Debug, Default)]
pub(super) struct Follows(Vec<u32>);

impl Follows {
    /// From `position` on: the tokens that can come next, and those that start any symbol which
    /// some rule still waits for.
    pub fn ahead(
        &mut self,
        tables: &Tables<'_>,
        callers: &mut [Caller],
        position: usize,
    ) -> (&[u32], &[u32]) {
        let size = 2 * tables.words();
        self.learn(tables, callers);
        self.add_level(tables, position);
        self.0[self.0.len() - size..].split_at(size / 2)
    }

    /// The tokens that can come once the last of the first `height` callers goes on.
    pub fn after(&mut self, tables: &Tables<'_>, callers: &mut [Caller], height: usize) -> &[u32] {
        self.learn(tables, callers);
        &self.0[2 * tables.words() * height..][..tables.words()]
    }

    fn learn(&mut self, tables: &Tables<'_>, callers: &mut [Caller]) {
        let size = 2 * tables.words();
        let known = callers
            .iter()
            .rposition(|caller| caller.is_known)
            .map_or(0, |at| at + 1);
        self.0.truncate((known + 1) * size);
        self.0.resize((known + 1) * size, 0);
        for caller in &mut callers[known..] {
            caller.is_known = true;
            self.add_level(tables, caller.position as usize + 1);
        }
    }

    fn add_level(&mut self, tables: &Tables<'_>, position: usize) {
        let (words, start) = (tables.words(), self.0.len());
        self.0.extend_from_within(start - 2 * words..);
        let (next, anchors) = self.0[start..].split_at_mut(words);
        let rest = &tables.items[position..];
        let last = rest
            .iter()
            .position(|item| matches!(item, Item::Loop(_) | Item::Return));
        for &item in rest[..=last.unwrap_or(0)].iter().rev() {
            if !is_nullable(tables, item) {
                next.fill(0);
            }
            add_first(tables, item, next);
            add_first(tables, item, anchors);
        }
    }
}

pub(super) fn is_nullable(tables: &Tables<'_>, item: Item) -> bool {
    match item {
        Item::Token(_) => false,
        Item::Call(choice) => tables.choices[choice as usize].empty.is_some(),
        Item::Reduce(_) | Item::Loop(_) | Item::Return => true,
    }
}

pub(super) fn add_first(tables: &Tables<'_>, item: Item, set: &mut [u32]) {
    match item {
        Item::Token(kind) => set[kind as usize / 32] |= 1 << (kind % 32),
        Item::Call(choice) | Item::Loop(choice) => {
            set.iter_mut()
                .zip(tables.first_of(choice))
                .for_each(|(word, more)| *word |= more);
        }
        Item::Reduce(_) | Item::Return => {}
    }
}
