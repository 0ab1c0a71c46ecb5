//! What the runtime's engines drive in place of generated code: it builds a tree and keeps a trace.
//!
//! It also counts the steps of the parse, since empty rules can make even an empty input take
//! exponentially many.

use super::input::invalid_token;
use super::rereading::Feed;
use super::trace::Trace;
use super::tree::{Content, Tree};
use oxyacc_grammar::{Grammar, RuleId, SymbolId, semantics::Switch};
use oxyacc_runtime::format2::top_down::{self, Caller, Step, TopDownMachine};
use oxyacc_runtime::format2::{
    self as runtime, Control, Expects, Halt, LrMachine, Machine, Names, Scanned, Source, Stack,
    Tape,
};
use oxyacc_runtime::{Error, Span};
use std::cell::{Cell, RefCell};

/// What a parse has done since the scanner last ran, as far as that bears on the scan.
#[derive(Default)]
pub struct Feedback {
    pub has_erred: Cell<bool>,
    pub switches: RefCell<Vec<Switch>>,
}

impl Feedback {
    /// The action of `rule` runs, or with none the initial actions do.
    pub fn act(&self, grammar: &Grammar, rule: Option<RuleId>) {
        let later = &grammar.switches[grammar.switches.partition_point(|it| it.rule < rule)..];
        let own = later.iter().take_while(|it| it.rule == rule);
        self.switches.borrow_mut().extend(own.cloned());
    }
}

pub struct Recorder<'a, Tables> {
    pub feedback: Option<&'a Feedback>,
    pub grammar: &'a Grammar,
    pub names: Names<'a>,
    pub descriptions: &'a [runtime::Description<'a>],
    pub tables: Tables,
    pub completion: &'a Completion,
    /// If a view needs it.
    pub tree: Option<Tree>,
    /// If the grammar has a typed tree. Recovery reads it, so it is there for every view.
    pub tape: Option<Tape>,
    pub trace: Option<Trace<'a>>,
    /// How many more shifts and reductions are allowed. `None` once the limit has stopped the parse.
    pub steps_left: Option<usize>,
}

/// What generated code has for recovery to finish a parse with.
pub struct Completion {
    pub exits: Vec<u32>,
    pub checked: Vec<usize>,
    pub shortest_parses: Vec<Vec<u32>>,
    pub can_rewind: bool,
}

impl<'a, Tables> Recorder<'a, Tables> {
    /// The trace, as long as it takes more rows.
    fn open_trace(&mut self) -> Option<&mut Trace<'a>> {
        self.trace.as_mut().filter(|trace| !trace.is_full())
    }

    fn count_step(&mut self) {
        self.steps_left = self.steps_left.and_then(|left| left.checked_sub(1));
    }

    /// Only a reduction can stop an engine. Shifts are bounded by the input.
    fn allow_reduction(&mut self) -> Result<(), Halt> {
        self.count_step();
        self.steps_left.map(drop).ok_or(Halt::TooDeep)
    }
}

/// LR tables, with what generated code has as constants.
pub struct LrTables<
    'a,
    const REPAIRS: bool,
    const CORRECTS: bool,
    const MAY_SPIN: bool,
    const SPLITS: bool,
>(pub &'a runtime::Forks<'a, u32>);

#[derive(Clone, Copy)]
pub struct Token {
    kind: SymbolId,
    /// Its index in the input, unless a repair inserted it.
    index: Option<usize>,
}

impl<Tables> Machine for Recorder<'_, Tables> {
    type Token = Token;

    const TRACKS_SPANS: bool = false;
    const KEEPS_WHOLE: bool = true;

    fn keeps_whole(&self) -> bool {
        self.grammar.settings.has_typed_tree && self.steps_left.is_some()
    }

    fn can_rewind(&self) -> bool {
        self.completion.can_rewind
    }

    fn tape(&mut self) -> Option<&mut Tape> {
        self.tape.as_mut()
    }

    fn shortest_parse(&self, start: usize) -> &[u32] {
        &self.completion.shortest_parses[start]
    }

    fn names(&self) -> Names<'_> {
        self.names
    }

    fn descriptions(&self) -> &[runtime::Description<'_>] {
        self.descriptions
    }

    fn kind(token: &Token) -> usize {
        token.kind.index()
    }

    fn shift(&mut self, kind: usize, token: Option<Token>, span: Span) {
        if let Some(tape) = &mut self.tape {
            tape.shift(kind, span);
        }
        let (kind, index) = (SymbolId::new(kind), token.and_then(|token| token.index));
        if kind != SymbolId::END {
            self.count_step();
        }
        if let Some(tree) = &mut self.tree {
            tree.add_leaf(
                kind,
                index.map_or(Content::Nothing, |it| Content::Token(it as u32)),
            );
        }
        if let Some(trace) = self.open_trace() {
            trace.shift(kind, index);
        }
    }

    fn discard(&mut self, symbol: usize) {
        if let Some(tape) = &mut self.tape {
            tape.discard(1);
        }
        if let Some(tree) = &mut self.tree {
            tree.pop();
        }
        if let Some(trace) = self.open_trace() {
            trace.discard(SymbolId::new(symbol));
        }
    }

    fn accept(&mut self, end: usize) {
        if let Some(tape) = &mut self.tape {
            tape.accept(end);
        }
    }

    fn make_up(&mut self) {
        if let Some(tape) = &mut self.tape {
            tape.make_up();
        }
    }

    fn skip(&mut self, kind: usize, span: Span) {
        if let Some(tape) = &mut self.tape {
            tape.skip(kind, span);
        }
        if let Some(trace) = self.open_trace() {
            trace.skip(SymbolId::new(kind));
        }
    }

    fn reduced(&mut self, rule: usize) {
        if let Some((tape, shape)) = self.tape.as_mut().zip(self.grammar.shape.as_ref()) {
            super::typed::reduce(tape, shape, rule);
        }
        if let Some(feedback) = self.feedback {
            feedback.act(self.grammar, Some(RuleId::new(rule)));
        }
        if let Some(tree) = &mut self.tree {
            tree.reduce(self.grammar, RuleId::new(rule));
        }
        if let Some(trace) = self.open_trace() {
            trace.reduce(RuleId::new(rule));
        }
    }

    fn invent(&self, kind: usize) -> Option<Token> {
        Some(Token {
            kind: SymbolId::new(kind),
            index: None,
        })
    }
}

impl<const REPAIRS: bool, const CORRECTS: bool, const MAY_SPIN: bool, const SPLITS: bool> LrMachine
    for Recorder<'_, LrTables<'_, REPAIRS, CORRECTS, MAY_SPIN, SPLITS>>
{
    type Entry = u32;

    const REPAIRS: bool = REPAIRS;
    const CORRECTS_LOOKAHEAD: bool = CORRECTS;
    const MAY_SPIN: bool = MAY_SPIN;
    const SPLITS: bool = SPLITS;

    fn tables<'t>(&self) -> &'t runtime::Tables<'t, u32>
    where
        Self: 't,
    {
        self.tables.0.tables
    }

    fn forks<'t>(&self) -> &'t runtime::Forks<'t, u32>
    where
        Self: 't,
    {
        self.tables.0
    }

    fn exits<'t>(&self) -> &'t [u32]
    where
        Self: 't,
    {
        &self.completion.exits
    }

    fn checks(&self, kind: usize) -> bool {
        self.completion.checked.contains(&kind)
    }

    fn reduce(
        &mut self,
        code: usize,
        state: usize,
        stack: &mut Stack,
        _: &mut Control,
    ) -> Result<usize, Halt> {
        let next = self.reduce_by_table(code, state, stack)?;
        self.allow_reduction().map(|()| next)
    }
}

impl TopDownMachine for Recorder<'_, &top_down::Tables<'_>> {
    fn tables(&self) -> &top_down::Tables<'_> {
        self.tables
    }

    fn lasting_tables<'t>(&self) -> Option<&'t top_down::Tables<'t>>
    where
        Self: 't,
    {
        Some(self.tables)
    }

    fn exits<'t>(&self) -> &'t [u32]
    where
        Self: 't,
    {
        &self.completion.exits
    }

    fn reduce(&mut self, rule: usize, stack: &mut Stack, _: &mut Control) -> Result<(), Halt> {
        self.complete(rule, self.grammar.rules[rule].rhs.len(), stack);
        self.allow_reduction()
    }

    fn omit(&mut self, _: Span) {
        if let Some(tree) = &mut self.tree {
            tree.add_leaf(SymbolId::ERROR, Content::Nothing);
        }
    }

    fn observe(&mut self, step: Step, position: usize, callers: &[Caller]) {
        if let Some(trace) = self.trace.as_mut().filter(|trace| !trace.is_full()) {
            trace.predict(self.tables, step, position, callers);
        }
    }
}

/// Stands in where there is no parser to ask.
pub struct NoParser;

impl Expects for NoParser {
    fn expects(&mut self, _: usize) -> bool {
        true
    }

    fn assume(&mut self, _: usize) {}
}

/// Gives the parser its tokens, and numbers them as an [`super::Input`] does.
pub struct TokenSource<'a> {
    pub feed: &'a mut dyn Feed,
    is_ahead: bool,
    /// How many were asked for.
    count: usize,
    span: Span,
    error: Option<Error>,
    has_ended: bool,
    pub feedback: Option<&'a Feedback>,
    /// What the parser has yet to hear of [`super::Input::reports`].
    pub reports: &'a [(usize, Error)],
}

impl<'a> TokenSource<'a> {
    pub fn new(feed: &'a mut dyn Feed) -> Self {
        Self {
            feed,
            is_ahead: false,
            count: 0,
            span: Span::default(),
            error: None,
            has_ended: false,
            feedback: None,
            reports: &[],
        }
    }

    pub fn read(&mut self, parser: &mut dyn Expects) -> Scanned<Token> {
        if self.has_ended {
            return Scanned::End;
        }
        let (result, span) = self.feed.next(parser);
        let index = Some(self.count);
        (self.span, self.count) = (span, self.count + 1);
        match result {
            Ok(SymbolId::END) => {
                self.has_ended = true;
                Scanned::End
            }
            Ok(kind) => Scanned::Token(Token { kind, index }),
            Err(error) => {
                self.error = Some(error);
                Scanned::Error
            }
        }
    }
}

impl<'r, Tables> Source<Recorder<'r, Tables>, Token> for TokenSource<'_> {
    const ASKS: bool = true;
    const REREADS: bool = true;

    fn next(&mut self, machine: &mut Recorder<'r, Tables>) -> Scanned<Token> {
        self.next_asking(machine, &mut NoParser)
    }

    fn next_asking(
        &mut self,
        machine: &mut Recorder<'r, Tables>,
        parser: &mut dyn Expects,
    ) -> Scanned<Token> {
        self.feed.begin(std::mem::take(&mut self.is_ahead));
        loop {
            match self.read(parser) {
                Scanned::Token(it) if machine.grammar.vocabulary.tokens[it.kind].is_trivia => {}
                scanned => return scanned,
            }
        }
    }

    fn read_ahead(
        &mut self,
        machine: &mut Recorder<'r, Tables>,
        parser: &mut dyn Expects,
    ) -> Scanned<Token> {
        self.is_ahead = true;
        self.next_asking(machine, parser)
    }

    fn rereads(&self) -> bool {
        self.feed.rereads()
    }

    fn can_unread(&self, count: usize) -> bool {
        self.feed.can_unread(count)
    }

    fn unread(&mut self, last: runtime::Lookahead<Token>) {
        (self.count, self.has_ended) = (self.feed.unread(last.kind()), false);
    }

    fn span(&self) -> Span {
        self.span
    }

    fn take_report(&mut self, offset: usize) -> Option<Error> {
        (self.reports.first()).filter(|it| it.0 < self.count && it.1.span().start <= offset)?;
        Some(self.reports.split_off_first()?.1.clone())
    }

    fn note_error(&mut self) {
        self.feedback.inspect(|it| it.has_erred.set(true));
    }

    fn take_error(&mut self) -> Error {
        self.error
            .take()
            .unwrap_or_else(|| invalid_token(self.span))
    }
}
