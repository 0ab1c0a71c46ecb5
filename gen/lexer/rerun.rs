//! Tells which actions may run again, when recovery has their text scanned for another stack.
//!
//! That takes a proof that the action has no effect but on the scanner, so it is allowed only a few
//! words. Any other action runs once, and what it gave is kept.

use crate::Tokens;
use crate::actions::{Piece, Scope};
use oxyacc_syntax::code::Kind;
use oxyacc_syntax::util::text::is_among;

const LEX_WORDS: &str = "yyexpects yyless yytext yyleng BEGIN yy_push_state YYEOF";

/// The variants are named as those of the runtime's `Dependence`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Rerun {
    #[default]
    Once,
    Pure,
    /// It is pure, and calls `yyexpects`.
    Asks,
}

impl Rerun {
    pub(crate) fn of(piece: &Piece<'_>, scope: &Scope<'_>, tokens: &Tokens<'_>) -> Self {
        let code = &piece.code;
        for at in code.all() {
            let (word, before) = (code.text(at), code.previous(at));
            let is_harmless = match word {
                "if" | "else" | "return" => true,
                "!" => before == "if" || !code.is_word(at.wrapping_sub(1)),
                "to_string" | "to_owned" => before == ".",
                _ if code.tokens[at].kind == Kind::Punctuation => "{}()[];.&|".contains(word),
                _ if !code.is_word(at) => true,
                _ if scope.is_variable(piece, at) || before == "." => false,
                _ if before == "return" && tokens.named(word).is_some() => true,
                _ if is_among(LEX_WORDS, word) => !scope.is_item(piece, word),
                // A name that is not called does nothing.
                _ => before == "(" && code.text(at + 1) == ")",
            };
            if !is_harmless {
                return Self::Once;
            }
        }
        match code.mentions("yyexpects").next() {
            Some(_) => Self::Asks,
            None => Self::Pure,
        }
    }
}
