//! What the runtime's engines drive in place of generated code: it builds a tree and keeps a trace.

use super::Input;
use super::trace::Trace;
use super::tree::{Content, Tree};
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_runtime::generated::top_down::{self, Caller, Step, TopDownMachine};
use oxyacc_runtime::generated::{self as runtime, LrMachine, Machine, Names, Scanned, Source};
use oxyacc_runtime::{Error, ErrorKind, Span};

pub struct Recorder<'a, Tables> {
    pub grammar: &'a Grammar,
    pub names: Names<'a>,
    pub tables: Tables,
    pub tree: Tree,
    pub trace: Option<Trace<'a>>,
}

/// LR tables, with what generated code has as constants.
pub struct LrTables<'a, const REPAIRS: bool, const CORRECTS: bool>(
    pub &'a runtime::Tables<'a, u32>,
);

#[derive(Clone, Copy)]
pub struct Token {
    kind: SymbolId,
    /// Its index in the input, unless a repair inserted it.
    index: Option<usize>,
}

impl<Tables> Machine for Recorder<'_, Tables> {
    type Token = Token;

    const TRACKS_SPANS: bool = false;

    fn names(&self) -> Names<'_> {
        self.names
    }

    fn kind(token: &Token) -> usize {
        token.kind.index()
    }

    fn shift(&mut self, kind: usize, token: Option<Token>, _: Span) {
        let (kind, index) = (SymbolId::new(kind), token.and_then(|token| token.index));
        self.tree
            .push(kind, index.map_or(Content::Nothing, Content::Token));
        self.trace
            .iter_mut()
            .for_each(|trace| trace.shift(kind, index));
    }

    fn discard(&mut self, symbol: usize) {
        self.tree.roots.pop();
        self.trace
            .iter_mut()
            .for_each(|trace| trace.discard(SymbolId::new(symbol)));
    }

    fn skip(&mut self, kind: usize, _: Span) {
        self.trace
            .iter_mut()
            .for_each(|trace| trace.skip(SymbolId::new(kind)));
    }

    fn reduced(&mut self, rule: usize) {
        self.tree.reduce(self.grammar, RuleId::new(rule));
        self.trace
            .iter_mut()
            .for_each(|trace| trace.reduce(RuleId::new(rule)));
    }

    fn invent(&self, kind: usize) -> Option<Token> {
        Some(Token {
            kind: SymbolId::new(kind),
            index: None,
        })
    }
}

impl<const REPAIRS: bool, const CORRECTS: bool> LrMachine
    for Recorder<'_, LrTables<'_, REPAIRS, CORRECTS>>
{
    type Entry = u32;

    const REPAIRS: bool = REPAIRS;
    const CORRECTS_LOOKAHEAD: bool = CORRECTS;

    fn tables<'t>(&self) -> &'t runtime::Tables<'t, u32>
    where
        Self: 't,
    {
        self.tables.0
    }
}

impl TopDownMachine for Recorder<'_, top_down::Tables<'_>> {
    fn tables(&self) -> &top_down::Tables<'_> {
        &self.tables
    }

    fn omit(&mut self, _: Span) {
        self.tree.push(SymbolId::ERROR, Content::Nothing);
    }

    fn observe(&mut self, step: Step, position: usize, callers: &[Caller]) {
        if let Some(trace) = &mut self.trace {
            trace.predict(&self.tables, step, position, callers);
        }
    }
}

/// Gives the parser the tokens of an [`Input`].
pub struct Feed<'a> {
    pub input: &'a Input<'a>,
    /// How many were asked for.
    pub count: usize,
}

impl<M> Source<M, Token> for Feed<'_> {
    fn next(&mut self, _: &mut M) -> Scanned<Token> {
        let index = self.count;
        self.count += 1;
        match self.input.lexemes.get(index) {
            Some(lexeme) if lexeme.kind == SymbolId::UNDEFINED => Scanned::Error,
            Some(lexeme) => Scanned::Token(Token {
                kind: lexeme.kind,
                index: Some(index),
            }),
            None => Scanned::End,
        }
    }

    fn span(&self) -> Span {
        let span_at = |index| {
            self.input
                .lexemes
                .get(index)
                .map_or(self.input.end, |it: &super::Lexeme| it.span)
        };
        self.count.checked_sub(1).map_or(Span::default(), span_at)
    }

    fn take_error(&mut self) -> Error {
        let lexeme = &self.input.lexemes[self.count - 1];
        let unknown = || Error::new(ErrorKind::Lexical, lexeme.span, "invalid token");
        lexeme.error.clone().unwrap_or_else(unknown)
    }
}
