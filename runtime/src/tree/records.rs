//! How a tree is stored: in post-order, with 8 bytes for each token and each node.
//!
//! That is the order of a parser's shifts and reductions, so building only appends. A node holds
//! the size of its subtree, which leads from its last child to its first. Skipped text has no
//! record, since it is what lies between two tokens. All else is found by [`Records::search`], in
//! logarithmic time. Its index has a fixed size, a thirtieth of the tree's, and is filled in as
//! it is used. Atomics make that possible in a shared tree, with no lock and so without `std`.

use crate::Span;
use alloc::{boxed::Box, vec::Vec};
use core::borrow::Borrow;
use core::panic::{RefUnwindSafe, UnwindSafe};
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// A token or a node. From its lowest bit, `head` has the label, the form and the kind.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Record {
    head: u32,
    /// The end of a `SHORT` token, the index of a `RARE` one, or the number of records in a subtree
    /// below its `NODE`. A token that is no anchor has [`EMPTY`] or [`MISSING`].
    value: u32,
}

/// A token with its length in `head`, above the kind.
const SHORT: u32 = 0;
/// A token that is no anchor, or else has a [`Rare`].
const RARE: u32 = 1 << 8;
const NODE: u32 = 1 << 9;
/// The values of a token that is empty and right after the one before, so that it lies where an empty
/// node would. All other tokens are called anchors.
pub(super) const EMPTY: usize = u32::MAX as usize - 1;
pub(super) const MISSING: usize = u32::MAX as usize;
const KIND_SHIFT: u32 = 10;
const LENGTH_SHIFT: u32 = 22;
pub(super) const SHORT_KINDS: usize = 1 << (LENGTH_SHIFT - KIND_SHIFT);
pub(super) const SHORT_LENGTHS: usize = 1 << (u32::BITS - LENGTH_SHIFT);

/// An entry of the index sums up this many of the level below.
const FANOUT: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Rare {
    pub span: Span,
    pub is_missing: bool,
}

impl Record {
    #[inline(always)]
    pub fn short(kind: usize, span: Span) -> Self {
        let length = span.end.wrapping_sub(span.start) as u32;
        Self {
            head: SHORT | (kind as u32) << KIND_SHIFT | length << LENGTH_SHIFT,
            value: span.end as u32,
        }
    }

    pub fn rare(kind: usize, index: usize) -> Self {
        let (head, value) = (RARE | (kind as u32) << KIND_SHIFT, index as u32);
        Self { head, value }
    }

    #[inline(always)]
    pub fn node(kind: usize, size: usize) -> Self {
        let (head, value) = (NODE | (kind as u32) << KIND_SHIFT, size as u32);
        Self { head, value }
    }

    #[inline]
    pub fn kind(self) -> usize {
        let kind = (self.head >> KIND_SHIFT) as usize;
        match self.head & (RARE | NODE) {
            SHORT => kind % SHORT_KINDS,
            _ => kind,
        }
    }

    #[inline]
    pub fn is_token(self) -> bool {
        self.head & NODE == 0
    }

    /// The number of records below it.
    #[inline]
    pub fn size(self) -> usize {
        if self.is_token() {
            0
        } else {
            self.value as usize
        }
    }

    /// Tells an accessor which child this is, where its kind does not.
    #[inline]
    pub fn label(self) -> u8 {
        self.head as u8
    }

    #[inline]
    pub fn add_label(&mut self, bits: u8) {
        self.head |= u32::from(bits);
    }
}

/// What [`Records::search`] looks for.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    /// A subtree that starts at this record or before.
    Reaching(usize),
    Anchor,
}

/// A whole tree, whose root is last, or the part of one that is built.
#[derive(Default)]
pub(super) struct Records {
    pub list: Vec<Record>,
    pub rare: Vec<Rare>,
    /// The length of the input.
    pub end: usize,
    /// A small tree has none. Clippy would see a plain field change, and warn of nodes as keys of maps.
    index: Option<Box<dyn Borrow<Index> + Send + Sync + UnwindSafe + RefUnwindSafe>>,
}

#[derive(Default)]
pub(super) struct Index {
    /// By level and block, for each [`Goal`] 1 + the least key in the block, or 0 until it is needed.
    levels: Vec<Vec<[AtomicU32; 2]>>,
    /// The map leads from a record to its place in the list.
    #[cfg(feature = "std")]
    pub wide: std::sync::Mutex<(crate::containers::NumberMap, Vec<super::wide::WideNode>)>,
}

impl Records {
    pub fn reserve_index(&mut self) {
        let (mut blocks, mut index) = (self.list.len(), Index::default());
        while blocks > FANOUT {
            blocks = blocks.div_ceil(FANOUT);
            let mut level = Vec::with_capacity(blocks);
            for _ in 0..blocks {
                level.push([AtomicU32::new(0), AtomicU32::new(0)]);
            }
            index.levels.push(level);
        }
        self.index = (self.list.len() > FANOUT).then(|| Box::new(index) as _);
    }

    pub fn index(&self) -> Option<&Index> {
        Some(self.index.as_deref()?.borrow())
    }

    /// The first record of the subtree of `at`.
    #[inline]
    pub fn first(&self, at: usize) -> usize {
        at - self.list[at].size()
    }

    /// The span of the record `at`, if it is an anchor.
    #[inline]
    pub fn anchor(&self, at: usize) -> Option<Span> {
        let Record { head, value } = self.list[at];
        let value = value as usize;
        match head & (RARE | NODE) {
            SHORT => Some(Span::new(value - (head >> LENGTH_SHIFT) as usize, value)),
            RARE => Some(self.rare.get(value)?.span),
            _ => None,
        }
    }

    pub fn is_missing_token(&self, at: usize) -> bool {
        let Record { head, value } = self.list[at];
        let rare = self.rare.get(value as usize);
        head & RARE != 0 && rare.map_or(value as usize == MISSING, |it| it.is_missing)
    }

    /// The nearest record that meets `goal`, going forward or back from `at`, which counts too.
    pub fn search(&self, goal: Goal, mut at: usize, is_forward: bool) -> Option<usize> {
        let bound = match goal {
            Goal::Reaching(first) => first,
            Goal::Anchor => 0,
        };
        let (step, entrance) = if is_forward { (1, 0) } else { (-1, FANOUT - 1) };
        let (mut level, levels) = (0, self.index().map_or(0, |it| it.levels.len()));
        loop {
            match self.key(goal, level, at) {
                Some(key) if key <= bound && level == 0 => return Some(at),
                Some(key) if key <= bound => (level, at) = (level - 1, at * FANOUT + entrance),
                None if is_forward => return None,
                _ => {
                    at = at.checked_add_signed(step)?;
                    if at % FANOUT == entrance && level < levels {
                        (level, at) = (level + 1, at / FANOUT);
                    }
                }
            }
        }
    }

    /// What [`Self::search`] compares, or `None` past the end of the level.
    #[inline]
    fn key(&self, goal: Goal, level: usize, at: usize) -> Option<usize> {
        match goal {
            _ if level > 0 => self.least_key(goal, level, at),
            _ if at >= self.list.len() => None,
            Goal::Reaching(_) => Some(self.first(at)),
            Goal::Anchor => Some(usize::from(self.anchor(at).is_none())),
        }
    }

    /// It recurses once for each level, of which there are at most six.
    fn least_key(&self, goal: Goal, level: usize, block: usize) -> Option<usize> {
        let entries = self.index()?.levels[level - 1].get(block)?;
        let entry = &entries[usize::from(matches!(goal, Goal::Anchor))];
        if entry.load(Relaxed) == 0 {
            let mut least = self.key(goal, level - 1, block * FANOUT)?;
            for at in block * FANOUT + 1..(block + 1) * FANOUT {
                least = least.min(self.key(goal, level - 1, at).unwrap_or(least));
            }
            // Threads that race here store the same number.
            entry.store(least as u32 + 1, Relaxed);
        }
        Some(entry.load(Relaxed) as usize - 1)
    }
}

impl Clone for Records {
    fn clone(&self) -> Self {
        let mut copy = Self {
            list: self.list.clone(),
            rare: self.rare.clone(),
            end: self.end,
            index: None,
        };
        copy.reserve_index();
        copy
    }
}

impl PartialEq for Records {
    fn eq(&self, other: &Self) -> bool {
        (&self.list, &self.rare, self.end) == (&other.list, &other.rare, other.end)
    }
}

impl Eq for Records {}
