//! `parse.recovery repair`: applies a repair to the input, or else falls back to panic mode.

use super::diagnose::Diagnosis;
use super::lookahead::{Lookahead, Queued};
use super::probe::{Probe, Prober};
use super::repair::{Edit, Search};
use super::tables::Entry;
use super::{Lr, LrMachine};
use crate::Span;
use crate::parser::control::Control;
use crate::parser::{END, UNDEFINED};
use crate::source::Source;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::mem;

/// Panic mode resumes where this many tokens fit.
const RESUMING_SHIFTS: usize = 3;
/// Before the end of input, panic mode pops no more symbols than this.
const MOST_POPS: usize = 64;

impl<T> Lr<T> {
    /// Repairs the input at the lookahead and says how, or else changes nothing and gives false.
    pub(super) fn mend<M: LrMachine<Token = T>>(
        &mut self,
        diagnosis: &mut Diagnosis,
        span: Span,
        machine: &mut M,
        source: &mut impl Source<M, T>,
        control: &mut Control,
    ) -> bool {
        let Self {
            registers,
            queue,
            history,
            ..
        } = self;
        queue.unread(mem::take(&mut registers.lookahead), span);
        let names = machine.names();
        let insertable = names.select(|kind| machine.invent(kind).is_some());
        let tables = machine.tables();
        let mut input = |index| queue.peek(index, machine, source);
        let search = Search::new(Prober::new(tables, registers.stack.live()), &mut input);
        let Some(edits) = search.run(
            registers.state,
            &insertable,
            diagnosis.keyword,
            (&mut history.budget, control.shifts),
        ) else {
            registers.lookahead = queue.next(machine).unwrap_or_default();
            return false;
        };
        let description = self.apply(&edits, machine, control);
        let is_self_evident =
            diagnosis.error.kind() != crate::ErrorKind::Syntax && edits == [Edit::Delete];
        if !is_self_evident {
            let separator = if diagnosis.error.message().ends_with('?') {
                " "
            } else {
                "; "
            };
            diagnosis
                .error
                .extend_message(&format!("{separator}repair: {description}"));
        }
        true
    }

    /// Edits the queue, and gives the edits in words.
    fn apply<M: LrMachine<Token = T>>(
        &mut self,
        edits: &[Edit],
        machine: &mut M,
        control: &mut Control,
    ) -> String {
        let (tokens, mut at, mut words) = (&mut self.queue.tokens, 0, Vec::new());
        for &edit in edits {
            let (next, start) = (
                tokens[at.min(tokens.len() - 1)].lookahead.kind,
                tokens[at.min(tokens.len() - 1)].span.start,
            );
            let (verb, kind) = match edit {
                Edit::Insert(kind) => {
                    let lookahead = Lookahead {
                        kind,
                        token: machine.invent(kind),
                    };
                    tokens.insert(
                        at,
                        Queued {
                            lookahead,
                            span: Span::new(start, start),
                            error: None,
                            is_deleted: false,
                        },
                    );
                    ("insert", kind)
                }
                Edit::Delete => {
                    tokens[at].is_deleted = true;
                    control.skips += 1;
                    ("delete", next)
                }
                Edit::Keep => ("keep", next),
            };
            at += 1;
            words.push(format!("{verb} {}", machine.names().shown(kind)));
        }
        words.join(", ")
    }

    /// Panic mode without `error` rules: drops tokens until the next few fit some state on the
    /// stack, and pops to that state. False if not even the end of input fits.
    pub(super) fn resynchronize<M: LrMachine<Token = T>>(
        &mut self,
        span: Span,
        machine: &mut M,
        source: &mut impl Source<M, T>,
        control: &mut Control,
    ) -> bool {
        let tables = machine.tables();
        self.queue
            .unread(mem::take(&mut self.registers.lookahead), span);
        control.start_recovering();
        loop {
            let next: Vec<usize> = (0..RESUMING_SHIFTS)
                .map_while(|index| self.queue.peek(index, machine, source))
                .collect();
            let Some(&first) = next.first() else {
                return true;
            };
            let mut prober = Prober::new(tables, self.registers.stack.live());
            let most_pops = if first == END { usize::MAX } else { MOST_POPS };
            let probes = core::iter::once(prober.start(self.registers.state))
                .chain((1..most_pops).map_while(|pops| prober.popped(pops)));
            let probes: Vec<Probe> = probes.collect();
            if let Some(pops) = probes
                .into_iter()
                .position(|probe| first != UNDEFINED && fits(&mut prober, probe, &next))
            {
                return (0..pops).all(|_| self.discard(machine));
            }
            if first == END {
                return false;
            }
            self.registers.lookahead = self.queue.next(machine).unwrap_or_default();
            self.skip(self.queue.span(source), machine, control);
        }
    }
}

fn fits<E: Entry>(prober: &mut Prober<'_, E>, probe: Probe, kinds: &[usize]) -> bool {
    kinds
        .iter()
        .try_fold(probe, |probe, &kind| prober.feed(probe, kind))
        .is_some()
}
