//! What only the command needs of the guesses: the choice of a start token, and the machine's view.

use super::Guesses;
use super::machine::Program;
use oxyacc_lexer::Tokens;
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use oxyacc_syntax::vocabulary::SymbolId;

impl Guesses {
    /// `--start-token`.
    pub fn choose_start(&mut self, name: &str, tokens: &Tokens<'_>) -> Result<(), Diagnostic> {
        let wanted = (tokens.named(name)).filter(|it| self.start_tokens.contains(it));
        let message = match self.start_names(&tokens.vocabulary) {
            names if names.is_empty() => format!("`{name}` is no start token: the lexer has none"),
            names => format!("`{name}` is no start token; the lexer has: {names}"),
        };
        self.start_tokens = vec![wanted.ok_or(Diagnostic::new(Severity::Error, message))?];
        Ok(())
    }

    pub fn program(&self, start: SymbolId) -> Program<'_> {
        Program {
            nodes: &self.nodes,
            strings: &self.strings,
            variables: &self.variables,
            words: &self.words,
            tokens: &self.tokens,
            start: start.index(),
        }
    }
}
