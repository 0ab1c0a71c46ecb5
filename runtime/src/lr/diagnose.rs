//! Turns a token with no action into an error that says what would have done.

use super::probe::Prober;
use super::tables::Entry;
use super::{Lr, LrMachine};
use crate::parser::control::Control;
use crate::parser::message::Names;
use crate::position::last_line;
use crate::{Error, Span};
use alloc::format;

/// Expected tokens are exact while their cost stays under this many steps, and so many for each
/// token shifted. Past that, many errors deep in one right-recursive list would take quadratic time.
const FREE_STEPS: usize = 50_000_000;
const STEPS_PER_TOKEN: usize = 256;
/// How many symbols a token is then followed down the stack.
const SHALLOW_REACH: usize = 64;

pub(super) struct Diagnosis {
    pub error: Error,
    /// The expected keyword that the token is one slip from.
    pub keyword: Option<usize>,
}

impl<T> Lr<T> {
    pub(super) fn diagnose<M: LrMachine<Token = T>>(
        &mut self,
        lexical: Option<Error>,
        span: Span,
        machine: &M,
        control: &Control,
        text: Option<&[u8]>,
    ) -> Diagnosis {
        let (names, kind, probing) = (
            machine.names(),
            self.registers.lookahead.kind,
            &mut self.history.probing,
        );
        let is_exact =
            *probing < FREE_STEPS.saturating_add(control.shifts.saturating_mul(STEPS_PER_TOKEN));
        let reach = if is_exact { usize::MAX } else { SHALLOW_REACH };
        self.registers.stack.at_mark(|frames, state| {
            let mut prober = Prober::new(machine.tables(), frames);
            let expected = names.select(|kind| prober.accepts_within(state, kind, reach));
            *probing += prober.work;
            if let Some(error) = lexical {
                return Diagnosis {
                    error: error.expecting(names.spell(&expected)),
                    keyword: None,
                };
            }
            let mut error = names.unexpected(kind, span, &expected, text);
            let keyword = names
                .misspelt_keyword(span, &expected, text)
                .map(|(kind, _)| kind);
            let before = text
                .and_then(|text| text.get(..span.start))
                .filter(|_| keyword.is_none());
            if let Some((word, keyword)) =
                before.and_then(|before| earlier_slip(before, kind, names, &mut prober))
            {
                error.extend_message(&format!("; did you mean '{keyword}' for '{word}'?"));
            }
            Diagnosis { error, keyword }
        })
    }
}

/// A misspelt keyword often passes for a name, and the error shows later: at the next token in
/// `retrun x`, and at the brace in `whiel (x) {`. Either way, the word starts the top symbol.
fn earlier_slip<'a, E: Entry>(
    before: &'a [u8],
    kind: usize,
    names: Names<'a>,
    prober: &mut Prober<'_, E>,
) -> Option<(&'a str, &'a str)> {
    const LONGEST_LINE: usize = 200;
    const SHORTEST_DISTANT_WORD: usize = 4;
    let near = &before[before.len().saturating_sub(LONGEST_LINE)..];
    let line = core::str::from_utf8(last_line(near.trim_ascii_end()))
        .ok()?
        .trim_start();
    let is_gap = |c: char| !c.is_alphanumeric() && c != '_';
    let (first_word, last_word) = (line.split(is_gap).next()?, line.rsplit(is_gap).next()?);
    let below = prober.popped(1)?;

    let mut fits = |keyword: usize| {
        prober
            .feed(below, keyword)
            .and_then(|probe| prober.feed(probe, kind))
            .is_some()
    };
    if let Some((_, keyword)) = names
        .keywords_near(last_word.as_bytes())
        .find(|&(keyword, _)| fits(keyword))
    {
        return Some((last_word, keyword));
    }
    let is_call = line[first_word.len()..].trim_start().starts_with('(') && line.ends_with(')');
    let mut candidates = names
        .keywords_near(first_word.as_bytes())
        .filter(|_| is_call && first_word.len() >= SHORTEST_DISTANT_WORD);
    candidates
        .find(|&(keyword, _)| prober.feed(below, keyword).is_some())
        .map(|(_, keyword)| (first_word, keyword))
}
