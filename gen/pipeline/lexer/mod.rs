//! The lexer's passes after its model, once the tokens are known.

#[cfg(all(test, feature = "cli"))]
mod tests;

use crate::guess::{self, Guesses};
use oxyacc_lexer::model::Model;
use oxyacc_lexer::{Lexer, Patterns, Tokens, build, link};
use oxyacc_syntax::diagnostic::Diagnostics;
use oxyacc_syntax::source::Code;
use oxyacc_syntax::util::iter::PushAll;

/// The only code that is guessed at is code that is dropped, or C, which is never generated from.
pub fn check(
    model: &mut Model,
    grammar_items: &[Code],
    tokens: &mut Tokens<'_>,
    drops_code: bool,
    diagnostics: &mut Diagnostics,
) -> Option<Lexer> {
    let mut found = Diagnostics::default();
    let (guesses, returns) = match drops_code || model.sign_of_c.is_some() {
        true => guess::read(model, drops_code, tokens),
        false => (
            Guesses::default(),
            link(model, grammar_items, tokens, &mut found),
        ),
    };
    match drops_code {
        true => found
            .list
            .push_all(guesses.note(model).filter(|_| !model.is_faulty)),
        false => found.list.extend_from_slice(&model.unsupported_code),
    }
    let mut patterns = Patterns::new(model, &tokens.vocabulary, &mut found);
    let effects = drops_code.then(|| guesses.replace_code(&mut patterns));
    let lexer = build(&patterns, returns, effects, tokens, &mut found);
    model.pass_on(found, diagnostics);
    lexer
}
