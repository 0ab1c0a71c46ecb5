//! Finishes a typed tree when the parse stops early: at a limit, at `YYABORT` or `YYACCEPT`, or where
//! precedence has led the tables into a dead end.
//!
//! The rest of the input is dropped, and what is open is completed with no further action or error.

use super::lookahead::Lookahead;
use super::recovery::{Flow, Recover};
use super::{Context, END, Machine, Outcome, UNDEFINED};
use crate::Span;
use crate::source::Source;
use core::mem;
use core::ops::ControlFlow::{Break, Continue};

/// Leaves the engine with only the tokens that finish the parse.
#[cold]
pub(super) fn wind_up<M: Machine>(
    engine: &mut impl Recover<M>,
    cx: &mut Context<M, impl Source<M, M::Token>>,
) -> Flow {
    while engine.lookahead().kind != END {
        if engine.queue().is_made_up() {
            *engine.lookahead() = Lookahead::default();
        }
        engine.skip(cx);
        *engine.lookahead() = match engine.queue().next(cx.machine) {
            Some(queued) => queued,
            None if cx.source.is_waiting() => return Break(Outcome::Waiting),
            None => Lookahead::new::<M>(cx.source.next(cx.machine)),
        };
        if engine.lookahead().kind == UNDEFINED {
            engine.queue().take_error(cx.source);
        }
    }
    lift_depth_limit(engine, cx);
    let is_first_try = !mem::replace(&mut cx.history.is_wound_up, true);
    // Popping twice as many symbols each time keeps the searches few.
    let (mut pops, mut has_popped) = (1, true);
    while mem::take(&mut has_popped) {
        if is_first_try && engine.repair(None, cx).is_some() {
            return Continue(());
        }
        has_popped = (0..pops)
            .take_while(|_| engine.back_up(cx.machine).is_continue())
            .count()
            > 0;
        pops *= 2;
    }
    replay_shortest_parse(cx.history.start, cx.machine);
    Break(Outcome::Accepted)
}

/// A completion may go a little deeper than the input did, which is no error of the input.
pub(super) fn lift_depth_limit<M: Machine, S>(
    engine: &mut impl Recover<M>,
    cx: &mut Context<M, S>,
) {
    (engine.stack().limit, cx.control.max_depth) = (None, Some(usize::MAX));
}

/// Builds a tree without the tables, which precedence can leave with no sentence to accept.
fn replay_shortest_parse(start: usize, machine: &mut impl Machine) {
    let tokens = machine.names().spellings.len();
    for step in machine.shortest_parse(start).to_vec() {
        match (step as usize).checked_sub(tokens) {
            Some(rule) => machine.reduced(rule),
            None => {
                if step as usize != END {
                    machine.make_up();
                }
                machine.shift(step as usize, None, Span::default());
            }
        }
    }
}
