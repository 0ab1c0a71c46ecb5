//! Works out what a lexer's actions do without running them, for `oxyacc run` and `--no-actions`.
//!
//! This is the only place that guesses. It is outside the crates that build and emit a lexer, so
//! that code generated from Rust actions cannot depend on a guess.
//!
//! `paths` follows the paths through an action. For Rust under `run`, `exact` accepts them only if
//! they account for everything in the action. For C, and for code that is dropped, `likeliest` goes
//! by names and customs, and picks one path. It knows nothing of headers, of tables of keywords or
//! of what the parser expects.

mod c_code;
#[cfg(feature = "cli")]
pub mod exact;
mod imitation;
mod likeliest;
mod operands;
mod paths;

use c_code::Definitions;
use likeliest::{Behaviour, Guess};
use oxyacc_lexer::model::Model;
use oxyacc_lexer::{ConditionId, Outcome, Returns, Tokens};
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use oxyacc_syntax::spec::lex::action::code_tokens;
use oxyacc_syntax::util::hash::{Map, Set};
use oxyacc_syntax::vocabulary::SymbolId;

/// One for each action.
#[derive(Default)]
pub struct Guesses(Vec<Guess>);

/// What all actions of a lexer share.
struct Guesser<'a, 'v> {
    model: &'a Model,
    is_c: bool,
    drops_code: bool,
    definitions: &'a Definitions<'a>,
    conditions: Map<&'a str, ConditionId>,
    /// The words in the code around the actions, which may be the user's own names.
    outer_words: Set<String>,
    tokens: &'a mut Tokens<'v>,
    returns: Returns,
}

/// Reads code that is C, or that is to be dropped. With no grammar, it adds the tokens that are returned.
pub fn read(model: &Model, drops_code: bool, tokens: &mut Tokens<'_>) -> (Guesses, Returns) {
    let is_c = model.sign_of_c.is_some();
    let outer_code = || model.items.iter().chain(model.hooks());
    let words = outer_code().flat_map(|code| code_tokens(&code.text, model.dialect));
    let params = tokens
        .vocabulary
        .params
        .iter()
        .map(|param| param.name.clone());
    let conditions = model.conditions.iter().map(|it| it.name.as_str());
    let mut guesser = Guesser {
        model,
        is_c,
        drops_code,
        definitions: &Definitions::read(outer_code().filter(|_| is_c)),
        conditions: conditions
            .zip(ConditionId::all(model.conditions.len()))
            .collect(),
        outer_words: words.map(|it| it.text.to_owned()).chain(params).collect(),
        tokens,
        returns: Returns {
            says_reject: model.options.rejects,
            ..Returns::default()
        },
    };
    let mut guesses: Vec<Guess> = model
        .actions
        .iter()
        .map(|code| guesser.guess(code))
        .collect();
    for code in model.hooks() {
        let hook = guesser.guess(code);
        // Code that runs before the actions may overrule any of them.
        if !drops_code && (!hook.is_certain || hook.likeliest != Behaviour::default()) {
            guesses.iter_mut().for_each(|it| it.is_certain = false);
        }
    }
    let outer_words = guesser.outer_words.iter().filter(|_| is_c);
    let mentioned: Vec<_> = outer_words
        .filter_map(|word| guesser.with_prefix(word))
        .collect();
    let mut returns = guesser.returns;
    returns.named.extend(mentioned);
    for guess in &guesses {
        returns.returns_text.push(guess.returns_text);
        returns
            .usual_tokens
            .push(match guess.likeliest.effect.outcome {
                Outcome::Token(token) if drops_code || guess.is_whole() => Some(token),
                _ => None,
            });
    }
    (Guesses(guesses), returns)
}

/// What `oxyacc run` does in place of each action's code, where that can be told.
#[cfg(feature = "cli")]
pub fn predict(
    model: &Model,
    grammar_items: &[oxyacc_syntax::source::Code],
    tokens: &mut Tokens<'_>,
) -> Vec<Option<exact::Prediction>> {
    if model.sign_of_c.is_none() {
        return exact::predict(model, grammar_items, tokens);
    }
    let predict = |it: &Guess| it.is_whole().then(|| it.likeliest.effect.clone().into());
    read(model, false, tokens).0.0.iter().map(predict).collect()
}

impl Guesses {
    /// Tells how many of the effects are uncertain.
    pub fn note(&self, model: &Model) -> Option<Diagnostic> {
        let mut guessed: Vec<_> = (model.rules.iter())
            .filter(|rule| !self.0[rule.action].is_certain)
            .collect();
        guessed.dedup_by_key(|rule| rule.action);
        let subject = match guessed.len() {
            0 => return None,
            1 => "1 action depends".to_owned(),
            count => format!("{count} actions depend"),
        };
        let message = format!(
            "{subject} on code that is dropped, so the recognizer takes the likeliest outcome"
        );
        let mut note = Diagnostic::new(Severity::Note, message);
        for rule in guessed.iter().take(3) {
            let likeliest = &self.0[rule.action].likeliest;
            let label = match likeliest.effect.outcome {
                _ if likeliest.rejects => "passes to the next rule",
                Outcome::Skip => "goes on scanning",
                Outcome::Token(SymbolId::END) => "ends the input",
                Outcome::Token(SymbolId::UNDEFINED) => "is a lexical error",
                Outcome::Token(_) | Outcome::Literal => "always gives one token",
            };
            note = note.label(rule.place, label);
        }
        Some(note)
    }
}
