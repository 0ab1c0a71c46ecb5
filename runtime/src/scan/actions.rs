//! The vocabulary of lex's actions.
//!
//! Arguments may use the scanner themselves, as in `unput(input()?)`, so the functions that take
//! any have the scanner last.

use super::automaton::{Automaton, UNMATCHED};
use super::buffered::{Buffered, Reader};
use super::input::{Bookmark, Input};
use super::mark::MarkState;
use super::scanner::{Cold, Cursor, Parts, Scanner};
use super::text::{Piece, Text};
use crate::fault::{Cause, Fault};
use crate::parser::control::{Control, Switch};
use crate::source::Scanned;
use crate::{ErrorKind, Span};
use alloc::format;

/// An input that includes itself must not use up the memory.
const MAX_NESTED_INPUTS: usize = 200;

/// The tokens that `<<EOF>>` actions may return one by one, besides one for each byte of the input.
const MAX_REPETITIONS_AT_END: usize = 100_000;

type Character<'input, I> = <<I as Input<'input>>::Text as Text>::Character;

/// Checks a start condition that an action has computed.
#[inline(always)]
#[track_caller]
pub fn condition(number: usize, count: usize) -> usize {
    assert!(number < count, "there is no such start condition");
    number
}

impl Cursor {
    /// `yyless(length)`, which gives the new `yytext`. A length inside a character gives that
    /// character back, unless it is the first: then the scanner would not move.
    #[inline(always)]
    pub fn less<'a, T: Text + ?Sized>(&mut self, length: usize, yytext: &'a T, text: &T) -> &'a T {
        let length = match yytext.boundary_before(length) {
            0 if length > 0 && !yytext.as_ref().is_empty() => yytext.character_end(0),
            whole => whole,
        };
        self.end = text.boundary_before(self.start + length);
        yytext.part(0..length)
    }
}

impl Cold {
    /// `yy_push_state`, less the change of condition.
    #[inline]
    pub fn save_condition(&mut self, condition: usize) {
        self.conditions.push(condition);
    }

    /// `yy_top_state()`.
    #[inline]
    pub fn top_condition(&self, current: usize) -> usize {
        self.conditions.last().copied().unwrap_or(current)
    }

    #[cold]
    fn count_empty_match(&mut self, cursor: Cursor, verdict: u32) -> usize {
        self.empty_matches.retain(|(key, _)| key.0 == cursor.end);
        let key = (cursor.end, cursor.condition, verdict);
        let known = self
            .empty_matches
            .iter()
            .position(|(other, _)| *other == key);
        let count = known.map_or(0, |at| self.empty_matches.swap_remove(at).1) + 1;
        self.empty_matches.push((key, count));
        count
    }

    /// Notes that an `<<EOF>>` action runs. It runs again only if something changes.
    #[inline]
    pub fn reach_end(&mut self, condition: usize) {
        self.ended_in = Some(condition);
    }

    /// An `<<EOF>>` action that chooses to give a token may have another.
    #[inline]
    pub fn repeat_end<T>(&mut self, result: &Result<Scanned<T>, Fault>) {
        if let Ok(Scanned::Token(_)) = result {
            self.ended_in = None;
        }
    }

    /// The same, unless it has given more tokens than the `length` of the input could account for.
    pub fn repeat_end_or_fail<T>(
        &mut self,
        result: Result<Scanned<T>, Fault>,
        length: usize,
    ) -> Result<Scanned<T>, Fault> {
        self.repetitions_at_end += 1;
        if self.repetitions_at_end > MAX_REPETITIONS_AT_END + length {
            self.repetitions_at_end = 0;
            return Err("the `<<EOF>>` action returns tokens without end; give them by `yyemit`, which runs it once".into());
        }
        self.repeat_end(&result);
        result
    }
}

impl<'input, I: Input<'input>> Scanner<I> {
    /// `yytext`, for as long as the input stays as it is.
    #[inline(always)]
    pub fn text_of(input: &I, cursor: Cursor) -> &I::Text {
        input.text().part(cursor.range())
    }

    /// The value of a keyword.
    #[inline(always)]
    pub fn text(&self) -> &I::Text {
        Self::text_of(&self.input, self.cursor)
    }

    /// The same, for a value that may borrow from the input.
    #[inline(always)]
    pub fn lasting_text(&self) -> &'input I::Text {
        self.input.lasting(self.cursor.range())
    }

    /// `yytext`, as bytes.
    #[inline(always)]
    pub fn spelling(&self) -> &[u8] {
        self.input.bytes().part(self.cursor.range())
    }

    /// Notes whether the match ends a line, for `^`.
    #[inline(always)]
    pub fn note_line_end(&mut self) {
        if let Some([.., last]) = self.input.bytes().get(self.cursor.range()) {
            self.cursor.at_line_start = *last == b'\n';
        }
    }

    /// The error for a match of no rule.
    #[inline(always)]
    pub fn unexpected(&self) -> Fault {
        unexpected(Self::text_of(&self.input, self.cursor))
    }

    /// Adds to an unmatched character the ones after it with which no rule starts.
    #[inline(always)]
    pub fn extend_unmatched<const W: usize>(&mut self, automaton: &Automaton<'_, W>) {
        let (dfa, window) = (&automaton.dfa, self.input.window());
        // Every rule that applies within a line also applies at the start of one.
        let start = dfa.starts[2 * self.cursor.condition + 1] as usize;
        let mut end = self.cursor.end;
        while end < window.len() && dfa.step(start, window[end]) == 0 {
            end = self.input.text().character_end(end);
        }
        self.cursor.end = end;
    }

    /// `yy_pop_state()`.
    #[inline(always)]
    pub fn pop_condition(&mut self) {
        match self.cold.conditions.pop() {
            Some(condition) => (self.cursor.condition, self.cold.ended_in) = (condition, None),
            None => report("there is no start condition to go back to", self),
        }
    }

    /// Makes the changes of start condition that the grammar's actions have asked for.
    #[inline(always)]
    pub fn switch(&mut self, control: &mut Control) {
        for switch in control.switches.drain(..) {
            if let Switch::Push(_) = switch {
                self.cold.save_condition(self.cursor.condition);
            }
            match switch {
                Switch::Begin(to) | Switch::Push(to) => self.cursor.condition = to,
                Switch::Pop => self.pop_condition(),
            }
        }
    }

    /// Gives the errors of the grammar's actions their positions in a stream. The first call comes
    /// before any text is read.
    pub fn locate_reports(&mut self, control: &mut Control) {
        self.cold.kept = super::scanner::LOOK_BACK;
        for error in &mut control.reports {
            *error = self.apart(|parts| parts.locate(error.clone()));
        }
    }

    /// `yyerror_at(span, error)`.
    #[inline(always)]
    pub fn report_at(&mut self, span: impl Into<Span>, error: impl Into<Cause>) {
        self.apart(|parts| parts.report_at(span.into(), error.into()));
    }

    /// `input()`.
    #[inline(always)]
    pub fn next_character(&mut self) -> Option<Character<'input, I>> {
        if self.cursor.end == self.input.bytes().len() && !self.apart(|parts| parts.fetch()) {
            return None;
        }
        let (text, at) = (self.input.text(), self.cursor.end);
        self.cursor.end = text.character_end(at);
        self.cursor.at_line_start = text.as_ref()[at] == b'\n';
        text.part(at..self.cursor.end).first_character()
    }

    /// `REJECT`: the next best match from where the cursor was `before`, and its verdict.
    #[inline(always)]
    pub fn reject<const W: usize>(
        &mut self,
        automaton: &Automaton<'_, W>,
        before: Cursor,
        is_first: bool,
    ) -> u32 {
        self.apart(|parts| parts.reject(automaton, before, is_first))
    }

    /// Whether this match is empty, and has been made here `limit` times already. Then it has to be
    /// rejected, or the scanner might never move.
    #[inline(always)]
    pub fn is_stalled(&mut self, before: Cursor, verdict: u32, limit: usize) -> bool {
        self.cursor.range().len() == before.range().len()
            && self.cold.count_empty_match(self.cursor, verdict) > limit
    }

    /// Says on standard error what has matched, for `%option debug`.
    #[inline(always)]
    pub fn trace(&mut self, rule: &str) {
        self.cold.output.flush();
        trace(rule, Self::text_of(&self.input, self.cursor).as_ref());
    }
}

#[cold]
#[inline(never)]
fn unexpected<T: Text + ?Sized>(text: &T) -> Fault {
    let character =
        text.part(text.boundary_before(text.as_ref().len().saturating_sub(1))..text.as_ref().len());
    let name = character.first_character().map(T::describe);
    format!("unexpected {}", name.unwrap_or_default()).into()
}

#[cfg(feature = "std")]
fn trace(rule: &str, text: &[u8]) {
    use std::io::Write;
    let text = alloc::string::String::from_utf8_lossy(text);
    let _ = writeln!(std::io::stderr(), "--{rule} ({text:?})");
}

#[cfg(not(feature = "std"))]
fn trace(_rule: &str, _text: &[u8]) {}

impl<'input, I: Input<'input>> Parts<'_, I> {
    fn reject<const W: usize>(
        &mut self,
        automaton: &Automaton<'_, W>,
        before: Cursor,
        is_first: bool,
    ) -> u32 {
        let (text, candidates) = (self.input.text(), &mut self.cold.candidates);
        let bytes = text.as_ref();
        let from = text.boundary_before(self.cursor.start + before.range().len());
        if is_first {
            candidates.clear();
            let follows_mark =
                matches!(self.cold.mark, MarkState::Matching { end, .. } if end == from);
            let mut state = (automaton.dfa).start(before.entry() | usize::from(follows_mark));
            for (&byte, length) in bytes[from..].iter().zip(1..) {
                state = automaton.dfa.step(state, byte);
                if state == 0 {
                    break;
                }
                candidates.extend(automaton.verdicts(state).rev().map(|rule| (rule, length)));
            }
            let chosen = self.cold.chosen;
            while (candidates.pop().zip(chosen)).is_some_and(|(it, chosen)| it.0 != chosen) {}
        }
        let (verdict, length) = candidates.pop().unwrap_or((UNMATCHED, 0));
        self.cursor.end = match verdict {
            UNMATCHED => text.character_end(from).min(bytes.len()),
            _ => automaton.head_end(verdict, bytes, from, from + length),
        };
        verdict
    }

    fn bookmark(&mut self) -> Bookmark {
        Bookmark {
            at: self.cursor.end,
            line: self.cold.line_at(self.input.bytes(), self.cursor.end),
            at_line_start: self.cursor.at_line_start,
        }
    }
}

/// `yyerror(error)`.
#[inline(always)]
pub fn report<'input>(error: impl Into<Cause>, scanner: &mut Scanner<impl Input<'input>>) {
    scanner.apart(|parts| parts.report(ErrorKind::Lexical, error.into()));
}

/// `unput(piece)`.
pub fn unput<T: Text + ?Sized>(
    piece: impl Piece<T>,
    scanner: &mut Scanner<Buffered<'_, T, impl Reader>>,
) {
    let mut room = [0; 4];
    let text = piece.as_text(&mut room);
    let (bytes, cursor) = (text.as_ref(), &mut scanner.cursor);
    // Most often it is what was just read, and then spans and borrows stay exact.
    if scanner.input.bytes()[..cursor.end].ends_with(bytes) {
        cursor.end -= bytes.len();
        cursor.start = cursor.start.min(cursor.end);
        return;
    }
    scanner.apart(|parts| {
        let mut bookmark = parts.bookmark();
        let at = parts.input.overwrite(text, parts.cursor.range());
        bookmark.at = at + bytes.len();
        parts.go_to(bookmark);
        (parts.cursor.start, parts.cursor.end) = (at, at);
    });
}

/// `unput(piece)` for an action that calls `yymore`: the piece goes after `yytext`, which stays.
pub fn unput_after<T: Text + Piece<T> + ?Sized>(
    piece: impl Piece<T>,
    yytext: &T,
    scanner: &mut Scanner<Buffered<'_, T, impl Reader>>,
) {
    unput(piece, scanner);
    unput(yytext, scanner);
    let start = scanner.cursor.end;
    scanner
        .cursor
        .set_match(start, start + yytext.as_ref().len());
}

/// `yypush_buffer_state(text)`.
pub fn push_input<T: Text + ?Sized>(
    text: impl Piece<T>,
    scanner: &mut Scanner<Buffered<'_, T, impl Reader>>,
) {
    scanner.apart(|parts| {
        if parts.input.depth() < MAX_NESTED_INPUTS {
            let back = parts.bookmark();
            return switch_input(parts, text, Some(back));
        }
        let message = format!("inputs are nested more than {MAX_NESTED_INPUTS} deep");
        parts.report(ErrorKind::Limit, message.into());
        parts.cold.is_finished = true;
    });
}

/// `yyrestart(text)`.
pub fn restart<T: Text + ?Sized>(
    text: impl Piece<T>,
    scanner: &mut Scanner<Buffered<'_, T, impl Reader>>,
) {
    scanner.apart(|parts| switch_input(parts, text, None));
}

fn switch_input<T: Text + ?Sized>(
    parts: &mut Parts<'_, Buffered<'_, T, impl Reader>>,
    text: impl Piece<T>,
    back: Option<Bookmark>,
) {
    let matched = parts.cursor.range();
    parts
        .input
        .switch_to(text.as_text(&mut [0; 4]), matched, back);
    parts.cold.is_finished = false;
    parts.go_to(Bookmark {
        at: 0,
        line: 1,
        at_line_start: true,
    });
    parts.cold.has_named_encoding = false;
    parts.cold.discarded = parts.cold.discarded.map(|_| Default::default());
    if parts.cold.mark_policy.is_some() {
        parts.cold.mark = MarkState::Unchecked;
        parts.input.set_open(false);
    }
}

impl<T: Text + ?Sized, R: Reader> Scanner<Buffered<'_, T, R>> {
    /// `yypop_buffer_state()`.
    pub fn pop_input(&mut self) {
        self.apart(|parts| parts.close_input());
    }

    /// `YY_CURRENT_BUFFER`.
    pub fn has_input(&self) -> bool {
        !self.cold.is_finished
    }

    /// Asks `yywrap` for more at the end of the outermost input. Returns whether it had any.
    pub fn wrap<P: Piece<T>>(&mut self, yywrap: impl FnOnce() -> Option<P>) -> bool {
        self.cold.output.flush();
        let next = (self.input.depth() == 0).then(yywrap).flatten();
        next.map(|text| restart(text, self)).is_some()
    }
}
