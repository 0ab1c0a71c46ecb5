//! `oxyacc run`: the runtime's own engines, on tables that were never compiled.

pub mod derivation;
mod input;
mod machine;
mod scan;
mod trace;
pub mod tree;

use crate::analyze::sheet::write_in_blocks;
pub use input::Input;
use input::Lexeme;
use machine::{Feed, LrTables, Recorder, Token};
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_lexer::Lexer;
use oxyacc_lexer::keywords;
use oxyacc_runtime::Error;
use oxyacc_runtime::generated::top_down::TopDown;
use oxyacc_runtime::generated::{self as runtime, Driver, Locator, Lr, Names};
use oxyacc_syntax::source::Sources;
use oxyacc_tables::Method;
use oxyacc_tables::ll::program::Program;
use oxyacc_tables::lr::packed::Layout;
pub use scan::scan;
use std::cell::Cell;
use std::io::{self, Write};
use trace::Trace;
use tree::Tree;

/// A parse stops after so many.
pub const MAX_ERRORS: usize = 1000;

pub struct Request<'a> {
    pub grammar: &'a Grammar,
    pub lexer: Option<&'a Lexer>,
    pub sources: &'a Sources,
    pub input: &'a Input<'a>,
    /// The index of the start symbol.
    pub start: usize,
    pub traces: bool,
}

pub struct Parse {
    pub tree: Tree,
    /// If the parse reached the end.
    pub root: Option<usize>,
    /// The rows of the trace, if one was asked for.
    pub steps: Vec<Vec<String>>,
    pub errors: Vec<Error>,
}

impl<'a> Request<'a> {
    pub fn parse(&self, method: Method<'a>) -> Parse {
        let settings = &self.grammar.settings;
        match method {
            Method::Lr(tables) => {
                let packed = Layout::new(self.grammar, tables, |_| false).pack();
                let (view, parser) = (&packed.view(), trace::Parser::Lr(tables, Vec::new()));
                match (settings.repairs, settings.corrects_lookahead) {
                    (false, false) => {
                        self.drive::<_, Lr<Token>>(LrTables::<false, false>(view), parser)
                    }
                    (false, true) => {
                        self.drive::<_, Lr<Token>>(LrTables::<false, true>(view), parser)
                    }
                    (true, false) => {
                        self.drive::<_, Lr<Token>>(LrTables::<true, false>(view), parser)
                    }
                    (true, true) => {
                        self.drive::<_, Lr<Token>>(LrTables::<true, true>(view), parser)
                    }
                }
            }
            Method::TopDown(plan) => {
                let program = Program::new(self.grammar, plan, false);
                self.drive::<_, TopDown<Token>>(program.tables(), trace::Parser::TopDown(plan))
            }
        }
    }

    fn drive<Tables, E>(&self, tables: Tables, parser: trace::Parser<'a>) -> Parse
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
            grammar,
            names,
            tables,
            tree: Tree::default(),
            trace,
        };

        let driver = Driver::<_, E, _>::new(recorder, start, |it| it.tree.roots.first().copied());
        let driver = driver
            .max_errors(MAX_ERRORS)
            .text(input.text)
            .on_error(|_| error_count.set(error_count.get() + 1));
        let (parsed, recorder) = driver.parse_keeping_machine(&mut Feed { input, count: 0 });
        let (root, errors) = parsed.recovering();
        Parse {
            tree: recorder.tree,
            root,
            steps: recorder.trace.map(Trace::finish).unwrap_or_default(),
            errors,
        }
    }
}

/// A line for each token: where it is, its name and its text.
pub fn write_tokens(input: &Input<'_>, out: &mut dyn Write) -> io::Result<()> {
    let mut locator = Locator::default();
    let tokens = input
        .lexemes
        .iter()
        .filter(|lexeme| lexeme.kind != SymbolId::UNDEFINED);
    let rows = tokens.map(|&Lexeme { kind, span, .. }| {
        let position = locator.position(input.text, span.start).to_string();
        vec![
            position,
            format!("{:?}", span.range()),
            input.name(kind).to_owned(),
            input.quote(span),
        ]
    });
    write_in_blocks(rows, out)
}
