//! `oxyacc run`: the runtime's own engines, on tables that were never compiled.
//!
//! Sharing the engines makes errors and recovery the same as in generated code. No action runs, so
//! whatever an action would decide, such as `yyerrok` or a failed `?`, does not happen here. The
//! input and the tree are held in memory, which is why both have limits that generated code does
//! not.

pub mod all_trees;
mod any_tree;
pub mod derivation;
mod input;
mod layout;
pub mod line_ends;
mod machine;
mod packed_dfa;
pub mod predictive;
mod rereading;
mod scan;
mod trace;
pub mod tree;
mod typed;

use crate::analyze::align::write_in_blocks;
pub use input::Input;
use machine::{Completion, Feedback, LrTables, NoParser, Recorder, Token, TokenSource};
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_lexer::Lexer;
use oxyacc_lexer::keywords;
use oxyacc_runtime::format2::top_down::TopDown;
use oxyacc_runtime::format2::{self as runtime, Driver, Locator, Lr, Names, Scanned};
use oxyacc_runtime::{Error, ErrorKind};
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use oxyacc_syntax::source::Sources;
use oxyacc_tables::completion::{lr_exits, shortest_parses, top_down_exits};
use oxyacc_tables::ll::program::Program;
use oxyacc_tables::lr::packed::{StateCodes, forks::Forks};
use oxyacc_tables::{Method, descriptions};
use rereading::{Feed, Replay};
pub use scan::{asks_parser, scan};
use std::cell::Cell;
use std::io::{self, Write};
use trace::Trace;
use tree::Tree;
use typed::TypedTree;

/// A parse stops after so many.
pub const MAX_ERRORS: usize = 1000;
/// Each shift and each reduction is a step, and makes a node of the tree.
const MAX_STEPS: usize = 50_000_000;
const MAX_NODES: usize = 10_000_000;

pub struct Request<'a> {
    pub grammar: &'a Grammar,
    pub lexer: Option<&'a Lexer>,
    pub sources: &'a Sources,
    pub input: &'a Input<'a>,
    /// The index of the start symbol.
    pub start: usize,
    pub traces: bool,
    pub builds_tree: bool,
}

#[derive(Default)]
pub struct Parse {
    pub tree: Tree,
    /// What is shown in place of that, if the grammar has a typed tree.
    pub typed: Option<TypedTree>,
    /// If a tree was asked for, and the parse reached the end.
    pub root: Option<usize>,
    /// The rows of the trace, if one was asked for.
    pub steps: Vec<Vec<String>>,
    pub errors: Vec<Error>,
    /// The limit that stopped the parse.
    pub refusal: Option<Diagnostic>,
    /// The note that the input has other trees too.
    pub ambiguity: Option<Diagnostic>,
}

impl Parse {
    /// Writes the tree under `root`, as text or for Graphviz.
    pub fn write_tree(
        &self,
        root: usize,
        is_dot: bool,
        grammar: &Grammar,
        input: &Input<'_>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        match (self.typed.as_ref().zip(grammar.shape.as_ref()), is_dot) {
            (Some((tree, shape)), false) => tree.write_text(shape, input, out),
            (Some((tree, shape)), true) => tree.write_dot(shape, input, out),
            (None, false) => self.tree.write_text(root, grammar, input, out),
            (None, true) => self.tree.write_dot(root, grammar, input, out),
        }
    }
}

impl Parse {
    /// The engine goes on after an ambiguity, as it does for a typed tree. Any other parser stops.
    pub fn stop_at_ambiguity(&mut self) {
        let first = self
            .errors
            .iter()
            .position(|it| it.kind() == ErrorKind::Ambiguity);
        if let Some(first) = first.filter(|_| self.typed.is_none()) {
            self.errors.truncate(first + 1);
            self.root = None;
        }
    }
}

/// A parser for a lexer to ask.
#[derive(Clone, Copy)]
pub struct Recognizer<'a> {
    pub grammar: &'a Grammar,
    pub lexer: &'a Lexer,
    pub sources: &'a Sources,
    pub text: &'a [u8],
    /// The index of the start symbol.
    pub start: usize,
    pub method: Method<'a>,
}

impl Recognizer<'_> {
    fn request<'a>(&'a self, input: &'a Input<'a>) -> Request<'a> {
        Request {
            grammar: self.grammar,
            lexer: Some(self.lexer),
            sources: self.sources,
            input,
            start: self.start,
            traces: false,
            builds_tree: false,
        }
    }

    /// The offset of the first error in the input.
    pub fn first_error(&self, input: &Input<'_>) -> Option<usize> {
        let parse = self.request(input).parse(self.method);
        let first = parse
            .errors
            .iter()
            .find(|it| it.kind() != ErrorKind::Ambiguity);
        first.map(|it| it.span().start)
    }
}

/// Reads `feed` until it gives the end of input. The parse goes as the later one over the kept
/// tokens will, recovery included. Once it has failed, every token is expected.
fn scan_on_demand(parser: Option<Recognizer<'_>>, feedback: &Feedback, feed: &mut dyn Feed) {
    let mut source = TokenSource::new(feed);
    source.feedback = Some(feedback);
    if let Some(parser) = parser {
        feedback.act(parser.grammar, None);
        let input = Input::new(&parser.grammar.vocabulary, parser.text);
        parser
            .request(&input)
            .parse_from(&mut source, parser.method);
    }
    source.feed.begin(false);
    while !matches!(source.read(&mut NoParser), Scanned::End) {
        source.feed.begin(false);
    }
}

impl<'a> Request<'a> {
    pub fn parse(&self, method: Method<'a>) -> Parse {
        let takes_any_tree = self.grammar.settings.is_textbook && self.grammar.shape.is_none();
        match method {
            Method::Lr(tables) if takes_any_tree && tables.split(self.grammar) => {
                self.parse_any_tree(tables)
            }
            _ => self.parse_by_engine(method),
        }
    }

    fn parse_by_engine(&self, method: Method<'a>) -> Parse {
        let mut replay = Replay::new(self.input);
        let mut source = TokenSource::new(&mut replay);
        source.reports = &self.input.reports;
        self.parse_from(&mut source, method)
    }

    fn parse_from(&self, source: &mut TokenSource<'_>, method: Method<'a>) -> Parse {
        let settings = &self.grammar.settings;
        let completion = |exits, checked| Completion {
            exits,
            checked,
            can_rewind: self.grammar.can_rewind(),
            shortest_parses: shortest_parses(self.grammar).unwrap_or_default(),
        };
        match method {
            Method::Lr(tables) => {
                let state_codes = StateCodes::new(self.grammar, tables, |_| false);
                let (packed, splits) = (state_codes.pack(), tables.split(self.grammar));
                let drive = match (
                    settings.repairs,
                    settings.corrects_lookahead,
                    state_codes.may_spin,
                ) {
                    (false, false, _) if splits => Self::drive_lr::<false, false, true, true>,
                    (false, true, _) if splits => Self::drive_lr::<false, true, true, true>,
                    (true, false, _) if splits => Self::drive_lr::<true, false, true, true>,
                    (true, true, _) if splits => Self::drive_lr::<true, true, true, true>,
                    (false, false, false) => Self::drive_lr::<false, false, false, false>,
                    (false, false, true) => Self::drive_lr::<false, false, true, false>,
                    (false, true, false) => Self::drive_lr::<false, true, false, false>,
                    (false, true, true) => Self::drive_lr::<false, true, true, false>,
                    (true, false, false) => Self::drive_lr::<true, false, false, false>,
                    (true, false, true) => Self::drive_lr::<true, false, true, false>,
                    (true, true, false) => Self::drive_lr::<true, true, false, false>,
                    (true, true, true) => Self::drive_lr::<true, true, true, false>,
                };
                drive(
                    self,
                    source,
                    &Forks::new(self.grammar).view(&packed.view()),
                    &completion(lr_exits(&state_codes), state_codes.checked.iter().collect()),
                    trace::Parser::Lr(tables, Vec::new()),
                )
            }
            Method::TopDown(plan) => {
                let program = Program::new(self.grammar, plan, false);
                self.drive::<_, TopDown<Token>>(
                    source,
                    &program.tables(),
                    &completion(top_down_exits(self.grammar, &program), Vec::new()),
                    trace::Parser::TopDown(plan),
                )
            }
        }
    }

    fn drive_lr<
        const REPAIRS: bool,
        const CORRECTS: bool,
        const MAY_SPIN: bool,
        const SPLITS: bool,
    >(
        &self,
        source: &mut TokenSource<'_>,
        tables: &runtime::Forks<'_, u32>,
        completion: &Completion,
        parser: trace::Parser<'a>,
    ) -> Parse {
        self.drive::<_, Lr<Token>>(
            source,
            LrTables::<REPAIRS, CORRECTS, MAY_SPIN, SPLITS>(tables),
            completion,
            parser,
        )
    }

    fn drive<Tables, E>(
        &self,
        source: &mut TokenSource<'_>,
        tables: Tables,
        completion: &Completion,
        parser: trace::Parser<'a>,
    ) -> Parse
    where
        E: for<'r> runtime::Engine<Recorder<'r, Tables>>,
    {
        let Self {
            grammar,
            input,
            start,
            ..
        } = *self;
        let spellings: Vec<&str> = grammar
            .vocabulary
            .tokens
            .iter()
            .map(|it| &*it.spelling)
            .collect();
        let keywords = keywords(&grammar.vocabulary, self.lexer, self.sources).into_iter();
        let keywords: Vec<(usize, &str)> = keywords.map(|(id, word)| (id.index(), word)).collect();
        let described = match parser {
            trace::Parser::Lr(tables, _) => {
                descriptions::for_lr(&StateCodes::new(grammar, tables, |_| false))
            }
            trace::Parser::TopDown(plan) => descriptions::for_top_down(grammar, plan),
        };
        let descriptions: Vec<_> = described
            .iter()
            .map(|it| runtime::Description {
                text: &it.text,
                symbol: it.symbol,
                tokens: &it.tokens,
                inner: &it.inner,
                places: &it.places,
            })
            .collect();
        let error_count = Cell::new(0);
        let mut trace = self
            .traces
            .then(|| Trace::new(grammar, input, parser, &error_count));
        if let Some((trace, selector)) = trace.as_mut().zip(grammar.starts[start].selector) {
            trace.select(selector);
        }
        let names = Names {
            spellings: &spellings,
            keywords: &keywords,
        };
        let recorder = Recorder {
            descriptions: &descriptions,
            feedback: source.feedback,
            grammar,
            names,
            tables,
            completion,
            tree: self.builds_tree.then(Tree::default),
            tape: grammar.shape.is_some().then(|| typed::tape(input)),
            steps_left: Some(if self.builds_tree {
                MAX_NODES
            } else {
                MAX_STEPS
            }),
            trace,
        };

        let driver = Driver::<_, E, _>::new(recorder, start, |_| Some(()));
        let driver = driver
            .max_errors(MAX_ERRORS)
            .text(input.text)
            .on_error(|_| error_count.set(error_count.get() + 1));
        let (parsed, recorder) = driver.parse_keeping_machine(source);
        let (end, mut errors) = parsed.recovering();
        let is_stopped = recorder.steps_left.is_none();
        errors.pop_if(|last| is_stopped && last.kind() == ErrorKind::Limit);
        let tree = recorder.tree.unwrap_or_default();
        let typed = (recorder.tape.filter(|_| self.builds_tree)).zip(grammar.shape.as_ref());
        Parse {
            typed: typed.map(|(tape, shape)| TypedTree::new(tape, shape, start)),
            root: end.filter(|()| !is_stopped).and_then(|()| tree.root()),
            tree,
            steps: recorder.trace.map(Trace::finish).unwrap_or_default(),
            errors,
            refusal: is_stopped.then(|| self.refusal()),
            ambiguity: None,
        }
    }

    fn refusal(&self) -> Diagnostic {
        let (message, note) = match self.builds_tree {
            true => (
                format!("the parse tree has more nodes than the limit of {MAX_NODES}"),
                "`--trace` alone builds no tree, and generated code has no such limit",
            ),
            false => (
                format!("the parse takes more steps than the limit of {MAX_STEPS}"),
                "generated code has no such limit",
            ),
        };
        Diagnostic::new(Severity::Error, message).note(note)
    }
}

/// A line for each token: where it is, its name and its text.
pub fn write_tokens(input: &Input<'_>, out: &mut dyn Write) -> io::Result<()> {
    let mut locator = Locator::default();
    let tokens = input
        .lexemes
        .iter()
        .filter(|lexeme| lexeme.kind != SymbolId::UNDEFINED);
    let rows = tokens.map(|lexeme| {
        let (kind, span) = (lexeme.kind, lexeme.span());
        let position = locator.position(input.text, span.start).to_string();
        vec![
            position,
            format!("{:?}", span.range()),
            input.vocabulary.tokens[kind].spelling.clone(),
            input.quote(span),
        ]
    });
    write_in_blocks(rows, out)
}
