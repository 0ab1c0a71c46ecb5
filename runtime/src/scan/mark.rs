//! A UTF-8 byte-order mark at the start of an input.
//!
//! The mark says how a file is saved and is no part of its text, so a lexer with tokens skips it,
//! even if a rule such as `.` or `[^,]+` would take it. A filter copies or counts its input and must
//! lose nothing, so its rules get the mark; only an error that they make of it is dropped. In both,
//! a pattern that spells the mark gets it, and `^` matches after it.
//!
//! The window stays closed until the mark is passed, so fast code never tests for it. `input()`
//! and `unput` before the first match see the mark as text.

use super::automaton::{Dfa, UNMATCHED};
use super::input::Input;
use super::scanner::{Parts, Scanner};
use crate::encoding::BYTE_ORDER_MARK;

/// What a lexer does with a mark that none of its patterns spells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrderMark {
    /// No rule sees it. This is for a lexer with tokens.
    Skip,
    /// The rules see it, but it is never an error. This is for a filter.
    Keep,
}

/// Where the scanner stands with regard to the mark of its current input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum MarkState {
    /// The start of the input has yet to be looked at.
    Unchecked,
    /// The rules are matching a mark that ends at `end`. `is_spelled` if a pattern spells it.
    Matching { end: usize, is_spelled: bool },
    /// There is none, or it lies behind.
    #[default]
    Passed,
}

impl<'input, I: Input<'input>> Scanner<I> {
    /// Makes a new scanner look for a mark. Otherwise the mark is a character like any other.
    #[inline(always)]
    pub fn with_byte_order_mark(mut self, policy: ByteOrderMark) -> Self {
        self.cold.mark_policy = Some(policy);
        if (self.input.bytes().first()).is_none_or(|&byte| byte == BYTE_ORDER_MARK[0]) {
            self.cold.mark = MarkState::Unchecked;
            self.input.set_open(false);
        }
        self
    }
}

impl<'input, I: Input<'input>> Parts<'_, I> {
    /// Skips the mark, or notes that the rules get it or have taken it. Comes before each match.
    pub fn pass_mark<const W: usize>(&mut self, dfa: &Dfa<'_, W>) {
        let state = self.cold.mark;
        match state {
            MarkState::Unchecked if self.starts_with_mark() => {
                let end = BYTE_ORDER_MARK.len();
                let is_spelled = spells_mark(dfa, dfa.start(self.cursor.entry()));
                self.cold.mark = MarkState::Matching { end, is_spelled };
                if !is_spelled && self.cold.mark_policy == Some(ByteOrderMark::Skip) {
                    (self.cursor.start, self.cursor.end) = (end, end);
                    self.cold.mark = MarkState::Passed;
                }
            }
            MarkState::Matching { end, .. } if self.cursor.end <= end => {
                self.cursor.at_line_start |= self.cursor.end == end;
            }
            _ => self.cold.mark = MarkState::Passed,
        }
    }

    /// The length of what is left of the mark, if the next match must not go beyond it. That is so
    /// if a rule with `^` wins after the mark, since `.*` would otherwise take its line away.
    pub fn mark_to_match_alone<const W: usize>(&mut self, dfa: &Dfa<'_, W>) -> Option<usize> {
        let rest = self.rest_of_unspelled_mark(self.cursor.end)?;
        let entry = 2 * self.cursor.condition;
        let (within_line, at_line_start) = (dfa.start(entry), dfa.start(entry + 1));
        let mut winner = |start| self.longest_match(dfa, start, rest, |it| dfa.verdict(it)).0;
        (within_line != at_line_start && winner(within_line) != winner(at_line_start))
            .then_some(rest)
    }

    /// Whether the match is no more than the mark, or a part of it. Then it becomes all of it.
    pub fn has_matched_mark(&mut self) -> bool {
        let rest = self.rest_of_unspelled_mark(self.cursor.start);
        let end = rest.map(|rest| self.cursor.start + rest);
        let end = end.filter(|&end| self.cursor.end <= end);
        self.cursor.end = end.unwrap_or(self.cursor.end);
        end.is_some()
    }

    fn rest_of_unspelled_mark(&self, at: usize) -> Option<usize> {
        match self.cold.mark {
            MarkState::Matching { end, is_spelled } if !is_spelled && at < end => Some(end - at),
            _ => None,
        }
    }

    /// Reads no more than it takes to tell.
    fn starts_with_mark(&mut self) -> bool {
        let is_undecided =
            |text: &[u8]| text.len() < BYTE_ORDER_MARK.len() && BYTE_ORDER_MARK.starts_with(text);
        while self.cursor.end == 0 && is_undecided(self.input.bytes()) && self.fetch() {}
        self.cursor.end == 0 && self.input.bytes().starts_with(BYTE_ORDER_MARK)
    }
}

/// Whether some pattern takes the mark, and treats it unlike U+FEFE, which is not assigned. A class
/// that only happens to hold the one holds the other too.
fn spells_mark<const W: usize>(dfa: &Dfa<'_, W>, start: usize) -> bool {
    let state = dfa.after(start, BYTE_ORDER_MARK);
    let is_live = dfa.verdict(state) != UNMATCHED || dfa.can_go_on(state);
    is_live && state != dfa.after(start, "\u{fefe}".as_bytes())
}
