//! The methods through which generated code, outside its actions, reaches the scanner's state.
//!
//! Format 1 names the fields themselves, which is why they are public.

use super::automaton::Automaton;
use super::input::Input;
use super::scanner::{Cold, Cursor, Scanner};
use super::text::Piece;
use crate::position::{Locator, Position};
use alloc::borrow::Cow;
use alloc::vec::Vec;

impl Cursor {
    /// Where the next match starts.
    #[inline(always)]
    pub fn at(&self) -> usize {
        self.end
    }

    /// The start condition.
    #[inline(always)]
    pub fn condition(&self) -> usize {
        self.condition
    }

    /// Whether `^` matches.
    #[inline(always)]
    pub fn is_at_line_start(&self) -> bool {
        self.at_line_start
    }

    /// Says whether `^` matches.
    #[inline(always)]
    pub fn set_at_line_start(&mut self, is_at_line_start: bool) {
        self.at_line_start = is_at_line_start;
    }

    /// Sets both ends of `yytext`.
    #[inline(always)]
    pub fn set_match(&mut self, start: usize, end: usize) {
        (self.start, self.end) = (start, end);
    }

    /// Sets the end of `yytext` alone.
    #[inline(always)]
    pub fn move_to(&mut self, end: usize) {
        self.end = end;
    }
}

/// What `REJECT` has to know of the match that it gives up.
pub struct Rejection {
    before: Cursor,
    is_first: bool,
    is_asked: bool,
}

impl Rejection {
    /// The state before any match.
    #[inline(always)]
    pub fn new<I>(scanner: &Scanner<I>) -> Self {
        Self {
            before: scanner.cursor,
            is_first: true,
            is_asked: false,
        }
    }

    /// `REJECT`, but for the jump.
    #[inline(always)]
    pub fn ask(&mut self) {
        self.is_asked = true;
    }

    /// The verdict of the next best match, if the last was rejected.
    #[inline(always)]
    pub fn next_best<'input, const W: usize>(
        &mut self,
        scanner: &mut Scanner<impl Input<'input>>,
        automaton: &Automaton<'_, W>,
    ) -> Option<u32> {
        if !core::mem::take(&mut self.is_asked) {
            return None;
        }
        Some(scanner.reject(automaton, self.before, core::mem::take(&mut self.is_first)))
    }

    /// Asks for `REJECT` if the match is empty, and has been made here `limit` times already.
    #[inline(always)]
    pub fn is_stalled<'input>(
        &mut self,
        scanner: &mut Scanner<impl Input<'input>>,
        verdict: u32,
        limit: usize,
    ) -> bool {
        self.is_asked = scanner.is_stalled(self.before, verdict, limit);
        self.is_asked
    }
}

impl Cold {
    /// The value for the variable `yylineno`.
    #[inline]
    pub fn give_line(&mut self, bytes: &[u8], at: usize) -> usize {
        self.given_line = self.line_at(bytes, at);
        self.given_line
    }

    /// Takes the variable's value back, if an action has changed it.
    #[inline(always)]
    pub fn set_line(&mut self, yylineno: usize) {
        if yylineno != self.given_line {
            (self.line, self.given_line) = (yylineno, yylineno);
        }
    }
}

impl<'input, I: Input<'input>> Scanner<I> {
    /// The text that fast code may see, and the place in it.
    #[inline(always)]
    pub fn window(&mut self) -> (&[u8], &mut Cursor) {
        (self.input.window(), &mut self.cursor)
    }

    /// Drops the last match.
    #[inline(always)]
    pub fn start_match(&mut self) {
        self.cursor.start = self.cursor.end;
    }

    /// Drops the last match, unless `yymore` has asked to keep it.
    #[inline(always)]
    pub fn start_or_extend_match(&mut self) {
        if !core::mem::take(&mut self.cursor.wants_more) {
            self.start_match();
        }
    }

    /// The length of what `yymore` has kept, before a match.
    #[inline(always)]
    pub fn kept(&self) -> usize {
        self.cursor.end - self.cursor.start
    }

    /// Notes the verdict of a match that need not be the best, for `REJECT`.
    #[inline(always)]
    pub fn choose(&mut self, verdict: u32) -> u32 {
        *self.cold.chosen.insert(verdict)
    }

    /// `yytext`, for an action that changes the input.
    #[inline(always)]
    pub fn hold_text(&self) -> Cow<'input, I::Text> {
        self.input.hold(self.cursor.range())
    }

    /// Notes that the `<<EOF>>` action has its turn.
    #[inline(always)]
    pub fn reach_end(&mut self) {
        self.cold.reach_end(self.cursor.condition);
    }

    /// The line on which the last match ends.
    #[inline]
    pub fn line(&mut self) -> usize {
        self.cold.line_at(self.input.bytes(), self.cursor.end)
    }

    /// The last value of the variable `yylineno`, with no counting.
    #[inline(always)]
    pub fn given_line(&self) -> usize {
        self.cold.given_line
    }

    /// As [`Cold::set_line`].
    #[inline(always)]
    pub fn set_line(&mut self, yylineno: usize) {
        self.cold.set_line(yylineno);
    }

    /// Where the last match starts, in an input that counts its own lines.
    #[inline]
    pub fn position(&mut self) -> Position {
        self.input.position(self.cursor.start, &mut Locator::new())
    }

    /// The default rule's `ECHO`.
    #[inline(always)]
    pub fn echo(&mut self)
    where
        I::Text: Piece<[u8]>,
    {
        self.cold
            .output
            .write(Self::text_of(&self.input, self.cursor));
    }

    /// Passes on what was echoed, so that it comes before whatever is printed next.
    #[inline(always)]
    pub fn flush(&mut self) {
        self.cold.output.flush();
    }

    /// Keeps what is echoed, for [`Self::take_output`].
    pub fn keep_output(&mut self) {
        self.cold.output.is_kept = true;
    }

    /// What was kept since the last call.
    pub fn take_output(&mut self) -> Vec<u8> {
        self.cold.output.take()
    }

    /// Starts the `main` of `%option main`.
    #[cfg(feature = "std")]
    pub fn start_program(&mut self) {
        super::program::start_program(&mut self.cold);
    }

    /// Ends it.
    #[cfg(feature = "std")]
    pub fn end_program(&mut self) {
        super::program::end_program(&mut self.cold);
    }
}
