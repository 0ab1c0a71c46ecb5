//! The passes from the text of the specs to a grammar in BNF and a DFA.
//!
//! A module may lack its grammar or its lexer, and a pass does nothing for a part that is not there.

use super::{Pipeline, Stopped};
use oxyacc_grammar::{self as grammar, Grammar};
use oxyacc_guess::{Guesses, Setting};
use oxyacc_lexer::model::Model;
use oxyacc_lexer::{Lexer, Patterns, Tokens};
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Diagnostics, Severity};
use oxyacc_syntax::source::{self, Code, FileId};
use oxyacc_syntax::spec::{lex, yacc};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::vocabulary::{LexerTokens, Vocabulary};
use std::borrow::Cow;
use std::path::{Component, Path, PathBuf};

pub(super) struct LexerModel {
    pub model: Model,
    /// What the lexer declares for the grammar.
    pub declared: LexerTokens,
}

impl Pipeline<'_> {
    pub(super) fn open(&mut self, path: &Path) -> Result<FileId, Stopped> {
        let name = path.to_string_lossy();
        let (sources, found) = (&mut self.sources, &mut self.diagnostics);
        match &self.host.read(path) {
            Ok(bytes) => source::decode(&name, bytes, sources, found).ok_or(Stopped),
            Err(reason) => {
                let message = format!("cannot read `{name}`: {reason}");
                found.push(Diagnostic::new(Severity::Error, message));
                Err(Stopped)
            }
        }
    }

    #[cfg_attr(not(feature = "cli"), expect(unused_variables))]
    pub(super) fn read_grammar(
        &mut self,
        path: &Path,
        has_lexer: bool,
        generates: bool,
    ) -> Result<yacc::Spec, Stopped> {
        if super::specs::is_textbook(path) {
            #[cfg(feature = "cli")]
            if !generates {
                return match path
                    .extension()
                    .is_some_and(|it| it.eq_ignore_ascii_case("ag"))
                {
                    true => self.read_attribute_language(path, has_lexer),
                    false => self.read_textbook(path, has_lexer),
                };
            }
            let (from, to) = (path.display(), path.with_extension("y"));
            let message = format!(
                "Rust is generated from a `.y` grammar, and `{from}` is in a textbook's notation"
            );
            let note = format!("`oxyacc transform {from} -o {}` writes one", to.display());
            (self.diagnostics).push(Diagnostic::new(Severity::Error, message).note(note));
            return Err(Stopped);
        }
        let file = self.open(path)?;
        let mut load = |includer: &str, included: &str| {
            let path = tidy(&Path::new(includer).with_file_name(included));
            Ok((path.to_string_lossy().into_owned(), self.host.read(&path)?))
        };
        let (sources, found) = (&mut self.sources, &mut self.diagnostics);
        Ok(yacc::read(file, sources, &mut load, found))
    }

    pub(super) fn read_lexer(&mut self, path: &Path) -> Result<LexerModel, Stopped> {
        let spec = lex::read(self.open(path)?, &self.sources);
        let switches = &self.options.lexer_switches;
        let model = Model::new(&spec, &self.sources, switches, &mut self.diagnostics);
        let mut declared = spec.tokens(&self.sources);
        declared.conditions = model.conditions.iter().map_vec(|it| it.name.clone());
        Ok(LexerModel { model, declared })
    }

    pub(super) fn lower_grammar(
        &mut self,
        syntax: Result<yacc::Spec, Stopped>,
        lexer: Option<&LexerModel>,
        generates: bool,
    ) -> Result<Grammar, Stopped> {
        let request = grammar::Request {
            defines: &self.options.defines,
            no_actions: self.options.no_actions,
            generates,
            keeps_useless: false,
        };
        if let Ok(syntax) = syntax {
            let (declared, found) = (lexer.map(|it| &it.declared), &mut self.diagnostics);
            let grammar;
            (self.model, grammar) = grammar::check(syntax, &request, declared, found);
            if let Some(grammar) = grammar {
                if generates && lexer.is_none() {
                    warn_of_idle_layout(&grammar, found);
                }
                return Ok(grammar);
            }
        }
        if let Some(LexerModel { model, .. }) = lexer {
            // The tokens are unknown, but the faults of patterns do not depend on them.
            let mut found = Diagnostics::default();
            Patterns::new(model, &Vocabulary::default(), &mut found);
            model.pass_on(found, &mut self.diagnostics);
        }
        Err(Stopped)
    }

    /// The tokens are the grammar's, or else those that the lexer declares.
    pub(super) fn settle_tokens<'g>(
        &mut self,
        grammar: Option<&'g Grammar>,
        lexer: Option<&LexerModel>,
    ) -> Result<Tokens<'g>, Stopped> {
        if let Some(grammar) = grammar {
            return Ok(Tokens::new(Cow::Borrowed(&grammar.vocabulary)));
        }
        let (declared, no_actions) = (&lexer.ok_or(Stopped)?.declared, self.options.no_actions);
        let vocabulary = grammar::vocabulary_of(declared, no_actions, &mut self.diagnostics);
        Ok(Tokens::new(Cow::Owned(vocabulary)))
    }

    pub(super) fn build_lexer(
        &mut self,
        lexer: Option<&mut LexerModel>,
        grammar: Option<&Grammar>,
        tokens: &mut Tokens<'_>,
        generates: bool,
    ) -> (Option<Lexer>, Option<Guesses>) {
        let Some(LexerModel { model, .. }) = lexer else {
            return (None, None);
        };
        self.progress("building the lexer's DFA");
        let setting = Setting {
            grammar,
            // The grammar is read first. Switches that are known need no guess.
            grammar_text: match grammar {
                Some(it) if it.switches.is_empty() => &self.sources.files[0].text,
                _ => "",
            },
            drops_code: self.options.no_actions,
        };
        let earlier = self.diagnostics.list.len();
        let (lexer, guesses) = super::lexer::check(model, setting, tokens, &mut self.diagnostics);
        // `check` and `run` take code in any language. If nothing says that this is not Rust, they
        // should not be silent about what generation will refuse, such as a misspelt token.
        let is_for_rust = matches!(grammar, Some(it) if !it.settings.is_textbook);
        if !generates && is_for_rust && model.sign_of_c.is_none() && !model.options.is_quiet {
            for it in &mut self.diagnostics.list[earlier..] {
                if it.severity == Severity::GenerationError {
                    it.severity = Severity::Warning(Category::Other);
                }
            }
        }
        if let (Some(lexer), Some(grammar)) = (&lexer, grammar) {
            oxyacc_report::unreturned::warn(lexer, grammar, &mut self.diagnostics);
        }
        #[cfg(feature = "cli")]
        let guesses = self.choose_start_token(guesses, tokens);
        (lexer, guesses)
    }

    #[cfg(feature = "cli")]
    fn choose_start_token(
        &mut self,
        mut guesses: Option<Guesses>,
        tokens: &Tokens<'_>,
    ) -> Option<Guesses> {
        if let Some(name) = &self.options.start_token {
            let mut none = Guesses::default();
            let chosen = guesses
                .as_mut()
                .unwrap_or(&mut none)
                .choose_start(name, tokens);
            self.diagnostics.list.extend(chosen.err());
        }
        guesses
    }

    /// For `oxyacc transform`: the grammar with its useless rules left in and its code left out.
    #[cfg(feature = "cli")]
    pub fn grammar_as_written(&mut self, path: &Path) -> Result<Grammar, Stopped> {
        let spec = self.read_grammar(path, false, false)?;
        let request = grammar::Request {
            defines: &self.options.defines,
            no_actions: true,
            keeps_useless: true,
            generates: false,
        };
        // What a step may be about to repair is not worth a warning.
        let mut found = Diagnostics::default();
        let (model, grammar) = grammar::check(spec, &request, None, &mut found);
        found.list.retain(|it| it.severity == Severity::Error);
        self.diagnostics.list.append(&mut found.list);
        self.model = model;
        Ok(self.respell(grammar.ok_or(Stopped)?))
    }
}

fn warn_of_idle_layout(grammar: &Grammar, found: &mut Diagnostics) {
    if let Some(token) = (grammar.vocabulary.tokens.iter()).find(|it| it.layout_role.is_some()) {
        let message = "`%indent` only declares its tokens, since there is no lexer";
        let warning = Diagnostic::warning(Category::Other, token.place, message);
        found.push(warning.note("give the `.l` file along with the grammar"));
    }
}

/// The grammar's items, which the lexer's actions can name.
pub(super) fn items(grammar: Option<&Grammar>) -> &[Code] {
    grammar.map_or(&[], |it| &it.items)
}

/// Without `.` and `folder/..`, so that a file included by two routes has one name.
pub fn tidy(path: &Path) -> PathBuf {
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
