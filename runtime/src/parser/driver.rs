//! What the generated `Parser` forwards to: the settings, the state and the result of one parse.
//!
//! It is here and not in generated code so that the code stays short, and `oxyacc run` shares it.

use super::control::Control;
use super::log::{Log, Record};
use super::recovery::History;
use super::{Context, END, Engine, Machine, Outcome};
use crate::source::{IntoToken, Scanned, Source, TokenIterator};
use crate::tree::typed::OwnsText;
use crate::{Error, ErrorKind, Errors, Span};
use alloc::vec::Vec;

/// Where a parser that is fed one token at a time stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The token fits, and more must follow.
    Incomplete,
    /// The token fits, and the input could end here.
    Complete,
    /// The token was an error, or was dropped in recovering from one.
    Wrong,
    /// The parse is over, and takes no more tokens.
    Finished,
}

/// The value of a parse, with its errors.
#[derive(Debug)]
pub struct Parsed<T> {
    value: Option<T>,
    record: Record,
}

impl<T> Parsed<T> {
    /// As `parse` gives it.
    pub fn strict(self) -> Result<T, Errors> {
        let Record {
            errors, unreported, ..
        } = self.record;
        match (self.value, unreported) {
            (Some(value), None) if errors.is_empty() => Ok(value),
            (_, Some(error)) if errors.is_empty() => Err(error.into()),
            _ => Err(Errors(errors)),
        }
    }

    /// As `parse_recovering` gives it.
    pub fn recovering(self) -> (Option<T>, Vec<Error>) {
        (self.value, self.record.errors)
    }

    /// Gives a typed tree the text that a stream had.
    pub fn owning(mut self, bytes: &[u8]) -> Self
    where
        T: OwnsText,
    {
        self.value.iter_mut().for_each(|tree| tree.own_text(bytes));
        self
    }

    /// As `parse_recovering` gives a typed tree.
    pub fn whole(self) -> (T, Vec<Error>) {
        (
            self.value.expect("recovery always finishes a typed tree"),
            self.record.errors,
        )
    }
}

/// One parse by the engine `E` that gives a `T`, and tells `F` of each error.
pub struct Driver<'text, M, E, T, F = fn(&Error)> {
    parse: Parse<'text, M, E, T>,
    callback: F,
}

struct Parse<'text, M, E, T> {
    machine: M,
    engine: E,
    take_value: fn(&mut M) -> Option<T>,
    control: Control,
    history: History,
    record: Record,
    text: Option<&'text [u8]>,
    last_span: Span,
    has_started: bool,
    outcome: Outcome,
}

impl<M: Machine, E: Engine<M>, T> Driver<'_, M, E, T> {
    /// A parse of the start symbol with index `start`, whose value `take_value` takes at the end.
    pub fn new(machine: M, start: usize, take_value: fn(&mut M) -> Option<T>) -> Self {
        let engine = E::new(&machine, start);
        let (control, record, text, last_span, has_started) = Default::default();
        let parse = Parse {
            machine,
            engine,
            take_value,
            control,
            history: History::new(start),
            record,
            text,
            last_span,
            has_started,
            outcome: Outcome::Waiting,
        };
        Self {
            parse,
            callback: |_| {},
        }
    }
}

impl<'text, M: Machine, E: Engine<M>, T, F: FnMut(&Error)> Driver<'text, M, E, T, F> {
    /// `Parser::max_depth`.
    pub fn max_depth(mut self, limit: usize) -> Self {
        self.parse.control.max_depth = Some(limit);
        self
    }

    /// `Parser::max_errors`.
    pub fn max_errors(mut self, limit: usize) -> Self {
        self.parse.record.max_errors = Some(limit);
        self
    }

    /// `Parser::on_error`.
    pub fn on_error<G: FnMut(&Error)>(self, callback: G) -> Driver<'text, M, E, T, G> {
        Driver {
            parse: self.parse,
            callback,
        }
    }

    /// `Parser::source`.
    pub fn text(mut self, text: &'text [u8]) -> Self {
        if let Some(tape) = self.parse.machine.tape() {
            tape.expect(text.len());
        }
        self.parse.text = Some(text);
        self
    }

    /// For the text of a typed tree.
    pub fn machine(&mut self) -> &mut M {
        &mut self.parse.machine
    }

    /// `Parser::push`.
    pub fn push(&mut self, token: M::Token, span: Span) -> Status {
        let troubles = |parse: &Parse<'_, M, E, T>| {
            (
                parse.record.errors.len(),
                parse.control.error_count,
                parse.control.skips,
            )
        };
        let before = troubles(&self.parse);
        // A source that waits must not find its only token to be none.
        let scanned = Scanned::Token(token);
        match (self.parse.machine.takes_trivia(&scanned, span), scanned) {
            (false, Scanned::Token(token)) => self.feed(Some((token, span)), true),
            _ => self.feed(None, true),
        }
        let parse = &mut self.parse;
        parse.last_span = span;
        match parse.outcome {
            _ if troubles(parse) != before => Status::Wrong,
            Outcome::Accepted | Outcome::Failed => Status::Finished,
            Outcome::Waiting if parse.engine.accepts(&parse.machine, END) => Status::Complete,
            Outcome::Waiting => Status::Incomplete,
        }
    }

    /// `Parser::expected`.
    pub fn expected(&self) -> Vec<&str> {
        let Parse {
            machine,
            engine,
            outcome,
            ..
        } = &self.parse;
        let names = machine.names();
        let kinds =
            names.select(&mut |kind| *outcome == Outcome::Waiting && engine.accepts(machine, kind));
        kinds
            .into_iter()
            .map(|kind| names.spellings[kind])
            .collect()
    }

    /// `Parser::errors`.
    pub fn errors(&self) -> &[Error] {
        &self.parse.record.errors
    }

    /// `Parser::finish`.
    pub fn finish(mut self) -> Parsed<T> {
        self.feed(None, false);
        self.conclude()
    }

    /// `Parser::parse_tokens`.
    pub fn parse_tokens(self, tokens: impl Iterator<Item: IntoToken<M::Token>>) -> Parsed<T> {
        let previous = self.parse.last_span;
        self.parse(&mut TokenIterator::continuing(tokens, previous, false))
    }

    /// Parses all that `source` gives.
    pub fn parse(mut self, source: &mut impl Source<M, M::Token>) -> Parsed<T> {
        self.parse.run(source, &mut self.callback);
        self.conclude()
    }

    /// [`Self::parse`], for the interpreter, whose result is the machine.
    pub fn parse_keeping_machine(
        mut self,
        source: &mut impl Source<M, M::Token>,
    ) -> (Parsed<T>, M) {
        self.parse.run(source, &mut self.callback);
        (self.parse.conclude(&mut self.callback), self.parse.machine)
    }

    fn feed(&mut self, token: Option<(M::Token, Span)>, is_open: bool) {
        let mut source =
            TokenIterator::continuing(token.into_iter(), self.parse.last_span, is_open);
        self.parse.run(&mut source, &mut self.callback);
    }

    fn conclude(mut self) -> Parsed<T> {
        self.parse.conclude(&mut self.callback)
    }
}

impl<M: Machine, E: Engine<M>, T> Parse<'_, M, E, T> {
    fn run(&mut self, source: &mut impl Source<M, M::Token>, callback: &mut dyn FnMut(&Error)) {
        let mut log = Log {
            record: &mut self.record,
            callback,
            text: self.text,
            here: None,
        };
        if !core::mem::replace(&mut self.has_started, true) {
            let started = self.machine.start(&mut self.control);
            log.report_requested(&mut self.control);
            source.switch(&mut self.control);
            self.control.clears_lookahead = false;
            if let Err(fault) = started {
                log.report_fault(fault, Span::default());
                match self.machine.keeps_whole() {
                    true => self.control.holes.has_stopped = true,
                    false => self.outcome = Outcome::Failed,
                }
            }
        }
        if self.outcome == Outcome::Waiting {
            let (machine, control, history) =
                (&mut self.machine, &mut self.control, &mut self.history);
            let mut cx = Context {
                machine,
                source,
                control,
                history,
                log,
            };
            cx.source.allow_pauses(!cx.control.holes.has_stopped);
            self.outcome = self.engine.run(&mut cx);
            cx.attend_source(usize::MAX);
            self.last_span = source.span();
        }
    }

    fn conclude(&mut self, callback: &mut dyn FnMut(&Error)) -> Parsed<T> {
        let (mut value, mut error) = (None, None);
        if self.outcome == Outcome::Accepted {
            let is_typed = self.machine.keeps_whole();
            self.machine
                .accept(self.text.map_or(self.last_span.end, <[u8]>::len));
            let excess = self.machine.tape().and_then(|tape| tape.excess(is_typed));
            error = excess.map(|message| (ErrorKind::Limit, message));
            value = (self.take_value)(&mut self.machine);
        }
        if value.is_none() && self.record.errors.is_empty() && self.record.unreported.is_none() {
            let message = "the parse ended before the start symbol had a value";
            error = Some((ErrorKind::Action, message));
        }
        if let Some((kind, message)) = error {
            Log {
                record: &mut self.record,
                callback,
                text: self.text,
                here: None,
            }
            .report(Error::new(kind, self.last_span, message));
        }
        Parsed {
            value,
            record: core::mem::take(&mut self.record),
        }
    }
}
