//! `%indent`: a filter on the results of a scanner, which drops line ends and adds tokens.
//!
//! A token within a line costs one test. Only a line's first token is measured, and it is held
//! while the tokens that it calls for come out. The cursor is empty meanwhile, which gives those
//! their span. The scanner does not move, so a stream keeps the text of the held token.
//!
//! Errors of indentation are no results, since the parser could not get past one without an `error`
//! rule. They wait here until the parser next stops.

use super::blocks::{Blocks, Margin, Role, is_line_break};
use super::input::Input;
use super::scanner::{Cursor, Parts, Scanner};
use crate::parser::{END, expects::Expects};
use crate::source::Scanned;
use crate::{Error, ErrorKind, Span};
use alloc::boxed::Box;
use alloc::{collections::VecDeque, vec::Vec};
use core::ops::Range;

/// The layout of one input, whose tokens are `T`.
pub struct Layout<T> {
    mode: Mode,
    held: Option<Scanned<T>>,
    state: Box<State>,
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Quiet,
    /// The next token may be the first of a line.
    Busy,
    Holding,
}

/// A layout without its token.
pub(super) struct Saved(Mode, Box<State>);

#[derive(Clone, Default)]
struct State {
    blocks: Blocks,
    held_range: Range<usize>,
    /// The match of the last `NEWLINE`. What else it gives is not on the next line.
    newline: (usize, Span),
    /// Outside `INITIAL`, the margin of the match that left it, if that had text. So a string that is
    /// put together in a start condition stands at its first quote.
    opening: Option<Option<Margin>>,
    reports: VecDeque<Error>,
    /// Where the last report ends. Text that is scanned again is not reported again.
    reported: usize,
}

impl<T> Layout<T> {
    /// The layout at the start of a scanner's input.
    #[inline]
    pub fn new<I>(scanner: &mut Scanner<I>) -> Self {
        scanner.cold.discarded = Some(Margin::default());
        let (held, state) = Default::default();
        Self {
            mode: Mode::Busy,
            held,
            state,
        }
    }

    /// Whether the next token has to go through [`Self::pass`], even if it is a plain one.
    #[inline(always)]
    pub fn is_busy(&self) -> bool {
        self.mode != Mode::Quiet
    }

    /// Takes a token that direct code found by itself, within a line.
    #[inline(always)]
    pub fn count_bracket(&mut self, role: Role) {
        self.state.blocks.count_bracket(role);
    }

    /// The next result, if there is one that needs no scan. `token` makes one that is added.
    #[inline(always)]
    pub fn due<I>(
        &mut self,
        scanner: &mut Scanner<I>,
        token: impl FnOnce(Role) -> T,
    ) -> Option<Scanned<T>> {
        if self.mode != Mode::Holding {
            return None;
        } else if let Some(role) = self.state.blocks.next_added() {
            return Some(Scanned::Token(token(role)));
        }
        let Range { start, end } = self.state.held_range;
        scanner.cursor.set_match(start, end);
        self.mode = Mode::Quiet;
        self.held.take()
    }

    /// Takes what the scanner gave, and gives it back unless it is dropped or held.
    #[inline(always)]
    pub fn pass<'input>(
        &mut self,
        scanned: Scanned<T>,
        scanner: &mut Scanner<impl Input<'input>>,
        role: impl Fn(&T) -> Role,
    ) -> Option<Scanned<T>> {
        if self.mode == Mode::Quiet
            && matches!(&scanned, Scanned::Token(it) if role(it) == Role::Plain)
        {
            return Some(scanned);
        }
        let role = match &scanned {
            Scanned::Token(token) => role(token),
            Scanned::End => Role::End,
            Scanned::Error => Role::Invalid,
        };
        if self.mode == Mode::Quiet && !matches!(role, Role::Newline | Role::End) {
            self.state.blocks.count_bracket(role);
            return Some(scanned);
        }
        let (state, is_kept);
        (state, self.mode) = (&mut *self.state, Mode::Busy);
        if role == Role::Newline {
            state.newline = (scanner.cursor.start, scanner.span());
            is_kept = state.end_line(scanner.spelling());
        } else if scanner.apart(|parts| state.start_line(role, parts)) {
            (self.held, self.mode) = (Some(scanned), Mode::Holding);
            return None;
        } else {
            is_kept = true;
        }
        if state.blocks.is_within_line() {
            self.mode = Mode::Quiet;
        }
        is_kept.then_some(scanned)
    }

    /// Comes before each match of a lexer that has start conditions.
    #[inline(always)]
    pub fn note_condition<'input>(&mut self, scanner: &mut Scanner<impl Input<'input>>) {
        if self.is_busy() && scanner.cursor.condition == 0 {
            self.state.opening = None;
        } else if self.is_busy() && self.state.opening.is_none() {
            let (bytes, state) = (scanner.input.bytes(), &mut *self.state);
            let first = (scanner.cursor.range()).find(|&at| !bytes[at].is_ascii_whitespace());
            state.opening = Some(first.map(|at| state.margin(bytes, at, scanner.cold.discarded)));
        }
    }

    pub(super) fn save(&self) -> Saved {
        Saved(self.mode, self.state.clone())
    }

    /// The cursor as the last action left it.
    pub(super) fn held_cursor(&self, mut cursor: Cursor) -> Cursor {
        if self.held.is_some() {
            cursor.set_match(self.state.held_range.start, self.state.held_range.end);
        }
        cursor
    }

    /// Takes back the result that came after `saved`, and gives what the scanner gave for it.
    pub(super) fn unread(&mut self, last: Option<Scanned<T>>, saved: Saved) -> Option<Scanned<T>> {
        let (Saved(mode, mut state), now) = (saved, &mut *self.state);
        state.blocks.doubts_brackets |= now.blocks.doubts_brackets;
        (state.reports, state.reported) = (core::mem::take(&mut now.reports), now.reported);
        (self.mode, self.state, self.held) = (mode, state, self.held.take().or(last));
        self.held.take_if(|_| mode != Mode::Holding)
    }

    /// The parser has met a syntax error.
    pub fn note_error(&mut self) {
        self.state.blocks.doubt_brackets();
    }

    /// The next error of indentation.
    #[inline(always)]
    pub fn take_report(&mut self) -> Option<Error> {
        self.state.reports.pop_front()
    }

    /// The layout for a question about the present match. `roles` has the role of each kind.
    #[inline(always)]
    pub fn at<'a, 'input>(
        &'a self,
        scanner: &Scanner<impl Input<'input>>,
        roles: &'a [Role],
    ) -> LayoutAt<'a> {
        let (state, start) = (&self.state, scanner.cursor.start);
        let margin = || state.margin(scanner.input.bytes(), start, scanner.cold.discarded);
        LayoutAt {
            blocks: &state.blocks,
            roles,
            margin: self.is_busy().then(margin).unwrap_or_default(),
            is_at_end: start == scanner.input.bytes().len(),
        }
    }
}

impl State {
    /// Takes a `NEWLINE` with this text, and returns whether it is kept.
    #[inline(always)]
    fn end_line(&mut self, text: &[u8]) -> bool {
        self.opening = Some(None);
        let is_line_end = matches!(text, [] | [.., b'\n']) || text.iter().any(is_line_break);
        self.blocks.end_line(is_line_end)
    }

    /// Takes what may be the first token of a line, and returns whether others come before it.
    #[inline(never)]
    fn start_line<'i>(&mut self, role: Role, parts: &mut Parts<'_, impl Input<'i>>) -> bool {
        let (input, range) = (&*parts.input, parts.cursor.range());
        let start = match role {
            Role::Invalid => error_start(parts),
            Role::Trivia => (self.opening = Some(None), None).1,
            _ if self.newline != (range.start, input.span(range.clone())) => Some(range.start),
            _ => range.is_empty().then_some(range.start),
        };
        let Some(start) = start else {
            self.blocks.count_bracket(role);
            return false;
        };
        let margin = self.margin(input.bytes(), start, parts.cold.discarded);
        if let Err(message) = self.blocks.enter(role, margin) {
            self.report(message, start, parts);
        }
        if self.blocks.adds_tokens() {
            self.held_range = range;
            parts.cursor.set_match(start, start);
        }
        self.blocks.adds_tokens()
    }

    #[cold]
    fn report<'i>(&mut self, message: &str, start: usize, parts: &mut Parts<'_, impl Input<'i>>) {
        let span = parts.input.span(start..parts.cursor.end);
        if parts.cold.is_pinned && span.start < self.reported {
            return;
        }
        self.reported = span.start + 1;
        let position = parts.input.position(start, &mut parts.cold.locator);
        (self.reports).push_back(Error::new(ErrorKind::Lexical, span, message).at(position));
    }

    /// The margin of the token whose last match is at `start`. One at the end of input has none.
    #[inline]
    fn margin(&self, bytes: &[u8], start: usize, discarded: Option<Margin>) -> Margin {
        match self.opening {
            Some(Some(margin)) => margin,
            _ if !self.blocks.needs_margin() || start == bytes.len() => Margin::default(),
            _ => discarded.unwrap_or_default().after(&bytes[..start]),
        }
    }
}

/// Where the text of a lexical error starts, if it can count as a token of this line. The error of
/// `yyerror` comes after its match.
fn error_start<'input>(parts: &Parts<'_, impl Input<'input>>) -> Option<usize> {
    let (bytes, cursor) = (parts.input.bytes(), parts.cursor);
    let (here, error) = (parts.input.span(cursor.range()), parts.cold.error.as_ref()?);
    let start = (cursor.start).checked_sub(here.start.checked_sub(error.span().start)?)?;
    let is_text = !bytes[start..cursor.end].first()?.is_ascii_whitespace();
    (is_text && !bytes[start..cursor.start].iter().any(is_line_break)).then_some(start)
}

/// The layout, if the present match turns out to be a token.
#[derive(Clone, Copy)]
pub struct LayoutAt<'a> {
    blocks: &'a Blocks,
    roles: &'a [Role],
    margin: Margin,
    is_at_end: bool,
}

impl LayoutAt<'_> {
    /// Whether the parser can take `kind` after the `emitted` tokens and those that the layout adds.
    /// The match may yet be skipped, so all of them are taken back, and each question feeds them anew.
    #[inline(always)]
    pub fn expects(self, parser: &mut dyn Expects, emitted: &[usize], kind: usize) -> bool {
        if emitted.is_empty() && !self.blocks.needs_margin() && kind != END {
            return parser.expects(kind);
        }
        for before in self.tokens_before(emitted, kind) {
            parser.assume(before);
        }
        let answer = parser.expects(kind);
        parser.retract();
        answer
    }

    fn tokens_before(self, emitted: &[usize], kind: usize) -> Vec<usize> {
        let (mut blocks, mut before) = (self.blocks.clone(), Vec::new());
        for (index, &next) in emitted.iter().chain([&kind]).enumerate() {
            let is_kept = match *self.roles.get(next).unwrap_or(&Role::Plain) {
                Role::Trivia => false,
                Role::Newline => blocks.end_line(self.is_at_end),
                role => (blocks.enter(role, self.margin), true).1,
            };
            while let Some(role) = blocks.next_added() {
                before.extend(self.roles.iter().position(|&it| it == role));
            }
            before.extend((is_kept && index < emitted.len()).then_some(next));
        }
        before
    }
}
