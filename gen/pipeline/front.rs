//! The front end: from text to a checked grammar and a DFA.

use super::{Checked, Pipeline, Specs};
use oxyacc_grammar::{self as grammar, Grammar};
use oxyacc_lexer::{self as lexer, Lexer};
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics, Severity};
use oxyacc_syntax::source::{self, FileId};
use oxyacc_syntax::spec::{lex, yacc};
use oxyacc_syntax::vocabulary::{LexerTokens, Vocabulary};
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
        let tokens = lexer_spec.as_ref().map(lex::Spec::tokens);

        let mut grammar =
            grammar_spec.and_then(|spec| self.check_grammar(&spec, tokens.as_ref(), generates));
        if specs.grammar.is_some() && grammar.is_none() {
            self.find_faults_of_patterns(&lexer_spec?);
            return None;
        }
        let mut vocabulary = match &grammar {
            Some(grammar) => grammar.vocabulary.clone(),
            None => {
                grammar::vocabulary_of(&tokens?, self.options.no_actions, &mut self.diagnostics)
            }
        };
        let lexer = match specs.lexer {
            Some(_) => Some(self.check_lexer(&lexer_spec?, &mut vocabulary, grammar.is_some())?),
            None => None,
        };
        if let (Some(grammar), Some(lexer)) = (&mut grammar, &lexer) {
            grammar.vocabulary = vocabulary.clone();
            oxyacc_report::unreturned::warn(lexer, grammar, &mut self.diagnostics);
        }
        (!self.diagnostics.has_errors()).then_some(Checked {
            vocabulary,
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

    fn read_lexer(&mut self, path: &Path) -> Option<lex::Spec> {
        let file = self.open(path)?;
        let switches = &self.options.lexer_switches;
        Some(lex::read(
            file,
            &self.sources,
            switches,
            &mut self.diagnostics,
        ))
    }

    fn check_grammar(
        &mut self,
        spec: &yacc::Spec,
        tokens: Option<&LexerTokens>,
        generates: bool,
    ) -> Option<Grammar> {
        let request = grammar::Request {
            defines: &self.options.defines,
            no_actions: self.options.no_actions,
            generates,
            keeps_useless: false,
        };
        grammar::check(spec, &request, tokens, &mut self.diagnostics)
    }

    fn check_lexer(
        &mut self,
        spec: &lex::Spec,
        vocabulary: &mut Vocabulary,
        has_grammar: bool,
    ) -> Option<Lexer> {
        self.progress("building the lexer's DFA");
        let no_actions = self.options.no_actions;
        let (request, found) = (lexer::Request { no_actions }, &mut self.diagnostics);
        lexer::check(
            spec,
            &request,
            vocabulary,
            has_grammar,
            &self.sources,
            found,
        )
    }

    /// With a faulty grammar the tokens are unknown, but the lexer's other faults can be reported.
    fn find_faults_of_patterns(&mut self, spec: &lex::Spec) {
        let request = lexer::Request { no_actions: true };
        let mut found = Diagnostics::default();
        let mut vocabulary = grammar::vocabulary_of(&LexerTokens::default(), true, &mut found);
        lexer::check(
            spec,
            &request,
            &mut vocabulary,
            false,
            &self.sources,
            &mut found,
        );
        found.list.retain(|one| one.severity == Severity::Error);
        self.diagnostics.list.append(&mut found.list);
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
