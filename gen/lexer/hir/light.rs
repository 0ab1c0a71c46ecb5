//! The part of regex-syntax's interface that lowering and the NFA use.
//!
//! It does not simplify alternatives, as that crate does. The minimal DFA makes up for that, but an
//! NFA can be larger on the way there.

use super::unicode::add_other_cases;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;

#[derive(Clone)]
pub struct Hir {
    kind: HirKind,
    properties: Properties,
}

#[derive(Clone)]
pub enum HirKind {
    Empty,
    Literal(Literal),
    Class(Class),
    Repetition(Repetition),
    Concat(Vec<Hir>),
    Alternation(Vec<Hir>),
}

#[derive(Clone)]
pub struct Literal(pub Vec<u8>);

#[derive(Clone)]
pub enum Class {
    Unicode(ClassUnicode),
    Bytes(ClassBytes),
}

#[derive(Clone)]
pub struct Repetition {
    pub min: u32,
    pub max: Option<u32>,
    #[allow(dead_code, reason = "the longest match wins anyway")]
    pub greedy: bool,
    pub sub: Box<Hir>,
}

/// The lengths of the shortest and the longest match, in bytes. There is no shortest if a part that
/// it needs matches nothing, and no longest then or if there is no bound.
#[derive(Clone)]
pub struct Properties(Option<usize>, Option<usize>);

impl Properties {
    pub fn minimum_len(&self) -> Option<usize> {
        self.0
    }

    pub fn maximum_len(&self) -> Option<usize> {
        self.1
    }
}

impl Hir {
    fn new(kind: HirKind, shortest: Option<usize>, longest: Option<usize>) -> Self {
        let properties = Properties(shortest, longest);
        Self { kind, properties }
    }

    pub fn kind(&self) -> &HirKind {
        &self.kind
    }

    pub fn properties(&self) -> &Properties {
        &self.properties
    }

    pub fn literal(bytes: &[u8]) -> Self {
        let length = Some(bytes.len());
        Self::new(HirKind::Literal(Literal(bytes.to_vec())), length, length)
    }

    pub fn class(class: Class) -> Self {
        let (shortest, longest) = match &class {
            Class::Unicode(ClassUnicode(ranges)) => match (ranges.first(), ranges.last()) {
                (Some(first), Some(last)) => (Some(first.0.len_utf8()), Some(last.1.len_utf8())),
                _ => (None, None),
            },
            Class::Bytes(ClassBytes(ranges)) if ranges.is_empty() => (None, None),
            Class::Bytes(_) => (Some(1), Some(1)),
        };
        Self::new(HirKind::Class(class), shortest, longest)
    }

    pub fn repetition(repetition: Repetition) -> Self {
        let (Properties(shortest, longest), max) = (&repetition.sub.properties, repetition.max);
        // Copies of the empty pattern add no states, so no limit would end the work on them.
        if max == Some(0) || *longest == Some(0) {
            return Self::new(HirKind::Empty, Some(0), Some(0));
        }
        let shortest = shortest.map(|it| it.saturating_mul(repetition.min as usize));
        let longest = longest.and_then(|it| it.checked_mul(max? as usize));
        Self::new(HirKind::Repetition(repetition), shortest, longest)
    }

    pub fn concat(parts: Vec<Self>) -> Self {
        let (mut shortest, mut longest) = (Some(0usize), Some(0usize));
        for Self { properties, .. } in &parts {
            shortest = shortest.and_then(|it| Some(it.saturating_add(properties.0?)));
            longest = longest.and_then(|it| it.checked_add(properties.1?));
        }
        Self::new(HirKind::Concat(parts), shortest, longest)
    }

    /// There is at least one branch.
    pub fn alternation(branches: Vec<Self>) -> Self {
        let (mut shortest, mut longest) = (None::<usize>, Some(0usize));
        for Self { properties, .. } in &branches {
            if let Some(length) = properties.0 {
                shortest = Some(length.min(shortest.unwrap_or(length)));
                longest = longest.and_then(|it| Some(it.max(properties.1?)));
            }
        }
        Self::new(
            HirKind::Alternation(branches),
            shortest,
            shortest.and(longest),
        )
    }
}

/// Both ends are members.
#[derive(Clone, Copy, PartialEq)]
pub struct Range<T>(T, T);

pub type ClassUnicodeRange = Range<char>;
pub type ClassBytesRange = Range<u8>;

impl<T: Copy + Ord> Range<T> {
    pub fn new(one: T, other: T) -> Self {
        Self(one.min(other), one.max(other))
    }

    pub fn start(&self) -> T {
        self.0
    }

    pub fn end(&self) -> T {
        self.1
    }
}

#[derive(Clone)]
pub struct ClassBytes(Vec<ClassBytesRange>);

impl ClassBytes {
    pub fn new(ranges: Vec<ClassBytesRange>) -> Self {
        Self(ranges)
    }

    pub fn iter(&self) -> std::slice::Iter<'_, ClassBytesRange> {
        self.0.iter()
    }
}

/// Ascending ranges, of which no two touch.
#[derive(Clone, PartialEq)]
pub struct ClassUnicode(Vec<ClassUnicodeRange>);

impl ClassUnicode {
    pub fn new(mut ranges: Vec<ClassUnicodeRange>) -> Self {
        ranges.order_by_key(|range| range.0);
        let mut merged: Vec<ClassUnicodeRange> = Vec::new();
        for &range in &ranges {
            match merged.last_mut() {
                Some(Range(_, end)) if range.0 <= after(*end).unwrap_or(*end) => {
                    *end = range.1.max(*end)
                }
                _ => merged.push(range),
            }
        }
        Self(merged)
    }

    pub fn empty() -> Self {
        Self(Vec::new())
    }

    pub fn ranges(&self) -> &[ClassUnicodeRange] {
        &self.0
    }

    pub fn iter(&self) -> std::slice::Iter<'_, ClassUnicodeRange> {
        self.0.iter()
    }

    pub fn negate(&mut self) {
        let (mut gaps, mut gap_start) = (Vec::new(), Some('\0'));
        for &Range(start, end) in &self.0 {
            if let (Some(first), Some(last)) = (gap_start, before(start)) {
                gaps.push(Range(first, last));
            }
            gap_start = after(end);
        }
        if let Some(first) = gap_start {
            gaps.push(Range(first, char::MAX));
        }
        self.0 = gaps;
    }

    pub fn union(&mut self, other: &Self) {
        self.0.extend_from_slice(&other.0);
        *self = Self::new(std::mem::take(&mut self.0));
    }

    pub fn difference(&mut self, other: &Self) {
        self.negate();
        self.union(other);
        self.negate();
    }

    pub fn intersect(&mut self, other: &Self) {
        let mut outside = other.clone();
        outside.negate();
        self.difference(&outside);
    }

    pub fn case_fold_simple(&mut self) {
        let mut ranges = self.0.clone();
        add_other_cases(&self.0, &mut ranges);
        *self = Self::new(ranges);
    }
}

fn after(character: char) -> Option<char> {
    match character {
        '\u{d7ff}' => Some('\u{e000}'),
        _ => char::from_u32(character as u32 + 1),
    }
}

fn before(character: char) -> Option<char> {
    match character {
        '\u{e000}' => Some('\u{d7ff}'),
        _ => char::from_u32((character as u32).checked_sub(1)?),
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Utf8Range {
    pub start: u8,
    pub end: u8,
}

/// Cuts a range of characters into blocks whose encodings are all the strings with one byte from each
/// of some ranges.
pub struct Utf8Sequences {
    next: Option<char>,
    last: char,
}

impl Utf8Sequences {
    pub fn new(first: char, last: char) -> Self {
        let next = Some(first);
        Self { next, last }
    }
}

impl Iterator for Utf8Sequences {
    type Item = Vec<Utf8Range>;

    fn next(&mut self) -> Option<Self::Item> {
        let first = self.next.filter(|&first| first <= self.last)?;
        let (start, length) = (first as u32, first.len_utf8());
        // A block has one length, and no surrogate.
        let mut end = (self.last as u32).min(match start {
            ..0x80 => 0x7f,
            0x80..0x800 => 0x7ff,
            0x800..0xd800 => 0xd7ff,
            0xd800..0x1_0000 => 0xffff,
            _ => u32::MAX,
        });
        // The bits of the last bytes that take all their values. Only the byte before those varies too.
        let mut free = 0;
        for _ in 1..length {
            let wider = free << 6 | 0x3f;
            if start & wider != 0 || start | wider > end {
                end = end.min(start | wider);
                break;
            }
            free = wider;
        }
        let last = char::from_u32(((end + 1) & !free) - 1)?;
        self.next = after(last);
        let (mut low, mut high) = ([0; 4], [0; 4]);
        first.encode_utf8(&mut low);
        last.encode_utf8(&mut high);
        Some((0..length).map_vec(|at| Utf8Range {
            start: low[at],
            end: high[at],
        }))
    }
}
