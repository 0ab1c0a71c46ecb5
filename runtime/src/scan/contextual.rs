//! `%contextual`: the best match among the rules whose tokens the parser can take.
//!
//! Fast code matches as if all could be taken. Where the parser refuses the winner, the match is made
//! again without that token's rules. What such a search reads in vain is remembered apart for each set
//! of refused tokens. While that lies ahead, the tokens that failed so are asked about before a match,
//! which keeps the time linear.

use super::automaton::{AT_END, Automaton, UNMATCHED};
use super::input::Input;
use super::journal::Journal;
use super::layout::Layout;
use super::scanner::{Parts, Scanner};
use crate::fault::Fault;
use crate::source::Scanned;
use alloc::vec::Vec;
use core::fmt;

/// The verdict of fast code that leaves a match to [`Journal::decide`].
pub const UNDECIDED: u32 = u32::MAX;

/// How a rule depends on the parser, and whether its action may run again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dependence {
    /// The action may have effects, so it runs once.
    Once,
    /// It has none.
    Pure,
    /// It has none, and calls `yyexpects`.
    Asks,
    /// The kind of its contextual token, and the verdict that it gives way to if that is always one.
    Token(u32, u32),
}

/// The [`Dependence`] of each verdict, and of the end of input in each start condition.
pub type Dependences<'a> = [&'a [Dependence]; 2];

/// The verdict whose action is to run, or else the result of a match if it has one.
pub type Decision<T> = Result<u32, Option<Result<Scanned<T>, Fault>>>;

/// The cause of a lexical error where only the rule of this kind of token matches.
#[derive(Debug)]
pub(crate) struct Refused(pub usize);

impl fmt::Display for Refused {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("this token cannot come here")
    }
}

impl core::error::Error for Refused {}

#[derive(Default)]
pub(super) struct Refusals {
    /// The tokens that are refused for this match.
    present: Vec<u32>,
    /// Those that a search has ever read far in vain for.
    suspects: Vec<u32>,
    /// The sets that searches were made for.
    sets: Vec<Vec<u32>>,
}

impl<'input, I: Input<'input>> Scanner<I> {
    /// Gives up a match of fast code for the longest that is shorter, and gives its verdict. If that is
    /// `UNMATCHED`, only [`Journal::decide`] can tell.
    #[inline(always)]
    pub fn shorten<const W: usize>(&mut self, automaton: &Automaton<'_, W>) -> u32 {
        let (dfa, from) = (&automaton.dfa, self.cursor.start);
        let bytes = &self.input.bytes()[..self.cursor.end - 1];
        let best = dfa.back_up(dfa.start(self.cursor.entry()), bytes, from);
        let (verdict, end) = best.unwrap_or((UNMATCHED, from));
        self.cursor.end = automaton.head_end(verdict, bytes, from, end);
        verdict
    }
}

impl<T> Journal<T> {
    /// Settles a match that is `UNDECIDED` or depends on the parser. `yymore` has `kept` so many bytes
    /// before it. If `is_strict`, text that only refused rules match is an error about their token.
    #[inline(always)]
    pub fn decide<'input, I: Input<'input>, const W: usize>(
        &mut self,
        scanner: &mut Scanner<I>,
        (automaton, rules, is_strict): (&Automaton<'_, W>, Dependences<'_>, bool),
        (mut verdict, kept): (u32, usize),
        layout: Option<&Layout<T>>,
        mut expects: impl FnMut(&Scanner<I>, usize) -> bool,
    ) -> Decision<T> {
        self.refusals.present.clear();
        let mut suspects = 0;
        if verdict == UNDECIDED {
            if let Some(result) = self.resume(scanner, kept) {
                return Err(Some(result));
            } else if scanner.cursor.end < scanner.cold.failures.horizon() {
                suspects = self.refusals.suspects.len();
            }
        }
        let mut rule;
        loop {
            let (kind, next) = if suspects > 0 {
                rule = Dependence::Once;
                (self.refusals.suspects[suspects - 1], UNDECIDED)
            } else {
                if verdict == UNDECIDED {
                    verdict = scanner.apart(|it| self.refusals.search(it, automaton, rules, kept));
                }
                rule = match verdict {
                    AT_END => rules[1][scanner.cursor.condition],
                    _ => rules[0][verdict as usize],
                };
                match rule {
                    Dependence::Token(kind, next) => (kind, next),
                    _ => break,
                }
            };
            if !expects(scanner, kind as usize) {
                self.refusals.present.push(kind);
                if verdict == AT_END {
                    rule = Dependence::Asks;
                    break;
                }
                verdict = next;
            } else if suspects == 0 {
                break;
            }
            suspects = suspects.saturating_sub(1);
        }
        let mut decision = Ok(verdict);
        if verdict == UNMATCHED && is_strict && !self.refusals.present.is_empty() {
            scanner.cursor.end = scanner.cursor.start + kept;
            if let Dependence::Token(kind, _) = rules[0][scanner.search(automaton) as usize] {
                decision = Err(Some(Err(Refused(kind as usize).into())));
                rule = Dependence::Asks;
            }
        }
        let has_asked = !matches!(rule, Dependence::Once | Dependence::Pure)
            || !self.refusals.present.is_empty();
        match self.visit(scanner, layout, (verdict, kept), rule, has_asked) {
            true => Err(self.resume(scanner, 0)),
            false => decision,
        }
    }
}

impl Refusals {
    #[inline(never)]
    fn search<'input, const W: usize>(
        &mut self,
        parts: &mut Parts<'_, impl Input<'input>>,
        automaton: &Automaton<'_, W>,
        rules: Dependences<'_>,
        kept: usize,
    ) -> u32 {
        parts.cursor.end = parts.cursor.start + kept;
        if !self.present.is_empty() {
            let known = self.sets.iter().position(|set| *set == self.present);
            parts.cold.failures.context = 1 + known.unwrap_or(self.sets.len());
            self.sets
                .extend(known.is_none().then(|| self.present.clone()));
        }
        let is_allowed = |verdict: &u32| match rules[0][*verdict as usize] {
            Dependence::Token(kind, _) => !self.present.contains(&kind),
            _ => true,
        };
        let verdict = parts.search_by(automaton, |state| match automaton.dfa.verdict(state) {
            winner if is_allowed(&winner) => winner,
            _ => (automaton.verdicts(state).find(is_allowed)).unwrap_or(UNMATCHED),
        });
        parts.cold.failures.context = 0;
        for kind in &self.present {
            if parts.cursor.end < parts.cold.failures.horizon() && !self.suspects.contains(kind) {
                self.suspects.push(*kind);
            }
        }
        verdict
    }
}
