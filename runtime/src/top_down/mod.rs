//! The LL(1) engine. Its stack of values is that of an LR parser at the same point of the input, so
//! the same actions run on it in the same order.
//!
//! Recursive descent runs ahead of it, and hands over at anything unusual: see [`descent`].

pub mod descent;
mod describe;
mod expects;
mod follow;
mod panic_mode;
mod recover;
mod simulate;
pub mod tables;

use crate::Span;
use crate::parser::control::Control;
use crate::parser::lookahead::{Lookahead, UNREAD};
use crate::parser::loop_guard::LoopGuard;
use crate::parser::recovery::{self, Recover};
use crate::parser::repair::queue::Queue;
use crate::parser::stack::Stack;
use crate::parser::{Context, END, ERROR, Engine, Halt, Machine, Outcome, UNDEFINED};
use crate::source::Source;
use alloc::vec;
use alloc::vec::Vec;
use core::mem;
use descent::Descent;
pub use follow::Caller;
use follow::{Follows, nesting};
use panic_mode::PanicMode;
use tables::{BLANK, Item, Tables, contains};

/// A [`Machine`] with LL(1) tables.
pub trait TopDownMachine: Machine {
    /// Whether some action can leave a request in the [`Control`].
    const INTERRUPTS: bool = false;

    /// The tables, if a lexer or a typed tree asks what can come next. As constants they answer sooner.
    const TABLES: Option<&'static Tables<'static>> = None;

    /// The tables.
    fn tables(&self) -> &Tables<'_>;

    /// The tables, without a borrow of the machine. A lexer that asks the parser needs them so.
    #[inline(always)]
    fn lasting_tables<'t>(&self) -> Option<&'t Tables<'t>>
    where
        Self: 't,
    {
        Self::TABLES
    }

    /// The bit of a kind of token, in the sets that recursive descent gives a lexer that asks.
    #[inline(always)]
    fn bit(_kind: usize) -> u64 {
        0
    }

    /// For each position, the tokens that its rule still lacks, if recovery completes rules.
    fn exits<'t>(&self) -> &'t [u32]
    where
        Self: 't,
    {
        &[]
    }

    /// Runs the action of a rule on the value stacks, and then [`Self::complete`].
    #[inline(always)]
    fn reduce(&mut self, rule: usize, stack: &mut Stack, _: &mut Control) -> Result<(), Halt> {
        self.complete(rule, self.tables().rules[rule].length as usize, stack);
        Ok(())
    }

    /// The part of a reduction that comes after its action.
    #[inline(always)]
    fn complete(&mut self, rule: usize, length: usize, stack: &mut Stack) {
        match length {
            0 => _ = stack.push_empty(0, Self::TRACKS_SPANS),
            _ => _ = stack.merge(length, Self::TRACKS_SPANS),
        }
        self.reduced(rule);
    }

    /// Parses a start symbol by recursive descent, as far as that goes, and leaves the values on
    /// their stacks. It never returns from the `$accept` rule, so it always ends in a suspension.
    #[inline(always)]
    fn descend<S: Source<Self, Self::Token>>(
        &mut self,
        parser: &mut Descent<'_, Self::Token, S>,
        start: usize,
    ) {
        parser.suspend::<()>(self.tables().starts[start] as usize);
    }

    /// Recovery goes on without a symbol. Only trees listen.
    #[inline(always)]
    fn omit(&mut self, _span: Span) {}

    /// The engine is about to take a step at `position`. Only `oxyacc run --trace` listens.
    #[inline(always)]
    fn observe(&mut self, _step: Step, _position: usize, _callers: &[Caller]) {}
}

/// What the engine does next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Enters the rule at this position.
    Expand(usize),
    /// Takes the token that is due.
    Match,
    /// Finds that the lookahead does not fit.
    Reject,
    /// Drops the lookahead.
    Skip,
    /// Goes on without the symbol that is due.
    Omit,
}

/// The LL(1) engine, over tokens of type `T`.
#[derive(Debug)]
pub struct TopDown<T> {
    position: usize,
    callers: Vec<Caller>,
    /// The symbols that were parsed, for their number and their spans. It has no limit.
    stack: Stack,
    lookahead: Lookahead<T>,
    /// For each choice, the [`token_number`] at which it was last made. The tokens that would have given
    /// the current choices another outcome are among the expected ones.
    made_at: Vec<usize>,
    follows: Follows,
    /// What could come next, while the source is waiting.
    acceptable: Vec<u32>,
    /// The index of the start symbol, until the first run.
    start: Option<usize>,
    /// Watches the shifts of the end of input.
    guard: LoopGuard,
    /// While `error` stands in as the lookahead: the kind of the real one, and the span of `error`.
    pending_error: Option<(usize, Span)>,
    panic: PanicMode,
    queue: Queue<T>,
}

/// The number of the lookahead in the input, from 1.
#[inline(always)]
fn token_number(control: &Control) -> usize {
    control.shifts + control.skips + 1
}

impl<M: TopDownMachine> Engine<M> for TopDown<M::Token> {
    fn new(machine: &M, start: usize) -> Self {
        let tables = machine.tables();
        Self {
            position: tables.starts[start] as usize,
            callers: Vec::new(),
            stack: Stack::default(),
            lookahead: Lookahead::default(),
            made_at: vec![0; tables.choices.len()],
            follows: Follows::default(),
            acceptable: Vec::new(),
            start: Some(start),
            guard: LoopGuard::FRESH,
            pending_error: None,
            panic: PanicMode::default(),
            queue: Queue::new(),
        }
    }

    fn run(&mut self, cx: &mut Context<M, impl Source<M, M::Token>>) -> Outcome {
        let start = self
            .start
            .take()
            .filter(|_| !cx.source.can_wait() && !cx.control.holes.has_stopped);
        let halt = start.and_then(|start| self.descend(start, cx.machine, cx.source, cx.control));
        match recovery::run(self, halt, cx) {
            Outcome::Accepted if !self.panic.has_value() => Outcome::Failed,
            Outcome::Waiting => {
                self.acceptable = self.expected_set(cx.machine.tables(), cx.control);
                Outcome::Waiting
            }
            outcome => outcome,
        }
    }

    fn accepts(&self, machine: &M, kind: usize) -> bool {
        match self.start {
            Some(_) => contains(
                Follows::default()
                    .ahead(machine.tables(), &mut [], self.position)
                    .0,
                kind,
            ),
            None => contains(&self.acceptable, kind),
        }
    }
}

impl<T> TopDown<T> {
    #[inline(never)]
    fn inner_loop<M: TopDownMachine<Token = T>>(
        &mut self,
        machine: &mut M,
        source: &mut impl Source<M, T>,
        control: &mut Control,
        ends_shifted: &mut usize,
    ) -> Halt {
        let (mut position, limit) = (self.position, self.depth_limit(machine, control));
        let Lookahead {
            mut kind,
            mut token,
        } = mem::take(&mut self.lookahead);
        let keeps_whole = M::KEEPS_WHOLE && machine.keeps_whole();
        let halt = loop {
            let item = machine.tables().items[position];
            let only = match item {
                Item::Reduce(rule) => {
                    if keeps_whole
                        && control.holes.exist()
                        && (control.holes).skips_action(rule as usize, self.stack.height, machine)
                    {
                        let length = machine.tables().rules[rule as usize].length;
                        machine.complete(rule as usize, length as usize, &mut self.stack);
                    } else if !(self.panic.has_holes()
                        && self.reduce_around_holes(rule as usize, machine))
                    {
                        self.swap_lookahead(kind, &mut token, machine, source);
                        let reduced = machine.reduce(rule as usize, &mut self.stack, control);
                        self.swap_lookahead(kind, &mut token, machine, source);
                        if let Err(halt) = reduced {
                            kind = self.pending_error.take().map_or(kind, |(real, _)| real);
                            break halt;
                        }
                    }
                    position += 1;
                    if M::INTERRUPTS && control.interrupts() {
                        break Halt::Interrupted;
                    }
                    if machine.tables().items[position] == Item::Return
                        && let Some(caller) = self.callers.pop()
                    {
                        position = caller.position as usize + 1;
                    }
                    continue;
                }
                Item::Return => match self.callers.pop() {
                    Some(caller) => {
                        position = caller.position as usize + 1;
                        continue;
                    }
                    None => break Halt::Accept,
                },
                Item::Call(choice) => machine.tables().choices[choice as usize].only,
                Item::Token(_) | Item::Loop(_) => None,
            };
            let target = if let Some(target) = only {
                target
            } else {
                if kind == UNREAD {
                    let is_queued = keeps_whole && self.queue.is_in_use();
                    let (depth, at) = (usize::MAX, Some(position));
                    let open = (&mut self.follows, &mut self.callers);
                    Lookahead { kind, token } = match is_queued.then(|| self.queue.next(machine)) {
                        Some(Some(queued)) => queued,
                        _ if source.is_waiting() => break Halt::Waiting,
                        _ => Lookahead::new::<M>(expects::read(machine, source, open, depth, at)),
                    };
                    if kind == UNDEFINED {
                        break Halt::LexicalError;
                    }
                    let open = (&mut self.follows, &mut self.callers[..]);
                    if keeps_whole && !expects::fits(machine.tables(), open, Some(position), kind) {
                        break Halt::Unexpected;
                    }
                }
                match item {
                    Item::Call(choice) | Item::Loop(choice) => {
                        self.made_at[choice as usize] = token_number(control);
                        let tables = machine.tables();
                        tables.cells[choice as usize * tables.tokens + kind]
                    }
                    _ if item == Item::Token(kind as u32) => {
                        machine.observe(Step::Match, position, &self.callers);
                        if kind == ERROR && !keeps_whole {
                            kind = self.shift_pending_error(machine);
                        } else if kind == END && self.takes_end_for_ever(ends_shifted) {
                            break Halt::Looping;
                        } else {
                            if keeps_whole && self.queue.is_made_up() {
                                (control.holes).make_up(
                                    kind,
                                    token.is_some(),
                                    self.stack.height,
                                    machine,
                                );
                            }
                            let span = if keeps_whole {
                                self.queue.span(source)
                            } else {
                                source.span()
                            };
                            self.shift(kind, token.take(), span, machine);
                            control.shifts += 1;
                            kind = UNREAD;
                        }
                        position += 1;
                        continue;
                    }
                    _ => BLANK,
                }
            };
            if target == BLANK {
                break Halt::Unexpected;
            }
            machine.observe(Step::Expand(target as usize), position, &self.callers);
            if let Item::Call(_) = item {
                if self.callers.len() >= limit
                    && (control.max_depth.is_some()
                        || nesting(machine.tables(), &mut self.callers) >= limit)
                {
                    break Halt::TooDeep;
                }
                self.callers.push(Caller::at(position));
            }
            position = target as usize;
        };
        (self.position, self.lookahead) = (position, Lookahead { kind, token });
        halt
    }

    #[inline(always)]
    fn shift<M: Machine<Token = T>>(
        &mut self,
        kind: usize,
        token: Option<T>,
        span: Span,
        machine: &mut M,
    ) {
        _ = self.stack.push(0, M::TRACKS_SPANS.then_some(span));
        machine.shift(kind, token, span);
    }

    #[inline(always)]
    fn swap_lookahead<M: Machine<Token = T>>(
        &self,
        kind: usize,
        token: &mut Option<T>,
        machine: &mut M,
        source: &impl Source<M, T>,
    ) {
        if M::READS_LOOKAHEAD {
            let kind = self.pending_error.map_or(kind, |(real, _)| real);
            machine.swap_lookahead(kind, token, self.queue.span(source));
        }
    }

    /// Shifts `error`, and gives the kind of the real lookahead.
    #[cold]
    fn shift_pending_error<M: Machine<Token = T>>(&mut self, machine: &mut M) -> usize {
        let (kind, span) = (self.pending_error.take()).unwrap_or((UNREAD, Span::default()));
        self.shift(ERROR, None, span, machine);
        kind
    }

    /// Counts a shift of the end of input.
    #[cold]
    fn takes_end_for_ever(&mut self, ends_shifted: &mut usize) -> bool {
        *ends_shifted += 1;
        self.guard.is_looping(self.callers.len())
    }

    /// The tokens that could have stood in the lookahead's place.
    fn expected_set(&mut self, tables: &Tables<'_>, control: &Control) -> Vec<u32> {
        let mut tokens = mem::take(&mut self.acceptable);
        tokens.clear();
        tokens.extend(
            self.follows
                .ahead(tables, &mut self.callers, self.position)
                .0,
        );
        if self.lookahead.kind != UNREAD {
            let made = (0..)
                .zip(&self.made_at)
                .filter(|&(_, &at)| at == token_number(control));
            made.for_each(|(choice, _)| follow::add_first(tables, Item::Call(choice), &mut tokens));
        }
        tokens
    }
}
