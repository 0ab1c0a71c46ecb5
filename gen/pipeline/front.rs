//! The front end: from text to a checked grammar and a DFA.

use super::{Checked, Pipeline, Specs};
use oxyacc_grammar::{self as grammar, Grammar};
use oxyacc_lexer::model::Model;
use oxyacc_lexer::{Patterns, Tokens};
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics, Severity};
use oxyacc_syntax::source::{self, FileId};
use oxyacc_syntax::spec::{lex, yacc};
use oxyacc_syntax::vocabulary::{LexerTokens, Vocabulary};
use std::borrow::Cow;
use std::path::{Component, Path, PathBuf};

impl Pipeline<'_> {
    /// For a command that generates no code.
    pub fn check(&mut self, specs: &Specs) -> Option<Checked> {
        self.front_end(specs, false)
    }

    pub(super) fn front_end(&mut self, specs: &Specs, generates: bool) -> Option<Checked> {
        let grammar_spec = (specs.grammar.as_deref()).map(|path| self.read_grammar(path));
        let lexer_spec = specs.lexer.as_deref().map(|path| self.read_lexer(path));
        let (grammar_spec, lexer_spec) = (grammar_spec.flatten(), lexer_spec.flatten());
        let (declared, mut model) = lexer_spec.unzip();
        let grammar =
            grammar_spec.and_then(|spec| self.check_grammar(spec, declared.as_ref(), generates));
        if specs.grammar.is_some() && grammar.is_none() {
            // The tokens are unknown, but the faults of patterns do not depend on them.
            let (model, mut found) = (model?, Diagnostics::default());
            Patterns::new(&model, &Vocabulary::default(), &mut found);
            model.pass_on(found, &mut self.diagnostics);
            return None;
        }
        let no_actions = self.options.no_actions;
        let mut tokens = Tokens::new(match &grammar {
            Some(grammar) => Cow::Borrowed(&grammar.vocabulary),
            None => Cow::Owned(grammar::vocabulary_of(
                &declared?,
                no_actions,
                &mut self.diagnostics,
            )),
        });
        let items = grammar.as_ref().map_or(&[][..], |it| &it.items);
        let lexer = model.as_mut().and_then(|model| {
            self.progress("building the lexer's DFA");
            super::lexer::check(model, items, &mut tokens, no_actions, &mut self.diagnostics)
        });
        if let Some((grammar, lexer)) = grammar.as_ref().zip(lexer.as_ref()) {
            oxyacc_report::unreturned::warn(lexer, grammar, &mut self.diagnostics);
        }
        if self.diagnostics.has_errors() {
            return None;
        }
        Some(Checked {
            #[cfg(feature = "cli")]
            predictions: (model.filter(|_| !generates && !no_actions))
                .map_or_else(Vec::new, |model| {
                    crate::guess::predict(&model, items, &mut tokens)
                }),
            vocabulary: tokens.vocabulary.into_owned(),
            grammar,
            lexer,
        })
    }

    fn open(&mut self, path: &Path) -> Option<FileId> {
        let name = path.to_string_lossy();
        match self.host.read(path) {
            Ok(bytes) => source::decode(&name, &bytes, &mut self.sources, &mut self.diagnostics),
            Err(reason) => {
                let message = format!("cannot read `{name}`: {reason}");
                (self.diagnostics).push(Diagnostic::new(Severity::Error, message));
                None
            }
        }
    }

    pub(super) fn read_grammar(&mut self, path: &Path) -> Option<yacc::Spec> {
        let file = self.open(path)?;
        let mut load = |includer: &str, included: &str| {
            let path = tidy(&Path::new(includer).with_file_name(included));
            Ok((path.to_string_lossy().into_owned(), self.host.read(&path)?))
        };
        Some(yacc::read(
            file,
            &mut self.sources,
            &mut load,
            &mut self.diagnostics,
        ))
    }

    /// What the lexer declares for the grammar, and its model.
    fn read_lexer(&mut self, path: &Path) -> Option<(LexerTokens, Model)> {
        let spec = lex::read(self.open(path)?, &self.sources);
        let switches = &self.options.lexer_switches;
        let model = Model::new(&spec, &self.sources, switches, &mut self.diagnostics);
        Some((spec.tokens(&self.sources), model))
    }

    fn check_grammar(
        &mut self,
        spec: yacc::Spec,
        tokens: Option<&LexerTokens>,
        generates: bool,
    ) -> Option<Grammar> {
        let request = grammar::Request {
            defines: &self.options.defines,
            no_actions: self.options.no_actions,
            generates,
            keeps_useless: false,
        };
        let (model, grammar) = grammar::check(spec, &request, tokens, &mut self.diagnostics);
        self.model = Some(model);
        grammar
    }
}

/// Without `.` and `folder/..`, so that a file included by two routes has one name.
fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if tidied.file_name().is_some() => drop(tidied.pop()),
            _ => tidied.push(part),
        }
    }
    tidied
}
