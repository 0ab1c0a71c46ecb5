//! Builds a tree from a parser's shifts, reductions and recoveries.
//!
//! A usual token or reduction appends one record, in code that is inlined into the parser. All that
//! is rare is out of line, behind one comparison.

use super::records::{EMPTY, MISSING, Rare, Record, Records, SHORT_KINDS, SHORT_LENGTHS};
use crate::Span;
use crate::parser::{END, ERROR, UNDEFINED};
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

/// The most records, and the last offset of a typed tree.
pub(super) const LIMIT: usize = u32::MAX as usize;

/// A tree in the making. Kinds are numbers, and that of a token is its symbol's.
#[derive(Default)]
pub struct Tape {
    /// Their `end` is not kept up to date: see [`Self::end`].
    records: Records,
    /// For each symbol on the parser's stack, its first record.
    marks: Vec<u32>,
    /// A token that starts here or later needs no care. It is the end of the last token, or
    /// `usize::MAX` while an error, trivia or a made-up token waits.
    floor: usize,
    /// The first record of an error that is still growing.
    open_error: Option<usize>,
    /// That error's records, while reductions add nodes before them.
    parked: Vec<Record>,
    /// Trivia that was read, and lies after the last token that was shifted.
    trivia: VecDeque<(usize, Span)>,
    trivia_kinds: Vec<usize>,
    /// If the next token is made up, whether it keeps the position that it is given.
    made_up: Option<bool>,
    /// The length of the input, or 0 if that is unknown.
    expected: usize,
    /// The tokens before this offset were taken back once, and now stay.
    settled: usize,
}

impl Tape {
    /// Tells the length of the input, from which the size of the tree can be foreseen.
    #[inline]
    pub fn expect(&mut self, length: usize) {
        self.expected = length;
    }

    /// [`crate::parser::Machine::shift`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn shift(&mut self, kind: usize, span: Span) {
        self.marks.push(self.records.list.len() as u32);
        if !self.try_token(kind, span) {
            self.marks.pop();
            self.shift_with_care(kind, span);
        }
    }

    /// Adds a token to the top symbol. Direct code does so with the last token of a rule.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn append(&mut self, kind: usize, span: Span) {
        if !self.try_token(kind, span) {
            self.shift_with_care(kind, span);
            self.marks.pop();
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn try_token(&mut self, kind: usize, span: Span) -> bool {
        let list = &mut self.records.list;
        let is_usual = is_short(kind, span) && span.start >= self.floor;
        if is_usual && list.len() != list.capacity() {
            list.push(Record::short(kind, span));
            self.floor = span.end;
            return true;
        }
        false
    }

    #[cold]
    #[inline(never)]
    fn shift_with_care(&mut self, kind: usize, mut span: Span) {
        self.take_care();
        if kind == ERROR {
            let first = *self.open_error.get_or_insert(self.records.list.len());
            return self.marks.push(first as u32);
        }
        let made_up = self.made_up.take();
        if made_up == Some(false) {
            span = Span::default();
        }
        self.close_error();
        self.place_trivia(span.start);
        self.marks.push(self.records.list.len() as u32);
        if kind != END {
            self.token(kind, span, made_up.is_some());
        }
        if self.trivia.is_empty() {
            self.floor = self.records.end;
        }
    }

    /// The next shift is of a token that recovery made up. It goes right after the token before.
    pub fn make_up(&mut self) {
        self.take_care();
        self.made_up = Some(false);
    }

    /// [`Self::make_up`] for a plain tree, where the token stays at the span that it is given.
    pub fn make_up_in_place(&mut self) {
        self.take_care();
        self.made_up = Some(true);
    }

    /// Keeps a token that the parser does not see. It may come ahead of the tokens before it.
    pub fn trivia(&mut self, kind: usize, span: Span) {
        self.take_care();
        // A lexer that reads text again gives its trivia again.
        while self.trivia.back().is_some_and(|it| it.1.end > span.start) {
            self.trivia.pop_back();
        }
        self.trivia.push_back((kind, span));
        if !self.trivia_kinds.contains(&kind) {
            self.trivia_kinds.push(kind);
        }
    }

    /// [`crate::parser::Machine::skip`].
    pub fn skip(&mut self, kind: usize, span: Span) {
        self.take_care();
        self.place_trivia(span.start);
        self.open_error.get_or_insert(self.records.list.len());
        self.token(kind, span, false);
    }

    /// Makes the top `length` symbols part of an error.
    pub fn discard(&mut self, length: usize) {
        self.take_care();
        if let Some(first) = self.marks.drain(self.marks.len() - length..).next() {
            self.open_error = Some(first as usize);
        }
    }

    /// Adds the tokens of the symbol under the top `above` to a list of at most `most`, the last one
    /// first. It fails if recovery has had a hand in them.
    pub(crate) fn read_back(
        &self,
        above: usize,
        most: usize,
        tokens: &mut Vec<(usize, Span)>,
    ) -> Option<()> {
        let (list, slot) = (&self.records.list, self.marks.len().checked_sub(above + 1)?);
        let end = self
            .marks
            .get(slot + 1)
            .map_or(list.len(), |&it| it as usize);
        for at in (self.marks[slot] as usize..end).rev() {
            let kind = list[at].kind();
            if kind == ERROR || self.open_error.is_some() || tokens.len() == most {
                return None;
            } else if list[at].is_token() && !self.trivia_kinds.contains(&kind) {
                let span = self.records.anchor(at);
                tokens.push((kind, span.filter(|it| it.start >= self.settled)?));
            }
        }
        Some(())
    }

    /// Forgets the symbols that were just discarded. Their trivia waits for their tokens to come again.
    pub(crate) fn take_back(&mut self) {
        let records = &mut self.records;
        let first = self.open_error.take().unwrap_or(records.list.len());
        for at in (first..records.list.len()).rev() {
            let kind = records.list[at].kind();
            if let (Some(span), true) = (records.anchor(at), self.trivia_kinds.contains(&kind)) {
                self.trivia.push_front((kind, span));
            }
        }
        records.list.truncate(first);
        let last = (0..first).rev().find_map(|at| records.anchor(at));
        self.settled = mem::replace(&mut records.end, last.map_or(0, |it| it.end));
    }

    /// Adds `bits` to the label of each child that the symbol under the top `above` has given.
    #[inline]
    pub fn label(&mut self, above: usize, bits: u8) {
        let (list, marks) = (&mut self.records.list, &self.marks);
        let slot = marks.len() - above - 1;
        let mut at = marks.get(slot + 1).map_or(list.len(), |&it| it as usize);
        while at > marks[slot] as usize {
            list[at - 1].add_label(bits);
            at -= 1 + list[at - 1].size();
        }
    }

    /// Makes one symbol, a node, of the `length` that lie under the top `above`. It has to move
    /// the records of those.
    pub fn wrap(&mut self, above: usize, length: usize, kind: usize) {
        if self.open_error <= self.marks.last().map(|&top| top as usize) {
            self.close_error();
        }
        let (list, next) = (&self.records.list, self.marks.len() - above);
        let limit = self.open_error.unwrap_or(list.len());
        let mut end = self.marks.get(next).map_or(limit, |&it| it as usize);
        let own = &self.marks[next - length..next];
        let first = own.first().map_or(end, |&it| it as usize);
        // Trivia and dropped text after the last symbol stay outside.
        while end > first {
            let (kind, start) = (list[end - 1].kind(), self.records.first(end - 1));
            match kind {
                ERROR if !own.contains(&(start as u32)) => end = start,
                _ if self.trivia_kinds.contains(&kind) => end = start,
                _ => break,
            }
        }
        self.push(Record::node(kind, end - first));
        self.records.list[end..].rotate_right(1);
        self.marks.insert(next - length, first as u32);
        for at in next + 1..self.marks.len() {
            self.marks[at - length] = self.marks[at] + 1;
        }
        self.marks.truncate(self.marks.len() - length);
        self.open_error = self.open_error.map(|first| first + 1);
    }

    /// Makes one symbol of the top `length`, with a node of this kind if there is one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn reduce(&mut self, node: Option<usize>, length: usize) {
        match self.open_error {
            None => self.merge(node, length),
            Some(first) => self.reduce_beside_error(first, node, length),
        }
    }

    /// [`Self::reduce`] for direct code, which never sees an error.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn merge(&mut self, node: Option<usize>, length: usize) {
        let at = self.records.list.len() as u32;
        if length == 0 {
            self.marks.push(at);
        }
        let slot = self.marks.len().wrapping_sub(length.max(1));
        // With no way to panic, the load vanishes where there is no node.
        if let Some(&first) = self.marks.get(slot) {
            self.marks.truncate(slot + 1);
            if let Some(kind) = node {
                self.push(Record::node(kind, at.wrapping_sub(first) as usize));
            }
        }
    }

    #[cold]
    fn reduce_beside_error(&mut self, first: usize, node: Option<usize>, length: usize) {
        if length == 0 || self.marks.last().is_some_and(|&top| first <= top as usize) {
            self.close_error();
            return self.merge(node, length);
        }
        // Tokens dropped after the last symbol belong to whatever comes next.
        self.parked.extend(self.records.list.drain(first..));
        self.merge(node, length);
        self.open_error = Some(self.records.list.len());
    }

    /// Adds the text up to `end`.
    pub fn accept(&mut self, end: usize) {
        self.take_care();
        self.close_error();
        self.place_trivia(usize::MAX);
        self.records.end = self.records.end.max(end);
    }

    /// The finished tree. The first outermost node that `is_start` becomes the root, and takes in
    /// all that lies around it. With no such node, the root is a new one of `kind`.
    pub(super) fn finish(&mut self, mut kind: usize, is_start: &dyn Fn(usize) -> bool) -> Records {
        let list = &mut self.records.list;
        if list.len() >= LIMIT - 2 {
            list.clear();
        }
        let (mut at, mut start) = (list.len(), None);
        while at > 0 {
            let record = list[at - 1];
            if !record.is_token() && is_start(record.kind()) {
                start = Some(at - 1);
            }
            at -= 1 + record.size();
        }
        if let Some(start) = start {
            let first = self.records.first(start);
            kind = self.records.list.remove(start).kind();
            self.separate_start(first..start);
        }
        self.push(Record::node(kind, self.records.list.len()));
        let mut records = mem::take(&mut self.records);
        if records.list.capacity() > records.list.len() / 4 * 5 {
            records.list.shrink_to_fit();
        }
        records.rare.shrink_to_fit();
        records.reserve_index();
        records
    }

    /// Empty nodes that start a node lie at its first token. The start symbol's node has given its
    /// children to the root, so the skipped text before these takes a record to keep them there.
    fn separate_start(&mut self, children: Range<usize>) {
        let (records, first) = (&self.records, children.start);
        let next = children.into_iter().find_map(|at| records.anchor(at));
        let end = (0..first).rev().find_map(|at| records.anchor(at));
        let skipped = Span::new(end.map_or(0, |it| it.end), next.map_or(0, |it| it.start));
        if !skipped.is_empty() && records.anchor(first).is_none() {
            self.rare_token(END, skipped, false);
            self.records.list[first..].rotate_right(1);
        }
    }

    /// Why the accepted input has no sound tree, if it has none.
    pub fn excess(&self, is_typed: bool) -> Option<&'static str> {
        if is_typed && self.records.end > LIMIT {
            return Some("the input is too large for a syntax tree (the limit is 4 GiB)");
        }
        (self.records.list.len() >= LIMIT - 2)
            .then_some("the input is too large for a syntax tree (the limit is 4 billion nodes)")
    }

    /// The end of the last token.
    fn end(&self) -> usize {
        match self.floor {
            usize::MAX => self.records.end,
            floor => floor,
        }
    }

    /// Brings the records up to date, and sends the next token the careful way.
    fn take_care(&mut self) {
        (self.records.end, self.floor) = (self.end(), usize::MAX);
        self.records.list.append(&mut self.parked);
    }

    fn close_error(&mut self) {
        if let Some(first) = self.open_error.take() {
            self.records.list.append(&mut self.parked);
            self.push(Record::node(ERROR, self.records.list.len() - first));
        }
    }

    /// Adds the trivia that starts before `offset`. It goes before any empty symbols on top of the
    /// stack, since a node that starts with those would otherwise start with a comment.
    fn place_trivia(&mut self, offset: usize) {
        let is_due = |tape: &Self| tape.trivia.front().is_some_and(|it| it.1.start < offset);
        if !is_due(self) {
            return;
        }
        let length = self.records.list.len();
        let last = (0..length).rfind(|&at| self.records.anchor(at).is_some());
        while is_due(self)
            && let Some((kind, span)) = self.trivia.pop_front()
        {
            // One that overlaps a token is left over from a reading that the lexer took back.
            if self.records.end <= span.start && span.end <= offset {
                self.token(kind, span, false);
            }
        }
        let (mut place, count) = (length, self.records.list.len() - length);
        let mut make_way = |first: usize| match Some(first) > last {
            true => {
                place = place.min(first);
                Some(first + count)
            }
            false => None,
        };
        for mark in self.marks.iter_mut().rev() {
            match make_way(*mark as usize) {
                Some(moved) => *mark = moved as u32,
                None => break,
            }
        }
        self.open_error = self.open_error.map(|it| make_way(it).unwrap_or(it));
        self.records.list[place..].rotate_right(count);
    }

    fn token(&mut self, kind: usize, span: Span, is_missing: bool) {
        // `yyless`, `yymore` and included files can give spans that overlap.
        let (before, start) = (self.records.end, span.start.max(self.records.end));
        let span = Span::new(start, span.end.max(start));
        self.records.end = span.end;
        if span.end == before {
            self.push(Record::rare(kind, if is_missing { MISSING } else { EMPTY }));
        } else if is_short(
            kind,
            Span::new(start, span.end.max(start.saturating_add(1))),
        ) && !is_missing
        {
            self.push(Record::short(kind, span));
        } else {
            self.rare_token(kind, span, is_missing);
        }
    }

    fn rare_token(&mut self, kind: usize, span: Span, is_missing: bool) {
        self.push(Record::rare(kind, self.records.rare.len()));
        self.records.rare.push(Rare { span, is_missing });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push(&mut self, record: Record) {
        let list = &mut self.records.list;
        match list.len() == list.capacity() {
            false => list.push(record),
            true => self.grow_and_push(record),
        }
    }

    /// Doubling would leave up to half of a tree's memory unused. So this aims at the size that the
    /// input so far predicts, and otherwise grows by a quarter. An early prediction counts only in
    /// part: cutting a block back makes an allocator fetch fresh pages for each later tree.
    #[cold]
    #[inline(never)]
    fn grow_and_push(&mut self, record: Record) {
        let length = self.records.list.len();
        let predicted = length as u64 * self.expected as u64 / self.end().max(1) as u64;
        let eighths = if self.end() < self.expected / 2 { 5 } else { 9 };
        let wanted = (predicted / 8 * eighths).min(16 * length as u64) as usize;
        let more = wanted.saturating_sub(length).max(length / 4).max(64);
        self.records.list.reserve_exact(more);
        self.records.list.push(record);
    }
}

#[inline(always)]
fn is_short(kind: usize, span: Span) -> bool {
    (UNDEFINED..SHORT_KINDS).contains(&kind)
        && span.end.wrapping_sub(span.start).wrapping_sub(1) < SHORT_LENGTHS - 1
        && span.end <= LIMIT
}

#[test]
fn an_empty_token_takes_only_its_record() {
    let mut tape = Tape::default();
    tape.shift(3, Span::new(2, 2));
    tape.shift(3, Span::new(2, 2));
    tape.make_up();
    tape.shift(3, Span::new(4, 4));
    let records = &tape.records;
    let token = |at| (records.anchor(at), records.is_missing_token(at));
    let expected = [(Some(Span::new(2, 2)), false), (None, false), (None, true)];
    assert_eq!(([0, 1, 2].map(token), records.rare.len()), (expected, 0));
}
