//! The lexer's passes after its model, once the tokens are known.

#[cfg(test)]
mod tests;

use oxyacc_guess::{Guesses, Setting};
use oxyacc_lexer::model::Model;
use oxyacc_lexer::{Lexer, Patterns, Tokens, build, link};
use oxyacc_syntax::diagnostic::Diagnostics;
use oxyacc_syntax::util::iter::Gather;

/// The only code that is guessed at is code that is dropped, or C, which is never generated from.
pub fn check(
    model: &mut Model,
    setting: Setting<'_>,
    tokens: &mut Tokens<'_>,
    diagnostics: &mut Diagnostics,
) -> (Option<Lexer>, Option<Guesses>) {
    let (mut found, drops_code) = (Diagnostics::default(), setting.drops_code);
    let (mut guesses, returns) = if drops_code || model.sign_of_c.is_some() {
        let (guesses, returns) = oxyacc_guess::read(model, setting, tokens);
        (Some(guesses), returns)
    } else {
        let items = super::front::items(setting.grammar);
        (None, link(model, items, tokens, &mut found))
    };
    if !drops_code {
        found.list.append(&mut model.unsupported_code);
    }
    let mut patterns = Patterns::new(model, &tokens.vocabulary, &mut found);
    patterns.mark_contextual(&returns, &tokens.vocabulary);
    let effects = match &guesses {
        Some(all) if drops_code => Some(all.actions.iter().map_vec(|it| it.effect.clone())),
        _ => None,
    };
    let mut lexer = build(&patterns, returns, effects, tokens, &mut found);
    if let (Some(lexer), Some(guesses)) = (&mut lexer, &mut guesses) {
        lexer.skips_unmatched =
            model.sign_of_c.is_some() && model.options.echoes_unmatched.is_none();
        guesses.finish(&tokens.vocabulary.tokens);
    }
    model.pass_on(found, diagnostics);
    (lexer, guesses)
}
