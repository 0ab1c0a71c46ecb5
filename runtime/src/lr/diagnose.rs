//! Finds what would have done in place of a token that has no action.
//!
//! LALR tables make reductions on a wrong token before they notice it, so every token is tried on
//! the stack as it was before those.

use super::glr::ask::takes_after_fork;
use super::simulate::Simulator;
use super::tables::{Entry, Tables};
use super::{Lr, LrMachine};
use crate::Error;
use crate::parser::UNDEFINED;
use crate::parser::control::Control;
use crate::parser::message::{Names, first_word, is_in_word};
use crate::position::last_line;
use alloc::format;
use alloc::vec::Vec;

/// Expected tokens are exact while their cost stays under this many steps, and so many for each
/// token shifted. Past that, many errors deep in one right-recursive list would take quadratic time.
const FREE_STEPS: usize = 50_000_000;
const STEPS_PER_TOKEN: usize = 256;
/// How many symbols a token is then followed down the stack.
const SHALLOW_REACH: usize = 64;
/// How far down the stack a described nonterminal is looked for.
const DESCRIBED_REACH: usize = 256;

impl<T> Lr<T> {
    pub(super) fn expected_tokens<M: LrMachine>(
        &mut self,
        machine: &M,
        control: &Control,
    ) -> Vec<usize> {
        let allowed = FREE_STEPS.saturating_add(control.shifts.saturating_mul(STEPS_PER_TOKEN));
        let reach = if self.diagnosis_steps < allowed {
            usize::MAX
        } else {
            SHALLOW_REACH
        };
        self.registers.stack.at_mark(|stack, state| {
            let mut simulator = Simulator::new(machine.tables(), stack);
            let expected = machine.names().select(&mut |kind| {
                simulator.has_forked = false;
                simulator.accepts_within(state, kind, reach)
                    || M::SPLITS
                        && simulator.has_forked
                        && takes_after_fork(machine.forks(), stack, state, kind)
            });
            self.diagnosis_steps += simulator.work;
            expected
        })
    }

    /// Tells of the states that the `expected` tokens pass through. Those just before count too, if
    /// an empty rule was reduced there with no token read.
    pub(super) fn visit_states(
        &mut self,
        tables: &Tables<'_, impl Entry>,
        expected: &[usize],
        visit: &mut dyn FnMut(usize),
    ) {
        self.registers.stack.at_mark(|stack, mut state| {
            let mut simulator = Simulator::new(tables, stack);
            simulator.floor = stack.height.saturating_sub(DESCRIBED_REACH);
            for &kind in expected {
                simulator.advance(&mut simulator.start(state), kind, |it| {
                    (visit(it.state), None).1
                });
            }
            for frame in stack.live().iter().rev() {
                let below = frame.state as usize;
                let after_empty = || tables.gotos.get(below, tables.reduction(below).nonterminal);
                if below < tables.reading || after_empty() != state {
                    break;
                }
                state = below;
                visit(state);
            }
        });
    }

    /// Gives the expected keyword that the lookahead is one typo from. If there is none but an
    /// earlier word is misspelt, it says so in the message.
    pub(super) fn find_misspelling(
        &mut self,
        error: &mut Error,
        expected: &[usize],
        machine: &impl LrMachine,
        text: Option<&[u8]>,
    ) -> Option<usize> {
        let (names, kind, span) = (machine.names(), self.registers.lookahead.kind, error.span());
        let text = text.filter(|_| kind != UNDEFINED)?;
        if let Some((keyword, _)) = names.misspelt_keyword(span, expected, Some(text)) {
            return Some(keyword);
        }
        let before = text.get(..span.start)?;
        self.registers.stack.at_mark(|stack, _| {
            let mut simulator = Simulator::new(machine.tables(), stack);
            let below = simulator.popped(1)?;
            let mut fits = |kinds: &[usize]| simulator.takes_all(below, kinds);
            let (word, keyword) = earlier_misspelling(before, kind, names, &mut fits)?;
            error.extend_message(&format!("; did you mean '{keyword}' for '{word}'?"));
            None
        })
    }
}

/// A misspelt keyword often passes for a name, and the error shows later: at the next token in
/// `retrun x`, and at the brace in `whiel (x) {`. Either way, the word starts the top symbol.
/// `fits` tells whether some tokens could stand in that symbol's place.
fn earlier_misspelling<'a>(
    before: &'a [u8],
    kind: usize,
    names: Names<'a>,
    fits: &mut dyn FnMut(&[usize]) -> bool,
) -> Option<(&'a str, &'a str)> {
    const LONGEST_LINE: usize = 200;
    const SHORTEST_DISTANT_WORD: usize = 4;
    let near = &before[before.len().saturating_sub(LONGEST_LINE)..];
    let line = core::str::from_utf8(last_line(near.trim_ascii_end()))
        .ok()?
        .trim_start();
    let first = first_word(line);
    let last = &line[line.trim_end_matches(is_in_word).len()..];
    if let Some((_, keyword)) = names.keyword_near(last.as_bytes(), &mut |it| fits(&[it, kind])) {
        return Some((last, keyword));
    }
    let is_call = line[first.len()..].trim_start().starts_with('(') && line.ends_with(')');
    if !is_call || first.len() < SHORTEST_DISTANT_WORD {
        return None;
    }
    let (_, keyword) = names.keyword_near(first.as_bytes(), &mut |it| fits(&[it]))?;
    Some((first, keyword))
}
