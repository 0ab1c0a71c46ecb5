//! Lets the parser give tokens back, to have them scanned again for another stack.
//!
//! From a match that depended on the parser until its token is taken, the journal is *open*: the text
//! is pinned, and the window closed so that every match comes here. A token that is given back is kept
//! with its match. If a later scan makes that match again, it gets the token and runs no action.
//! Most such tokens are never given back, so the simplest matches leave only a note until one is.
//!
//! What the action of an abandoned match did stays done, but for the scanner's own state. An action
//! that changes the input closes the journal, and the tokens before it stay what they are.

use super::automaton::{FAILED, FINISHED};
use super::contextual::{Dependence, Dependences, Refusals};
use super::input::Input;
use super::layout::{Layout, Saved};
use super::scanner::{Cold, Cursor, Scanner};
use super::vocabulary::Emitted;
use crate::fault::Fault;
use crate::parser::{END, UNDEFINED, lookahead::Lookahead};
use crate::{Error, source::Scanned};
use alloc::vec::Vec;

/// A scan that skips more matches than this forgets them, so that a stream can drop their text.
const MOST_STEPS: usize = 4096;

/// The state of a scanner that actions change: its cursor, conditions, `ended_in` and `is_finished`.
#[derive(Clone)]
struct Place(Cursor, Vec<usize>, Option<usize>, bool);

impl Place {
    /// With `kept`, the place before a match whose text starts with so many bytes from `yymore`.
    #[inline]
    fn new(mut cursor: Cursor, cold: &Cold, kept: Option<usize>) -> Self {
        if let Some(kept) = kept {
            (cursor.end, cursor.wants_more) = (cursor.start + kept, kept > 0);
        }
        let conditions = cold.conditions.clone();
        Self(cursor, conditions, cold.ended_in, cold.is_finished)
    }

    fn restore<I>(self, Scanner { cursor, cold, .. }: &mut Scanner<I>) {
        Self(*cursor, cold.conditions, cold.ended_in, cold.is_finished) = self;
    }
}

/// A result, with the error behind it if it is one.
type Kept<T> = (Result<Scanned<T>, Fault>, Option<Error>);

/// A match whose action has run.
struct Step<T> {
    /// Its start and end, the start condition and the number under that, the verdict and the rule.
    key: ([usize; 4], u32, Dependence),
    /// The number of tokens that had been given back, since the journal opened, when it was last made.
    epoch: usize,
    after: Option<Place>,
    /// The next last.
    results: Vec<Kept<T>>,
}

/// One result that the parser has.
struct Read {
    before: (Place, Option<Saved>, Option<usize>),
    has_asked: bool,
    error: Option<Error>,
}

/// What a lexer with tokens of type `T` needs to scan again.
pub struct Journal<T> {
    pub(super) refusals: Refusals,
    /// A match that has not opened the journal yet: the start of its span, which no later result has,
    /// the cursor at it, and its verdict. That cursor starts where a scan has to begin again.
    note: Option<(usize, Cursor, u32)>,
    steps: Vec<Step<T>>,
    /// The step of the last match.
    current: Option<usize>,
    /// The place before that match, if it gave a contextual token.
    before_contextual: Option<Place>,
    reads: Vec<Read>,
    epoch: usize,
    is_ahead: bool,
}

impl<T> Default for Journal<T> {
    fn default() -> Self {
        Self {
            refusals: Refusals::default(),
            note: None,
            steps: Vec::new(),
            current: None,
            before_contextual: None,
            reads: Vec::new(),
            epoch: 0,
            is_ahead: false,
        }
    }
}

impl<T> Journal<T> {
    /// Says whether the parser reads before it has taken the earlier tokens.
    pub fn set_ahead(&mut self, is_ahead: bool) {
        self.is_ahead = is_ahead;
    }

    /// Stands in for [`Self::decide`] where the action changes nothing in the scanner but the start
    /// condition, and returns or has no effect. Gives the verdict. A match that depended on the parser may
    /// have been `skipped` at that offset, if only text without actions lies between.
    #[inline(always)]
    pub fn note<'i>(
        &mut self,
        at: &Scanner<impl Input<'i>>,
        verdict: u32,
        skipped: Option<usize>,
    ) -> u32 {
        let start = skipped.unwrap_or(at.cursor.start);
        self.note = Some((at.span().start, Cursor { start, ..at.cursor }, verdict));
        verdict
    }

    /// Opens the journal for the last result, if that was only noted.
    pub fn catch_up<'i>(&mut self, scanner: &mut Scanner<impl Input<'i>>, rules: Dependences<'_>) {
        let note = self.note.take().filter(|it| it.0 == scanner.span().start);
        if let Some((_, before, verdict)) = note {
            // The verdict that the rules for constant tokens share comes after all others.
            let rule = rules[0].get(verdict as usize).unwrap_or(&Dependence::Pure);
            let after = core::mem::replace(&mut scanner.cursor, before);
            (scanner.cursor.start, scanner.cursor.end) = (after.start, after.end);
            self.visit(scanner, None, (verdict, 0), *rule, true);
            scanner.cursor = after;
            if let Some((Place(cursor, ..), ..)) = self.reads.last_mut().map(|it| &mut it.before) {
                (cursor.start, cursor.end) = (before.start, before.start);
            }
        }
    }

    /// Comes before the scan for each result.
    #[inline(always)]
    pub fn begin<'i>(&mut self, scanner: &mut Scanner<impl Input<'i>>, layout: Option<&Layout<T>>) {
        if scanner.cold.is_pinned {
            self.begin_open(scanner, layout);
        }
    }

    #[inline(never)]
    fn begin_open<'i>(
        &mut self,
        scanner: &mut Scanner<impl Input<'i>>,
        layout: Option<&Layout<T>>,
    ) {
        if let Some(holder) = layout.filter(|it| !self.is_ahead && it.is_holding())
            && let Some(place) = self.before_contextual.clone()
        {
            // It can still be given back when the parser has taken the tokens that were added for it.
            self.end_step(scanner, layout, None);
            self.reads.clear();
            if let Some(saved) = holder.without_held() {
                return self.reads.push(Read {
                    before: (place, Some(saved), None),
                    has_asked: true,
                    error: None,
                });
            }
        } else if !self.is_ahead && self.epoch == 0 {
            return scanner.unpin();
        } else if !self.is_ahead {
            let (at, epoch) = (scanner.cursor.end, self.epoch);
            let lies_ahead = |it: &Step<T>| it.epoch != epoch && it.key.0[0] >= at;
            let first = self.steps.iter().position(lies_ahead);
            let is_spent = |step: usize| self.steps[step].results.is_empty();
            if first.is_none() && self.current.is_none_or(is_spent) {
                return scanner.unpin();
            }
            let passed = first.into_iter().chain(self.current).min().unwrap_or(0);
            self.steps.drain(..passed);
            self.current = self.current.map(|it| it - passed);
            self.reads.clear();
        }
        self.end_step(scanner, layout, None);
        self.add_read(Place::new(scanner.cursor, &scanner.cold, None), layout);
    }

    #[inline(always)]
    fn add_read(&mut self, place: Place, layout: Option<&Layout<T>>) {
        self.reads.push(Read {
            before: (place, layout.map(Layout::save), self.current),
            has_asked: false,
            error: None,
        });
    }

    fn end_step<I>(
        &mut self,
        scanner: &Scanner<I>,
        layout: Option<&Layout<T>>,
        kept: Option<usize>,
    ) {
        let cursor = layout.map_or(scanner.cursor, |it| it.held_cursor(scanner.cursor));
        if let Some(step) = self.current.map(|it| &mut self.steps[it]) {
            step.after
                .get_or_insert_with(|| Place::new(cursor, &scanner.cold, kept));
        }
    }

    /// The next result that is kept with the last match.
    #[inline(never)]
    pub(super) fn resume<I>(
        &mut self,
        scanner: &mut Scanner<I>,
        kept: usize,
    ) -> Option<Result<Scanned<T>, Fault>> {
        let current = self.current.filter(|_| scanner.cold.is_pinned)?;
        self.end_step(scanner, None, Some(kept));
        let (result, error) = self.steps[current].results.pop()?;
        self.steps[current].after.clone()?.restore(scanner);
        scanner.cold.error = error;
        Some(result)
    }

    /// Notes a match. If its action has run before, it goes to the place after that, and gives true.
    #[inline(never)]
    pub(super) fn visit<'i>(
        &mut self,
        scanner: &mut Scanner<impl Input<'i>>,
        layout: Option<&Layout<T>>,
        (verdict, kept): (u32, usize),
        rule: Dependence,
        has_asked: bool,
    ) -> bool {
        scanner.cold.is_pinned &= self.is_ahead || self.steps.len() < MOST_STEPS;
        if !scanner.cold.is_pinned && !has_asked {
            return false;
        } else if !core::mem::replace(&mut scanner.cold.is_pinned, true) {
            self.steps.clear();
            self.reads.clear();
            (self.current, self.epoch) = (None, 0);
            let place = Place::new(scanner.cursor, &scanner.cold, Some(kept));
            self.add_read(place, layout);
        }
        scanner.input.set_open(false);
        self.before_contextual = matches!(rule, Dependence::Token(..))
            .then(|| Place::new(scanner.cursor, &scanner.cold, Some(kept)));
        if let Some(read) = self.reads.last_mut() {
            read.has_asked |= has_asked;
        }
        if matches!(verdict, FAILED | FINISHED) {
            return false;
        }
        let (at, depth, epoch) = (scanner.cursor, scanner.cold.conditions.len(), self.epoch);
        let key = ([at.start, at.end, at.condition, depth], verdict, rule);
        let known = (self.steps.iter()).position(|it| it.key == key && it.epoch != epoch);
        self.current = known.or(Some(self.steps.len()));
        let new = Step {
            key,
            epoch,
            after: None,
            results: Vec::new(),
        };
        match known.map(|it| &mut self.steps[it]) {
            Some(step) if !matches!(rule, Dependence::Pure | Dependence::Asks) => {
                step.epoch = epoch;
                return step.after.clone().map(|it| it.restore(scanner)).is_some();
            }
            Some(step) => *step = new,
            None => self.steps.push(new),
        }
        false
    }

    /// Says whether an action of the grammar changes the start condition, which no rescan may undo.
    pub fn settle(&mut self, is_switched: bool) {
        self.reads.retain(|_| !is_switched);
        self.note.take_if(|_| is_switched);
        self.before_contextual.take_if(|_| is_switched);
    }

    /// Keeps a copy of the error behind the last result.
    pub fn keep_error(&mut self, error: Error) -> Error {
        if let Some(read) = self.reads.last_mut() {
            read.error = Some(error.clone());
        }
        error
    }

    /// [`crate::source::Source::can_unread`].
    pub fn can_unread<'i>(&self, scanner: &Scanner<impl Input<'i>>, count: usize) -> bool {
        let read = self.reads.get(self.reads.len().wrapping_sub(count));
        let is_noted = count == 1 && self.note.is_some_and(|it| it.0 == scanner.span().start);
        is_noted || scanner.cold.is_pinned && read.is_some_and(|it| it.has_asked)
    }

    /// [`crate::source::Source::unread`].
    pub fn unread<I>(
        &mut self,
        scanner: &mut Scanner<I>,
        (layout, mut emitted): (Option<&mut Layout<T>>, Option<&mut Emitted<T>>),
        Lookahead { kind, token }: Lookahead<T>,
        bare: fn(usize) -> Option<T>,
    ) {
        self.end_step(scanner, layout.as_deref(), None);
        let Some(read) = self.reads.pop() else { return };
        let (place, saved, previous) = read.before;
        scanner.cold.error = read.error.or(scanner.cold.error.take());
        let mut scanned = match kind {
            END => Some(Scanned::End),
            UNDEFINED => Some(Scanned::Error),
            _ => token.or_else(|| bare(kind)).map(Scanned::Token),
        };
        if let Some(current) = self.current.filter(|_| scanned.is_none()) {
            self.steps[current].key.1 = FAILED;
        }
        if let Some((layout, saved)) = layout.zip(saved) {
            scanned = layout.unread(scanned, saved);
        }
        if let Some((scanned, current)) = scanned.zip(self.current) {
            let (results, cold) = (&mut self.steps[current].results, &mut *scanner.cold);
            while let Some(error) = cold.waiting.pop_back() {
                results.push((Ok(Scanned::Error), Some(error)));
            }
            while let Some(result) = emitted.as_mut().and_then(|it| it.take_last()) {
                results.push((result, None));
            }
            results.push((Ok(scanned), cold.error.take()));
        }
        place.restore(scanner);
        (self.current, self.epoch) = (previous, self.epoch + 1);
    }
}
