//! The state of a lexer, and the matches that fast code leaves undecided.

use super::automaton::{AT_END, Automaton, Dfa, FAILED, FINISHED, UNMATCHED};
use super::blocks::Margin;
use super::input::{Bookmark, Input};
use super::mark::{ByteOrderMark, MarkState};
use super::output::Output;
use super::search::{Failures, Search};
use super::text::Text;
use crate::fault::Fault;
use crate::position::Locator;
use crate::source::Scanned;
use crate::{Error, ErrorKind, Span};
use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::ops::Range;

/// The text that a stream keeps behind it for `yyerror_at`.
pub(super) const LOOK_BACK: usize = 32 * 1024;

/// A lexer without its rules. Its methods are inlined and hand only copies to cold code, so that
/// the input and the cursor can stay in registers.
pub struct Scanner<I> {
    /// The text.
    pub input: I,
    /// The place in it.
    pub cursor: Cursor,
    /// All the rest.
    pub cold: Box<Cold>,
}

/// What changes with each match.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    /// Where `yytext` starts.
    pub start: usize,
    /// Where it ends, and the next match starts.
    pub end: usize,
    /// The start condition.
    pub condition: usize,
    /// Kept up only by lexers that use `^`.
    pub at_line_start: bool,
    /// `yymore()` was called.
    pub wants_more: bool,
}

/// What most matches never touch.
#[derive(Default)]
pub struct Cold {
    /// Where `ECHO` writes.
    pub output: Output,
    /// `yylineno`, as of the offset `counted`.
    pub line: usize,
    pub(super) counted: usize,
    /// The value that the variable `yylineno` was last given. If it has another, an action has set it.
    pub(super) given_line: usize,
    counts_lines: bool,
    pub(super) conditions: Vec<usize>,
    /// The condition whose `<<EOF>>` action has had its turn.
    pub(super) ended_in: Option<usize>,
    pub(super) repetitions_at_end: usize,
    pub(super) is_finished: bool,
    /// What `REJECT` has yet to try, the next last: verdicts and lengths.
    pub(super) candidates: Vec<(u32, usize)>,
    /// Offsets, conditions and verdicts of the latest empty matches, and how often each was made.
    pub(super) empty_matches: Vec<((usize, usize, u32), usize)>,
    pub(super) failures: Failures,
    pub(super) mark_policy: Option<ByteOrderMark>,
    pub(super) mark: MarkState,
    /// Only the first error of an input says that it is UTF-16.
    pub(super) has_named_encoding: bool,
    /// With `%indent`, the margin at the start of the text, whose line a stream may have dropped.
    pub(super) discarded: Option<Margin>,
    /// How much text a stream keeps before the match.
    pub(super) kept: usize,
    pub(super) locator: Locator,
    pub(super) waiting: VecDeque<Error>,
    /// Whether a [`super::Journal`] is open, and needs the text as it is.
    pub(super) is_pinned: bool,
    /// The verdict that a contextual rule may have given way to, for `REJECT` to go on from.
    pub(super) chosen: Option<u32>,
    pub(super) error: Option<Error>,
    /// Takes the errors of a program, which are then no results.
    pub(super) show_error: Option<fn(&Error)>,
    pub(super) has_shown_error: bool,
}

impl Cursor {
    /// Where `yytext` is.
    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// The index of the DFA's start state.
    #[inline(always)]
    pub fn entry(self) -> usize {
        2 * self.condition + self.at_line_start as usize
    }
}

impl<'input, I: Input<'input>> Scanner<I> {
    /// A scanner at the start of its input.
    #[inline(always)]
    pub fn new(input: I, counts_lines: bool) -> Self {
        let cursor = Cursor {
            start: 0,
            end: 0,
            condition: 0,
            at_line_start: true,
            wants_more: false,
        };
        let cold = Cold::new(counts_lines);
        Self {
            input,
            cursor,
            cold,
        }
    }

    /// Makes a stream keep some of the text behind it, so that `yyerror_at` can tell positions there.
    #[inline(always)]
    pub fn looking_back(mut self) -> Self {
        self.cold.kept = LOOK_BACK;
        self
    }

    #[inline(always)]
    pub(super) fn apart<R>(&mut self, run: impl FnOnce(&mut Parts<'_, I>) -> R) -> R {
        let (cursor, cold) = (self.cursor, &mut *self.cold);
        let (result, cursor) = self.input.apart(|input| {
            let mut parts = Parts {
                input,
                cursor,
                cold,
            };
            (run(&mut parts), parts.cursor)
        });
        // Cold code changes nothing else, and a lexer with one condition needs no register for it.
        (self.cursor.start, self.cursor.end) = (cursor.start, cursor.end);
        self.cursor.at_line_start = cursor.at_line_start;
        result
    }

    /// Makes the next match by the tables, and gives its verdict.
    #[inline(always)]
    pub fn match_by_tables<const W: usize>(&mut self, automaton: &Automaton<'_, W>) -> u32 {
        self.match_or(
            automaton,
            #[inline(always)]
            |it| it.search(automaton),
        )
    }

    /// The same, but it leaves to `give_up` what is not quickly told.
    #[inline(always)]
    pub fn match_or<const W: usize>(
        &mut self,
        automaton: &Automaton<'_, W>,
        give_up: impl FnOnce(&mut Self) -> u32,
    ) -> u32 {
        let (window, from) = (self.input.window(), self.cursor.end);
        let start = automaton.dfa.starts[self.cursor.entry()] as usize;
        match automaton.dfa.try_match(start, window, from) {
            Some((UNMATCHED, _)) => self.unmatched(),
            Some((verdict, end)) => {
                self.cursor.end = automaton.head_end(verdict, window, from, end);
                verdict
            }
            None => give_up(self),
        }
    }

    /// Makes the next match whatever it takes, and gives its verdict.
    #[inline(always)]
    pub fn search<const W: usize>(&mut self, automaton: &Automaton<'_, W>) -> u32 {
        self.apart(|parts| parts.search(automaton))
    }

    /// Lets the text go, and opens the window unless something else needs attention.
    #[inline(always)]
    pub(super) fn unpin(&mut self) {
        let cold = &mut *self.cold;
        let is_plain =
            cold.waiting.is_empty() && !cold.is_finished && cold.mark == MarkState::Passed;
        self.input
            .set_open(is_plain && self.cursor.end >= cold.failures.horizon());
        cold.is_pinned = false;
    }

    /// Takes the next character, which no rule matches.
    #[inline(always)]
    pub fn unmatched(&mut self) -> u32 {
        self.cursor.end = self.input.text().character_end(self.cursor.end);
        UNMATCHED
    }

    /// [`Self::conclude_with`] for format 1, which does not pass its patterns.
    #[inline(always)]
    pub fn conclude<T>(&mut self, result: Result<Scanned<T>, Fault>) -> Scanned<T> {
        self.conclude_with::<T, 1>(result, None)
    }

    /// Turns the result of an action into the scanner's. `Fault::Recover` is `return YYerror`: an
    /// error from which the parser recovers with no report. The patterns help to explain an error.
    #[inline(always)]
    pub fn conclude_with<T, const W: usize>(
        &mut self,
        result: Result<Scanned<T>, Fault>,
        patterns: Option<&Automaton<'_, W>>,
    ) -> Scanned<T> {
        let fault = match result {
            Ok(Scanned::End) => None,
            // Taking it apart here would keep the parser's match from joining the lexer's.
            Ok(scanned) => return scanned,
            Err(fault) => Some(fault),
        };
        // A closure that borrowed `patterns` would cost every token up to ten instructions.
        let dfa = patterns.map(|it| &it.dfa);
        match self.apart(move |parts| parts.stop(fault, dfa)) {
            FINISHED => Scanned::End,
            _ => Scanned::Error,
        }
    }

    /// The span of the last result.
    #[inline(always)]
    pub fn span(&self) -> Span {
        self.input.span(self.cursor.range())
    }

    /// Whether an error is ready to be taken. A filter may give [`Scanned::Error`] without one, if
    /// it has shown the error itself or the error was at a byte-order mark; then it scans on.
    #[inline(always)]
    pub fn has_error(&self) -> bool {
        self.cold.error.is_some()
    }

    /// The error behind the last result.
    #[inline(always)]
    pub fn take_error(&mut self) -> Error {
        let span = self.span();
        self.cold.take_error(span)
    }
}

impl Cold {
    fn new(counts_lines: bool) -> Box<Self> {
        Box::new(Self {
            line: 1,
            given_line: 1,
            counts_lines,
            ..Self::default()
        })
    }

    /// `yylineno` at an offset. Lines are counted only when someone asks.
    #[inline]
    pub fn line_at(&mut self, bytes: &[u8], at: usize) -> usize {
        if self.counts_lines {
            let between = bytes.get(at.min(self.counted)..at.max(self.counted));
            let count = newlines(between.unwrap_or_default());
            self.line = match at < self.counted {
                true => self.line.wrapping_sub(count),
                false => self.line.wrapping_add(count),
            };
            self.counted = at;
        }
        self.line
    }

    #[cold]
    fn take_error(&mut self, span: Span) -> Error {
        let error = self.error.take();
        error.unwrap_or_else(|| Error::new(ErrorKind::Lexical, span, "invalid token"))
    }
}

#[inline]
fn newlines(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte == b'\n').count()
}

/// A scanner as cold code sees it.
pub(super) struct Parts<'a, I> {
    pub input: &'a mut I,
    pub cursor: Cursor,
    pub cold: &'a mut Cold,
}

impl<'input, I: Input<'input>> Parts<'_, I> {
    #[cold]
    #[inline(never)]
    fn search<const W: usize>(&mut self, automaton: &Automaton<'_, W>) -> u32 {
        self.search_by(automaton, |state| automaton.dfa.verdict(state))
    }

    /// `judge` gives the verdict of each state.
    #[inline(always)]
    pub fn search_by<const W: usize>(
        &mut self,
        automaton: &Automaton<'_, W>,
        judge: impl Fn(usize) -> u32,
    ) -> u32 {
        let dfa = &automaton.dfa;
        self.pass_mark(dfa);
        if let Some(verdict) = self.find_text() {
            return verdict;
        }
        let (verdict, end) = match self.mark_to_match_alone(dfa) {
            Some(length) => {
                let (from, failures) = (self.cursor.end, &mut Failures::default());
                let mark = &self.input.bytes()[..from + length];
                let mut search = Search::new(dfa.start(2 * self.cursor.condition));
                search.run(dfa, mark, from, failures, judge);
                search.conclude(dfa, mark, from, failures)
            }
            None => self.longest_match(dfa, dfa.start(self.cursor.entry()), 0, judge),
        };
        let (bytes, from) = (self.input.bytes(), self.cursor.end);
        self.cursor.end = match verdict {
            UNMATCHED => self.input.text().character_end(from),
            _ => automaton.head_end(verdict, bytes, from, end),
        };
        self.cold.ended_in = None;
        // Fast code knows nothing of the failures, and would repeat them.
        let is_past_failures = self.cursor.end >= self.cold.failures.horizon();
        self.input
            .set_open(is_past_failures && self.cold.mark == MarkState::Passed);
        verdict
    }

    /// The verdict and the end of the longest match that begins `ahead` bytes after the cursor.
    pub fn longest_match<const W: usize>(
        &mut self,
        dfa: &Dfa<'_, W>,
        start: usize,
        ahead: usize,
        judge: impl Fn(usize) -> u32,
    ) -> (u32, usize) {
        let mut search = Search::new(start);
        loop {
            let (bytes, from) = (self.input.bytes(), self.cursor.end + ahead);
            if !search.run(dfa, bytes, from, &self.cold.failures, &judge) || !self.fetch() {
                let (bytes, from) = (self.input.bytes(), self.cursor.end + ahead);
                return search.conclude(dfa, bytes, from, &mut self.cold.failures);
            }
        }
    }

    /// Sees to it that text follows the cursor, or gives the verdict that stands in its way.
    fn find_text(&mut self) -> Option<u32> {
        loop {
            if let Some(cause) = self.cold.output.error.take() {
                self.report(ErrorKind::Input, cause);
                self.cold.is_finished = true;
            }
            if let Some(error) = self.cold.waiting.pop_front() {
                let Some(show_error) = self.cold.show_error else {
                    self.cold.error = Some(error);
                    return Some(FAILED);
                };
                self.cold.output.flush();
                if !error.is_silent() {
                    show_error(&error);
                }
                self.cold.has_shown_error = true;
            } else if self.cold.is_finished {
                return Some(FINISHED);
            } else if self.cursor.end < self.input.bytes().len() || self.fetch() {
                return None;
            } else if let Some(error) = self.input.take_error() {
                self.cold.is_pinned = false;
                self.queue(error, false);
            } else if self.cold.ended_in != Some(self.cursor.condition) {
                return Some(AT_END);
            } else {
                self.close_input();
            }
        }
    }

    /// Reads more text, if there is any. The text before `yytext` may go.
    pub fn fetch(&mut self) -> bool {
        if !self.input.is_growing() {
            return false;
        }
        let done =
            (self.input.text()).boundary_before(self.cursor.start.saturating_sub(self.cold.kept));
        // Moving no more than is dropped keeps the time linear.
        if done > 0 && !self.cold.is_pinned && done >= self.input.bytes().len() - done {
            self.cold.line_at(self.input.bytes(), done);
            self.cold.counted = 0;
            self.cold.failures.clear();
            self.cold.empty_matches.clear();
            self.cold.mark = match self.cold.mark {
                MarkState::Matching { end, is_spelled } if end >= done => MarkState::Matching {
                    end: end - done,
                    is_spelled,
                },
                _ => MarkState::Passed,
            };
            if let Some(margin) = &mut self.cold.discarded {
                *margin = margin.after(&self.input.bytes()[..done]);
            }
            self.input.discard(done);
            (self.cursor.start, self.cursor.end) =
                (self.cursor.start - done, self.cursor.end - done);
        }
        self.cold.output.show();
        self.input.read()
    }

    /// Goes back to the input around this one, or finishes.
    pub fn close_input(&mut self) {
        match self.input.resume() {
            Some(bookmark) => self.go_to(bookmark),
            None => self.cold.is_finished = true,
        }
        self.input.set_open(false);
    }

    /// Starts afresh in a text that has changed.
    pub fn go_to(&mut self, bookmark: Bookmark) {
        (self.cursor.start, self.cursor.end) = (bookmark.at, bookmark.at);
        self.cursor.at_line_start = bookmark.at_line_start;
        (self.cold.line, self.cold.counted) = (bookmark.line, bookmark.at);
        self.cold.ended_in = None;
        self.cold.failures.clear();
        self.cold.empty_matches.clear();
        self.cold.candidates.clear();
        self.cold.is_pinned = false;
        self.cold.mark = MarkState::Passed;
    }

    /// An action has failed, or has ended the scan.
    #[cold]
    #[inline(never)]
    fn stop<const W: usize>(&mut self, fault: Option<Fault>, dfa: Option<&Dfa<'_, W>>) -> u32 {
        match fault {
            Some(Fault::Failed(cause)) => self.report_with(ErrorKind::Lexical, cause, dfa),
            Some(Fault::Recover) => {
                let error = self.error_at_match(ErrorKind::Lexical, "invalid token".into());
                self.queue(error.silenced(), false);
            }
            _ => {
                self.cold.is_finished = true;
                self.cursor.start = self.cursor.end;
                self.input.set_open(false);
                self.cold.output.show();
            }
        }
        self.find_text().unwrap_or(FAILED)
    }
}
