//! The stack of symbols: the state under each, and its span.
//!
//! Values are not here but in the machine, with one `Vec` for each type, so they need no tag.

use crate::Span;
use crate::containers::NumberMap;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::ops::Range;

/// One symbol on the stack.
#[derive(Clone, Debug, Default)]
pub(crate) struct Frame {
    /// The state in which the symbol was pushed. The top state is in no frame.
    pub state: u32,
    /// 1 if the stack has answers that were noted since this symbol was pushed, and else 0. It is as
    /// wide as the state, so that one store sets both.
    has_answers: Cell<u32>,
    pub span: Span,
}

/// Popping only lowers `height`. So the stack as it was before the reductions on a bad token can be
/// had back, which exact expected tokens need, at next to no cost to a parse without errors.
#[derive(Debug, Default)]
pub struct Stack {
    pub(crate) frames: Vec<Frame>,
    pub(crate) height: usize,
    pub(crate) limit: Option<usize>,
    /// The top state and the height when the lookahead was read.
    mark: (usize, usize),
    /// The slots and states that empty rules have overwritten since.
    overwritten: Vec<(usize, u32)>,
    answers: RefCell<Answers>,
}

/// For some heights, what is known of the tokens that could be taken there.
#[derive(Debug, Default)]
struct Answers {
    list_of_height: NumberMap,
    lists: Vec<Vec<(Question, bool)>>,
}

/// A top state, and the kind of a token.
pub(crate) type Question = (usize, usize);

impl Stack {
    /// Pushes a symbol in `state`. False if the stack is at its limit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn push(&mut self, state: usize, span: Option<Span>) -> bool {
        let height = self.height;
        let frame = match self.frames.get_mut(height) {
            Some(frame) => frame,
            None => match grow(&mut self.frames, self.limit) {
                Some(frame) => frame,
                None => return false,
            },
        };
        (frame.state, frame.has_answers) = (state as u32, Cell::new(0));
        if let Some(span) = span {
            frame.span = span;
        }
        self.height = height + 1;
        true
    }

    /// Pushes the left-hand side of an empty rule, which lies at the end of the symbol before.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn push_empty(&mut self, state: usize, tracks_spans: bool) -> bool {
        if self.height < self.mark.1 {
            self.overwritten
                .push((self.height, self.frames[self.height].state));
        }
        self.push(
            state,
            if tracks_spans {
                Some(self.span(0, 0..0))
            } else {
                None
            },
        )
    }

    /// [`Self::push_empty`] for a GLR parser whose actions need no spans. For the sake of an ambiguity
    /// it keeps only the symbols' starts right. The last token's end is the greatest in any frame.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[must_use]
    pub fn push_placeholder(&mut self, state: usize) -> bool {
        let old = self.frames.get(self.height).map_or(0, |it| it.span.end);
        let end = old.max(self.span(0, 0..0).end);
        self.push_empty(state, false) && {
            self.set_top_span(Span::new(end, end));
            true
        }
    }

    /// Makes one symbol of the top `length`, at least one, and gives the state under it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn merge(&mut self, length: usize, tracks_spans: bool) -> usize {
        let first = self.height.wrapping_sub(length);
        if tracks_spans && length > 1 {
            self.frames[first].span = self.span(length, 0..length as isize);
        }
        self.height = first.wrapping_add(1);
        // With no way to panic, the load vanishes where the state is not wanted.
        self.frames
            .get(first)
            .map_or(0, |frame| frame.state as usize)
    }

    /// The span of some positions of a rule whose `length` symbols are on top. Empty symbols at
    /// either end do not widen it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn span(&self, length: usize, positions: Range<isize>) -> Span {
        let base = self.height.wrapping_sub(length);
        let (first, last) = (
            base.wrapping_add_signed(positions.start),
            base.wrapping_add_signed(positions.end - 1),
        );
        let end = self.frames.get(last).map_or(0, |frame| frame.span.end);
        match self.frames.get(first) {
            Some(frame) if positions.start < positions.end && !frame.span.is_empty() => {
                Span::new(frame.span.start, end)
            }
            _ if positions.end - positions.start > 1 => Span::new(
                first_start(&self.frames, first..last.wrapping_add(1), end),
                end,
            ),
            _ => Span::new(end, end),
        }
    }

    /// For an action that assigns `@$`.
    #[inline]
    pub fn set_top_span(&mut self, span: Span) {
        self.frames[self.height - 1].span = span;
    }

    /// Notes that a lookahead is read in `state`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn mark(&mut self, state: usize) {
        self.mark = (state, self.height);
        self.overwritten.clear();
    }

    /// Pops a symbol, and gives the state under it.
    pub(crate) fn pop(&mut self) -> Option<usize> {
        self.height = self.height.checked_sub(1)?;
        Some(self.frames[self.height].state as usize)
    }

    #[inline]
    pub(crate) fn live(&self) -> &[Frame] {
        &self.frames[..self.height]
    }

    /// What [`Self::note`] was told of the lowest `height` symbols, unless they have changed since.
    pub(crate) fn answer(&self, height: usize, question: Question) -> Option<bool> {
        if self.frames[..height].last()?.has_answers.get() == 0 {
            return None;
        }
        let answers = self.answers.borrow();
        let list = answers.list_of_height.get(height as u64)?;
        let known = answers.lists[list].iter().find(|it| it.0 == question);
        known.map(|it| it.1)
    }

    /// Keeps an answer until the symbol at `height` is replaced.
    pub(crate) fn note(&self, height: usize, question: Question, answer: bool) {
        if let Some(top) = self.frames[..height].last() {
            let Answers {
                list_of_height,
                lists,
            } = &mut *self.answers.borrow_mut();
            let list = *list_of_height.get_or_add(height as u64, lists.len());
            if list == lists.len() {
                lists.push(Vec::new());
            }
            let known = &mut lists[list];
            if top.has_answers.replace(1) == 0 {
                known.clear();
            }
            known.push((question, answer));
        }
    }

    /// Shows `look` the stack and the top state as they were at the mark. It has no valid answers.
    pub(crate) fn at_mark<T>(&mut self, look: impl FnOnce(&Self, usize) -> T) -> T {
        let height = self.swap_with_mark(self.mark.1);
        let seen = look(self, self.mark.0);
        self.swap_with_mark(height);
        seen
    }

    /// Sets the height and gives the old one. It undoes what empty rules have overwritten, and a
    /// second call does that again.
    fn swap_with_mark(&mut self, height: usize) -> usize {
        self.overwritten.reverse();
        for (slot, state) in &mut self.overwritten {
            core::mem::swap(&mut self.frames[*slot].state, state);
        }
        core::mem::replace(&mut self.height, height)
    }
}

/// Adds frames, and gives the first of them.
#[cold]
#[inline(never)]
fn grow(frames: &mut Vec<Frame>, limit: Option<usize>) -> Option<&mut Frame> {
    let first = frames.len();
    frames.resize(
        (2 * first)
            .max(32)
            .min(limit.unwrap_or(usize::MAX))
            .max(first),
        Frame::default(),
    );
    frames.get_mut(first)
}

#[inline(never)]
fn first_start(frames: &[Frame], slots: Range<usize>, end: usize) -> usize {
    let frames = frames.get(slots).unwrap_or(&[]);
    match frames.iter().find(|frame| !frame.span.is_empty()) {
        Some(frame) => frame.span.start,
        None => end,
    }
}
