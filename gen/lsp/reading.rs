//! The models of a module at one version of its files, from which requests are answered.
//!
//! Reading builds no automaton, so the thread that answers can do it. What only requests need is
//! left until the first of them.

use super::files::{Files, Places};
use super::names::Names;
use super::project::Module;
use crate::pipeline::Pipeline;
use oxyacc_grammar::Grammar;
use oxyacc_grammar::model::Model;
use oxyacc_grammar::shape::Shape;
use oxyacc_lexer::Tokens;
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::{FileId, Place, Sources};
use oxyacc_syntax::spec::{lex, yacc::syntax::Token};
use std::{borrow::Cow, sync::Arc};

#[derive(Default)]
pub struct Reading {
    pub sources: Sources,
    pub places: Places,
    /// That of a lexer alone has only its tokens.
    pub model: Model,
    /// That of a typed tree, if the grammar has no errors.
    pub shape: Option<Arc<Shape>>,
    /// Empty if there is no lexer.
    pub lexer: oxyacc_lexer::model::Model,
    pub lexer_syntax: Option<lex::Spec>,
    /// Those that need no automaton.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether the code is C or the like.
    pub is_foreign: bool,
    /// The rules as they are written, also if they have errors. They come with the names.
    pub bnf: Option<Grammar>,
    pub names: Names,
}

impl Reading {
    pub fn new(module: &Module, files: &Files) -> Self {
        let mut host = files.clone();
        let mut pipeline = Pipeline::new(&module.options, &mut host);
        let (shape, lexer) = pipeline.read_models(&module.specs);
        let (lexer_syntax, lexer) = lexer.unzip();
        let lexer = lexer.unwrap_or_default();
        Self {
            places: Places::new(&pipeline.sources, files),
            is_foreign: lexer.sign_of_c.is_some() || pipeline.model.has_foreign_code(),
            sources: pipeline.sources,
            model: pipeline.model,
            shape,
            lexer,
            lexer_syntax,
            diagnostics: pipeline.diagnostics.list,
            ..Self::default()
        }
    }

    pub fn with_names(&mut self) -> &Self {
        if self.names.occurrences.is_empty() {
            self.bnf = self.model.lower_as_written();
            if let Some(bnf) = &self.bnf {
                let tokens = &mut Tokens::new(Cow::Borrowed(&bnf.vocabulary));
                oxyacc_lexer::link(&mut self.lexer, &bnf.items, tokens, &mut Default::default());
            }
            self.names = Names::new(self);
        }
        self
    }

    pub fn is_lexer(&self, file: FileId) -> bool {
        self.lexer_syntax.as_ref().is_some_and(|it| it.file == file)
    }

    /// Those of the grammar, and of the files that it includes.
    pub fn tokens(&self) -> impl Iterator<Item = &Token> {
        self.model.syntax.files.iter().flat_map(|it| &it.tokens)
    }

    /// The place of a token's name, without its `api.token.prefix`.
    pub fn without_prefix(&self, mut place: Place) -> Place {
        let prefix = &self.model.settings.token_prefix;
        if self.sources.text(place).starts_with(prefix) {
            place.start += prefix.len() as u32;
        }
        place
    }
}
