//! `%indent`: a filter on the results of a scanner, which drops line ends and adds tokens.
//!
//! A token within a line costs one test. Only a line's first token is measured, and it is held
//! while the tokens that it calls for come out. The cursor is empty meanwhile, which gives those
//! their span. The scanner does not move, so a stream keeps the text of the held token.
//!
//! Errors of indentation are no results, since the parser could not get past one without an `error`
//! rule. They wait here until the parser next stops, and where it allows that, a *pause* stops it: a
//! [`Scanned::Error`] with no error behind it, just before the held token.

use super::blocks::{Blocks, Margin, Role, is_line_break};
use super::input::Input;
use super::scanner::{Cursor, Parts, Scanner};
use crate::parser::{END, expects::Expects};
use crate::source::Scanned;
use crate::{Error, ErrorKind, Span};
use alloc::{boxed::Box, collections::VecDeque};
use core::{mem::take, ops::Range};

/// The layout of one input, whose tokens are `T`.
pub struct Layout<T> {
    mode: Mode,
    may_pause: bool,
    has_paused: bool,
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
    /// Whether the held token's line has an error.
    owes_pause: bool,
}

impl<T> Layout<T> {
    /// The layout at the start of a scanner's input.
    #[inline]
    pub fn new<I>(scanner: &mut Scanner<I>) -> Self {
        scanner.cold.discarded = Some(Margin::default());
        Self {
            mode: Mode::Busy,
            may_pause: false,
            has_paused: false,
            held: None,
            state: Box::default(),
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
        } else if take(&mut self.state.owes_pause) && self.may_pause {
            self.has_paused = true;
            return Some(Scanned::Error);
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
        let (state, mut is_kept) = (&mut *self.state, true);
        self.mode = Mode::Busy;
        if role == Role::Newline {
            state.newline = (scanner.cursor.start, scanner.span());
            is_kept = state.end_line(scanner.spelling());
        } else if scanner.apart(|parts| state.start_line(role, parts)) {
            (self.held, self.mode) = (Some(scanned), Mode::Holding);
            return None;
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

    pub(super) fn is_holding(&self) -> bool {
        self.mode == Mode::Holding
    }

    /// If the held token is the next result, the layout in which it could be scanned again.
    pub(super) fn without_held(&self) -> Option<Saved> {
        let mut state = self.state.clone();
        state.blocks.brackets = 0;
        let waits = state.blocks.adds_tokens() || state.owes_pause && self.may_pause;
        (!waits).then_some(Saved(Mode::Quiet, state))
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
        (state.reports, state.reported) = (take(&mut now.reports), now.reported);
        (self.mode, self.state, self.held) = (mode, state, self.held.take().or(last));
        self.held.take_if(|_| mode != Mode::Holding)
    }

    /// The parser has met a syntax error.
    pub fn note_error(&mut self) {
        self.state.blocks.doubt_brackets();
    }

    /// [`crate::source::Source::allow_pauses`].
    pub fn allow_pauses(&mut self, is_allowed: bool) -> bool {
        self.may_pause = is_allowed;
        take(&mut self.has_paused)
    }

    /// The next error of indentation, if it starts no later than `offset`.
    #[inline(always)]
    pub fn take_report(&mut self, offset: usize) -> Option<Error> {
        let reports = &mut self.state.reports;
        reports.front().filter(|it| it.span().start <= offset)?;
        reports.pop_front()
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

    /// Takes what may be the first token of a line, and returns whether it is held.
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
        } else if !self.blocks.adds_tokens() {
            return false;
        }
        self.held_range = range;
        parts.cursor.set_match(start, start);
        true
    }

    #[cold]
    fn report<'i>(&mut self, message: &str, start: usize, parts: &mut Parts<'_, impl Input<'i>>) {
        let span = parts.input.span(start..parts.cursor.end);
        self.owes_pause = true;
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

/// How many emitted tokens the parser knows of, and the blocks after them.
pub(crate) type Fed = (usize, Option<Box<Blocks>>);

impl LayoutAt<'_> {
    /// Whether the parser can take `kind` after the tokens that the layout adds before it.
    pub fn expects(self, parser: &mut dyn Expects, kind: usize) -> bool {
        self.expects_after(parser, |_| None, &mut (0, None), kind)
    }

    /// The same after the `emitted` kinds, of which the parser already knows those that were `fed`.
    /// The match may yet give no `kind`, so what is added for that is taken back, and all else with it.
    #[inline(always)]
    pub(crate) fn expects_after(
        self,
        parser: &mut dyn Expects,
        emitted: impl Fn(usize) -> Option<usize>,
        (count, fed): &mut Fed,
        kind: usize,
    ) -> bool {
        // Where the layout has dropped all, the scan goes on to another action, which counts anew.
        let mut is_lasting = *count > 0;
        while let Some(next) = emitted(*count) {
            let blocks = fed.get_or_insert_with(|| Box::new(self.blocks.clone()));
            let (adds, is_kept) = self.feed(blocks, parser, next);
            if is_kept {
                parser.assume(next);
            }
            (is_lasting, *count) = (is_lasting | adds | is_kept, *count + 1);
        }
        let blocks = fed.as_deref().unwrap_or(self.blocks);
        let may_add = blocks.needs_margin() || kind == END;
        let adds = may_add && self.feed(&mut blocks.clone(), parser, kind).0;
        let answer = parser.expects(kind);
        if adds || *count > 0 && !is_lasting {
            parser.retract();
            (*count, *fed) = (0, None);
        }
        answer
    }

    /// Has the parser assume the tokens that are added before one. Tells if there are any, and if it is kept.
    fn feed(self, blocks: &mut Blocks, parser: &mut dyn Expects, kind: usize) -> (bool, bool) {
        let is_kept = match *self.roles.get(kind).unwrap_or(&Role::Plain) {
            Role::Trivia => false,
            Role::Newline => blocks.end_line(self.is_at_end),
            role => (blocks.enter(role, self.margin), true).1,
        };
        let adds = blocks.adds_tokens();
        while let Some(role) = blocks.next_added() {
            parser.assume(self.roles.iter().position(|&it| it == role).unwrap_or(END));
        }
        (adds, is_kept)
    }
}
