//! The driver: the passes over the specs of one module, in order.
//!
//! A pass adds what it finds to one list of diagnostics, and goes on as far as it can, so that one
//! run reports all faults. It gives [`Stopped`] only if the next pass would have nothing to work
//! on. Files are the host's business, so a build script, the command and a test can all drive this.

#[cfg(test)]
mod advice;
mod attributes;
#[cfg(feature = "cli")]
mod automata;
mod back;
#[cfg(feature = "lsp")]
pub mod editor;
#[cfg(any(all(fuzzing, feature = "cli"), test))]
pub mod exercise;
mod front;
mod lexer;
pub mod specs;
#[cfg(feature = "cli")]
mod textbook;

pub use back::Tables;
#[cfg(feature = "lsp")]
pub use front::tidy;
use oxyacc_emit::Module;
use oxyacc_grammar::Grammar;
use oxyacc_grammar::model::Model;
use oxyacc_lexer::Lexer;
pub use oxyacc_report::text::Details;
use oxyacc_syntax::diagnostic::{Diagnostics, Warnings};
use oxyacc_syntax::source::Sources;
use oxyacc_syntax::util::iter::PushAll;
use oxyacc_syntax::vocabulary::{LexerTokens, Vocabulary};
pub use specs::Specs;
use std::path::Path;

/// What the user said beside the specs.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// `-D`.
    pub defines: Vec<(String, String)>,
    pub warnings: Warnings,
    pub no_actions: bool,
    /// `--start-token`.
    #[cfg(feature = "cli")]
    pub start_token: Option<String>,
    /// flex's flags, as the `%option`s that they stand for.
    pub lexer_switches: Vec<String>,
    /// How many times the usual work may go into examples of conflicts.
    pub search_effort: Option<u32>,
}

/// What is to be made.
#[derive(Clone, Copy, Default)]
pub struct Wanted {
    pub code: bool,
    pub report: bool,
    /// What `--report` adds to the report.
    pub details: Details,
    pub html: bool,
    pub graph: bool,
}

/// Reports are made even if conflicts are errors, because that is when they are read.
#[derive(Default)]
pub struct Products {
    pub module: Option<Module>,
    /// The file name that a spec asks for.
    #[cfg(feature = "cli")]
    pub output: Option<String>,
    pub report: Option<String>,
    pub html: Option<String>,
    #[cfg(feature = "cli")]
    pub graph: Option<String>,
    /// The lexer's sizes, for lex's `-v`.
    #[cfg(feature = "cli")]
    pub summary: Option<String>,
}

pub trait Host {
    fn read(&mut self, path: &Path) -> Result<Vec<u8>, String>;

    /// Says what is being worked on. An empty status says that the work is over.
    fn progress(&mut self, _status: &str) {}
}

/// The specs of a module, free of faults.
pub struct Checked {
    /// The grammar's, or else the lexer's own.
    pub vocabulary: Vocabulary,
    pub grammar: Option<Grammar>,
    pub lexer: Option<Lexer>,
    /// What the lexer declares for the grammar, which a fix needs to read the grammar again.
    lexer_tokens: Option<LexerTokens>,
    /// What `oxyacc run` does in place of code that is C, or that is dropped.
    #[cfg(feature = "cli")]
    pub guesses: Option<oxyacc_guess::Guesses>,
    /// What it does in place of each action in Rust. Empty if code is generated.
    #[cfg(feature = "cli")]
    pub predictions: Vec<Option<oxyacc_guess::exact::Prediction>>,
}

/// A pass has met an error, which is among the diagnostics.
#[derive(Clone, Copy, Debug)]
pub struct Stopped;

/// One run over the specs of one module.
pub struct Pipeline<'a> {
    options: &'a Options,
    host: &'a mut dyn Host,
    pub sources: Sources,
    /// The grammar as it was written. It is there after an error too, and empty if none was read
    /// or once code has been generated.
    pub model: Model,
    /// The rules that the model was made of, if the grammar is in a textbook's notation.
    #[cfg(feature = "cli")]
    textbook: Option<crate::textbook::Rules>,
    /// The attributes of an `.ag` file.
    #[cfg(feature = "cli")]
    pub program: Option<crate::attribute_language::Program>,
    pub diagnostics: Diagnostics,
}

impl<'a> Pipeline<'a> {
    pub fn new(options: &'a Options, host: &'a mut dyn Host) -> Self {
        Self {
            options,
            host,
            sources: Sources::default(),
            model: Model::default(),
            #[cfg(feature = "cli")]
            textbook: None,
            #[cfg(feature = "cli")]
            program: None,
            diagnostics: Diagnostics::default(),
        }
    }

    /// Makes what is wanted, as far as the faults of the specs allow.
    pub fn run(&mut self, specs: &Specs, wanted: Wanted) -> Products {
        let mut products = Products::default();
        let module = self.run_passes(specs, wanted, &mut products, &mut |_, _, _| {});
        if let (Ok(()), Ok(module)) = (self.apply_warning_flags(wanted.code), module) {
            products.module = module;
        }
        products
    }

    /// `with_tables` is called before the conflicts are explained, which may take long.
    fn run_passes(
        &mut self,
        specs: &Specs,
        wanted: Wanted,
        products: &mut Products,
        with_tables: &mut dyn FnMut(&mut Self, &Checked, &Tables),
    ) -> Result<Option<Module>, Stopped> {
        let checked = self.check(specs, wanted.code)?;
        self.check_attributes(&checked);
        let wanted = wanted.with_directives(&checked);
        let tables = self.build_tables(&checked, wanted)?;
        with_tables(self, &checked, &tables);
        let conflicts = self.explain_conflicts(&checked, &tables, wanted);
        *products = self.make_reports(&checked, &tables, &conflicts, wanted);
        self.apply_warning_flags(wanted.code)?;
        if !wanted.code {
            return Ok(None);
        }
        // The model of a large grammar takes as much memory as its code will.
        self.model = Model::default();
        Ok(Some(self.emit(&checked, &tables)))
    }

    /// The front end's passes. `generates` says that the user's code has to be Rust.
    pub fn check(&mut self, specs: &Specs, generates: bool) -> Result<Checked, Stopped> {
        let syntax = (specs.grammar.as_ref())
            .map(|path| self.read_grammar(path, specs.lexer.is_some(), generates));
        let mut lexer_model = match &specs.lexer {
            Some(path) => self.read_lexer(path).ok(),
            None => None,
        };
        let grammar = match syntax {
            Some(syntax) => Some(self.lower_grammar(syntax, lexer_model.as_ref(), generates)?),
            None => None,
        };
        #[cfg(feature = "cli")]
        let grammar = grammar
            .map(|it| self.respell(it))
            .map(|it| self.type_tokens(it));
        let mut tokens = self.settle_tokens(grammar.as_ref(), lexer_model.as_ref())?;
        let (mut lexer, guesses) = self.build_lexer(
            lexer_model.as_mut(),
            grammar.as_ref(),
            &mut tokens,
            generates,
        );
        self.stop_at_errors()?;
        if let (Some(lexer), Some(guesses)) = (&mut lexer, &guesses)
            && generates
            && self.options.no_actions
        {
            let note = guesses.install(lexer, &tokens.vocabulary);
            if !lexer.options.is_quiet {
                self.diagnostics.list.push_all(note);
            }
        }
        Ok(Checked {
            #[cfg(feature = "cli")]
            predictions: match &lexer_model {
                Some(it) if !generates && guesses.is_none() => {
                    oxyacc_guess::exact::predict(&it.model, front::items(grammar.as_ref()), &tokens)
                }
                _ => Vec::new(),
            },
            lexer_tokens: lexer_model.map(|it| it.declared),
            #[cfg(feature = "cli")]
            guesses,
            vocabulary: tokens.vocabulary.into_owned(),
            grammar,
            lexer,
        })
    }

    /// Applies `-W` to the diagnostics so far, which can make errors of them.
    pub fn apply_warning_flags(&mut self, generates: bool) -> Result<(), Stopped> {
        (self.options.warnings).apply(&mut self.diagnostics, generates);
        self.stop_at_errors()
    }

    fn stop_at_errors(&self) -> Result<(), Stopped> {
        match self.diagnostics.has_errors() {
            true => Err(Stopped),
            false => Ok(()),
        }
    }

    pub fn progress(&mut self, status: &str) {
        self.host.progress(status);
    }
}

impl Wanted {
    /// `%verbose` asks for a report as `-v` does.
    fn with_directives(mut self, checked: &Checked) -> Self {
        self.report |= matches!(&checked.grammar, Some(it) if it.settings.wants_report);
        self
    }
}
