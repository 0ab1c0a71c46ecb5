//! What every engine does when its inner loop stops: above all, yacc's recovery by `error` rules.
//!
//! All the decisions are here: which errors are reported, when a token is dropped, and when recovery
//! is going round in circles. An engine supplies only the moves that depend on its stack, so that
//! one grammar gives the same errors under each of them. Panic mode, for a grammar with no `error`
//! rule to go to, is such a move, since LR pops states where LL leaves symbols out.

use super::control::Control;
use super::describe::summarize;
use super::lookahead::{Lookahead, UNREAD};
use super::repair::{queue::Queue, search::Budget};
use super::stack::Stack;
use super::{Context, END, Halt, Machine, Outcome, UNDEFINED, mix, whole};
use crate::containers::NumberMap;
use crate::fault::Fault;
use crate::position::Locator;
use crate::{Error, ErrorKind, Span};
use crate::{scan::Refused, source::Source};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::mem;
use core::ops::ControlFlow::{self, Break, Continue};
use core::ops::Range;

/// Two stacks count as the same if their top states are, down to this many.
const COMPARED_STATES: usize = 9;

/// Whether the inner loop goes on, or how the parse has ended.
pub(crate) type Flow = ControlFlow<Outcome>;

/// What recovery remembers from one error to the next.
#[derive(Debug, Default)]
pub(crate) struct History {
    /// How often a rule has shifted the end of input, which never runs out and so is no progress.
    pub ends_shifted: usize,
    /// The number of tokens that were shifted or dropped before the errors in `stacks`.
    progress: usize,
    /// For each error since, a hash of the stack's top, and the lowest height that it was seen at.
    stacks: NumberMap,
    /// The lookahead's lexical error, and the number of tokens dropped before it. A source gives an
    /// error once, but the same lookahead can be rejected again.
    lexical: Option<(usize, Error)>,
    pub budget: Budget,
    /// The tokens that a repair may insert, in the order in which it tries them.
    pub insertable: Option<Vec<usize>>,
    /// The index of the start symbol.
    pub start: usize,
    /// Whether [`whole::wind_up`] has reached the end of input.
    pub is_wound_up: bool,
}

impl History {
    pub fn new(start: usize) -> Self {
        Self {
            start,
            ..Self::default()
        }
    }

    /// Notes a stack, and tells whether it was as low or lower since the last of `tokens` was taken.
    /// This is not generic, so that the user's crate does not compile the map.
    fn has_seen(&mut self, hash: u64, height: usize, tokens: usize) -> bool {
        let progress = tokens - self.ends_shifted;
        if mem::replace(&mut self.progress, progress) != progress {
            self.stacks = NumberMap::default();
        }
        let lowest = self.stacks.get_or_add(hash, usize::MAX);
        mem::replace(lowest, height.min(*lowest)) <= height
    }
}

/// An engine, as recovery sees it. The methods with no body are the engine's moves.
pub(crate) trait Recover<M: Machine> {
    /// The inner loop.
    fn run_tables(&mut self, cx: &mut Context<M, impl Source<M, M::Token>>) -> Halt;

    fn stack(&mut self) -> &mut Stack;

    fn lookahead(&mut self) -> &mut Lookahead<M::Token>;

    /// It knows the span and the error of the last token read, which may not be the source's last.
    fn queue(&mut self) -> &mut Queue<M::Token>;

    /// The limit behind [`Halt::TooDeep`].
    fn depth_limit(&self, machine: &M, control: &Control) -> usize;

    /// The height of the stack, and its states from the top down.
    fn states(&self, machine: &M) -> (usize, impl Iterator<Item = usize>);

    /// The tokens that could have stood in the lookahead's place, in the order of messages.
    fn expected(&mut self, machine: &mut M, control: &Control) -> Vec<usize>;

    /// Tells of the states or choices that lie on the way to the `expected` tokens, for `%describe`.
    fn visit_places(&mut self, _: &M, _: &Control, _expected: &[usize], _: &mut dyn FnMut(usize)) {}

    /// Pops the symbols of a rule whose action has failed. The action took their values.
    fn pop_rule(&mut self, length: usize, machine: &M);

    /// Whether no `error` rule applies, and the engine recovers by [`Self::panic_mode`].
    fn uses_panic_mode(&self, machine: &M) -> bool;

    /// Drops tokens or symbols, at least one, so that the parse can go on.
    fn panic_mode(
        &mut self,
        is_circling: bool,
        cx: &mut Context<M, impl Source<M, M::Token>>,
    ) -> Flow;

    /// Whether `error` can come next.
    fn takes_error(&self, machine: &M) -> bool;

    /// Takes one step back, which pops at most one symbol. It fails at the bottom of the stack.
    fn back_up(&mut self, machine: &mut M) -> Flow;

    /// Reads the token that is to come after `error`.
    fn read_after_error(&mut self, cx: &mut Context<M, impl Source<M, M::Token>>);

    /// Shifts `error`, or sees to it that the inner loop will. False if the stack is at its limit.
    fn shift_error(&mut self, span: Span, machine: &mut M) -> bool;

    /// Drops the lookahead, unless it is the end of input or was not read.
    fn skip(&mut self, cx: &mut Context<M, impl Source<M, M::Token>>);

    /// Goes on without the value of the rule that was just popped, if the engine can.
    fn omit_rule(&mut self, _span: Span, _machine: &mut M) -> bool {
        false
    }

    /// Adds advice to the message, and gives the keyword that the lookahead may be a misspelling of.
    fn advise<S>(
        &mut self,
        error: &mut Error,
        expected: &[usize],
        cx: &mut Context<M, S>,
    ) -> Option<usize> {
        let found = (cx.machine.names()).misspelt_keyword(error.span(), expected, cx.log.text);
        found.map(|(keyword, _)| keyword)
    }

    /// Repairs the input if the engine can, and gives what the message is to say of that.
    fn repair(
        &mut self,
        keyword: Option<usize>,
        cx: &mut Context<M, impl Source<M, M::Token>>,
    ) -> Option<String>;
}

/// Runs the inner loop, with recovery, until the parse ends or waits. `halt` is where direct code
/// or recursive descent left off, if an action stopped it.
pub(crate) fn run<M: Machine, E: Recover<M>, S: Source<M, M::Token>>(
    engine: &mut E,
    halt: Option<Halt>,
    cx: &mut Context<M, S>,
) -> Outcome {
    let has_read_error = engine.lookahead().kind == UNDEFINED;
    let mut first = halt.or(has_read_error.then_some(Halt::LexicalError));
    let mut this = Recovery { engine, cx };
    if M::KEEPS_WHOLE && this.cx.machine.keeps_whole() {
        return this.run_whole(first);
    }
    loop {
        let halt = first.take().unwrap_or_else(|| this.run_tables());
        match this.handle(halt) {
            Break(outcome) => return outcome,
            Continue(()) if this.cx.log.is_full() => return Outcome::Failed,
            Continue(()) => {}
        }
    }
}

/// Adds the edits to the message, unless they only delete the text that it calls invalid.
fn tell_of_repair(error: &mut Error, edits: &str, kind: usize) {
    let is_evident = kind == UNDEFINED && edits == "delete invalid text";
    if !edits.is_empty() && !is_evident {
        let is_question = error.message().ends_with('?');
        error.extend_message(if is_question {
            " repair: "
        } else {
            "; repair: "
        });
        error.extend_message(edits);
    }
}

struct Recovery<'a, 'log, M, E, S> {
    engine: &'a mut E,
    cx: &'a mut Context<'log, M, S>,
}

impl<M: Machine, E: Recover<M>, S: Source<M, M::Token>> Recovery<'_, '_, M, E, S> {
    /// [`run`] for a typed tree, where all that would end another parse only starts its end.
    fn run_whole(&mut self, mut first: Option<Halt>) -> Outcome {
        loop {
            if self.cx.control.holes.has_stopped
                && let Break(outcome) = whole::wind_up(self.engine, self.cx)
            {
                return outcome;
            }
            loop {
                let halt = (first.take()).unwrap_or_else(|| self.run_tables());
                let is_final = matches!(halt, Halt::Accept | Halt::Waiting);
                match self.handle(halt) {
                    Break(outcome) if is_final || !self.cx.machine.keeps_whole() => return outcome,
                    Continue(()) if !self.cx.log.is_full() => {}
                    _ => break,
                }
            }
            self.cx.control.holes.has_stopped = true;
        }
    }

    fn run_tables(&mut self) -> Halt {
        self.cx.source.allow_pauses(true);
        self.engine.run_tables(self.cx)
    }

    fn keeps_whole(&self) -> bool {
        M::KEEPS_WHOLE && self.cx.machine.keeps_whole()
    }

    #[cold]
    fn handle(&mut self, halt: Halt) -> Flow {
        let Self { engine, cx } = self;
        let (start, position) = (
            engine.queue().span(cx.source).start,
            engine.queue().position(cx.source),
        );
        cx.log.here = position.map(|position| Locator::at(start, position));
        cx.attend_source(start);
        cx.log.report_requested(cx.control);
        if cx.source.allow_pauses(false) {
            *engine.lookahead() = Lookahead::default();
            return Continue(());
        }
        if let Halt::Unexpected = halt {
            cx.source.note_error();
        }
        let is_needed = cx.machine.keeps_whole() && engine.queue().is_made_up();
        if mem::take(&mut cx.control.clears_lookahead) && !is_needed {
            engine.skip(cx);
        }
        if let Halt::LexicalError = halt {
            cx.history.lexical = None;
        }
        let span = self.span();
        match halt {
            Halt::Accept => Break(Outcome::Accepted),
            Halt::Waiting => Break(Outcome::Waiting),
            Halt::Interrupted if mem::take(&mut self.cx.control.accepts) => {
                Break(Outcome::Accepted)
            }
            Halt::LexicalError | Halt::Unexpected if self.take_lexical_error() => {
                self.recover(span, false)
            }
            Halt::Interrupted | Halt::LexicalError => Continue(()),
            Halt::Unexpected => self.reject_lookahead(),
            Halt::Failed(fault, length, positions) => self.fail_action(fault, length, positions),
            Halt::TooDeep => self.stop_too_deep(span),
            Halt::Looping => {
                let message = match self.cx.history.ends_shifted {
                    0 | 1 => "the grammar's tables reduce for ever here",
                    _ => "the grammar takes the end of input for ever here",
                };
                self.stop(Error::new(ErrorKind::Limit, span, message))
            }
        }
    }

    fn span(&mut self) -> Span {
        self.engine.queue().span(self.cx.source)
    }

    fn stop(&mut self, error: Error) -> Flow {
        self.cx.log.report(error);
        Break(Outcome::Failed)
    }

    fn stop_too_deep(&mut self, span: Span) -> Flow {
        let limit = self.engine.depth_limit(self.cx.machine, self.cx.control);
        let message = format!("the input is nested too deeply (the limit is {limit})");
        self.stop(Error::new(ErrorKind::Limit, span, message))
    }

    /// Gets the error behind a new lookahead, if it is one. True if it is the lexer's `YYerror`,
    /// which as in Bison starts recovery before any reduction, and is neither reported nor counted.
    fn take_lexical_error(&mut self) -> bool {
        let Self { engine, cx } = self;
        let (is_error, skips) = (engine.lookahead().kind == UNDEFINED, cx.control.skips);
        let known = &mut cx.history.lexical;
        known.take_if(|(at, _)| !is_error || *at != skips);
        if !is_error || known.is_some() {
            return false;
        }
        let error = engine.queue().take_error(cx.source);
        let is_silent = error.is_silent();
        if is_silent {
            cx.log.note_unreported(error.clone());
        }
        cx.history.lexical = Some((skips, error));
        is_silent
    }

    fn reject_lookahead(&mut self) -> Flow {
        let (kind, span) = (self.engine.lookahead().kind, self.span());
        let mut lexical = (self.cx.history.lexical.as_ref()).map(|(_, error)| error.clone());
        if let Some(error) = lexical.take_if(|error| error.kind() == ErrorKind::Input) {
            return self.stop(error);
        }
        let keeps_whole = self.keeps_whole();
        if keeps_whole && kind == END {
            whole::lift_depth_limit(self.engine, self.cx);
        }
        let is_circling = !keeps_whole && self.is_circling();
        let Self { engine, cx } = self;
        if !cx.control.is_recovering() && !is_circling {
            cx.control.error_count += 1;
            let expected = engine.expected(cx.machine, cx.control);
            let names = cx.machine.names();
            let refused = match &lexical {
                Some(error) if S::REREADS => error.downcast_ref::<Refused>().map(|it| it.0),
                _ => None,
            };
            let error = match (lexical, refused) {
                (Some(error), None) => error,
                _ => {
                    let listed = summarize(cx.machine.descriptions(), &expected, &mut |visit| {
                        engine.visit_places(cx.machine, cx.control, &expected, visit)
                    });
                    let found = refused.unwrap_or(kind);
                    names.unexpected(found, span, &expected, listed, cx.log.text)
                }
            };
            let mut error = error.expecting(names.spell(&expected));
            let keyword = engine.advise(&mut error, &expected, cx);
            let repair = engine.repair(keyword, cx);
            if let Some(edits) = &repair {
                tell_of_repair(&mut error, edits, kind);
            }
            cx.log.report(error);
            if repair.is_some() {
                return Continue(());
            }
        }
        if !keeps_whole
            && (cx.control.has_just_recovered() || is_circling)
            && !engine.uses_panic_mode(cx.machine)
        {
            self.drop_lookahead()?;
        }
        self.recover(span, is_circling)
    }

    /// The action of a rule of `length` symbols has failed. Its error covers `positions` of them.
    fn fail_action(&mut self, fault: Fault, length: usize, positions: Range<isize>) -> Flow {
        let mut span = |positions| match M::TRACKS_SPANS {
            true => self.engine.stack().span(length, positions),
            false => self.span(),
        };
        let (covered, whole) = (span(positions), span(0..length as isize));
        let keeps_whole = self.keeps_whole();
        let Self { engine, cx } = self;
        if keeps_whole {
            cx.control.holes.follows_failure = true;
        } else {
            engine.pop_rule(length, cx.machine);
            cx.machine.abandon(length);
        }
        match fault {
            Fault::Accept => return Break(Outcome::Accepted),
            Fault::Abort => {
                cx.log.report_fault(fault, covered);
                return Break(Outcome::Failed);
            }
            Fault::Failed(_) | Fault::Recover => cx.control.error_count += 1,
        }
        if keeps_whole || engine.omit_rule(whole, cx.machine) {
            cx.log.report_fault(fault, covered);
            return Continue(());
        }
        match self.is_circling() {
            true => self.drop_lookahead()?,
            false => self.cx.log.report_fault(fault, covered),
        }
        self.recover(whole, false)
    }

    /// Whether an earlier error at this very token found the same stack, at this height or lower.
    /// yacc would then never end, as with `error { yyerrok; }`; here the token is dropped. A stack
    /// that gets lower is progress, as when `error` rules close one bracket after another.
    fn is_circling(&mut self) -> bool {
        let Self { engine, cx } = self;
        let kind = engine.lookahead().kind;
        let ((height, mut states), mut hash) = (engine.states(cx.machine), mix(0, kind));
        for _ in 0..COMPARED_STATES {
            let Some(state) = states.next() else { break };
            hash = mix(hash, state);
        }
        cx.history
            .has_seen(hash, height, cx.control.shifts + cx.control.skips)
    }

    /// With no token to drop, recovery can make no progress and the parse fails.
    fn drop_lookahead(&mut self) -> Flow {
        if matches!(self.engine.lookahead().kind, END | UNREAD) {
            return Break(Outcome::Failed);
        }
        self.engine.skip(self.cx);
        Continue(())
    }

    /// Pops until `error` can be shifted, and shifts it. It spans what was popped, and `span`.
    fn recover(&mut self, mut span: Span, is_circling: bool) -> Flow {
        let Self { engine, cx } = self;
        if M::KEEPS_WHOLE && cx.machine.keeps_whole() {
            return (engine.repair(None, cx)).map_or(Break(Outcome::Failed), |_| Continue(()));
        }
        cx.control.start_recovering();
        if engine.uses_panic_mode(cx.machine) {
            return engine.panic_mode(is_circling, cx);
        }
        while !engine.takes_error(cx.machine) {
            let stack = engine.stack();
            let (height, top) = (stack.height, stack.live().last().map(|frame| frame.span));
            engine.back_up(cx.machine)?;
            let popped = top.filter(|top| engine.stack().height < height && !top.is_empty());
            span.start = popped.unwrap_or(span).start;
        }
        let mut lookahead = mem::take(engine.lookahead());
        let is_given_back = engine.queue().give_back_all(&mut lookahead, cx.source);
        *engine.lookahead() = lookahead;
        if S::REREADS && is_given_back {
            engine.read_after_error(cx);
            let next = cx.source.span();
            span = Span::new(span.start.min(next.start), span.end.min(next.end));
        }
        match engine.shift_error(span, cx.machine) {
            true => Continue(()),
            false => self.stop_too_deep(span),
        }
    }
}
