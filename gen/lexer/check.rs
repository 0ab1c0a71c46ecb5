//! The last pass: from the model and its lowered patterns to the checked [`Lexer`].

use crate::automata::{Pattern, Patterns};
use crate::model::Model;
use crate::{Action, Body, Effect, Lexer, Outcome, Rerun, Returns, Rule, Tokens};
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics};

/// With `effects`, one for each action, those take the place of all the user's code.
pub fn build(
    patterns: &Patterns<'_>,
    mut returns: Returns,
    effects: Option<Vec<Effect>>,
    tokens: &mut Tokens<'_>,
    diagnostics: &mut Diagnostics,
) -> Option<Lexer> {
    if patterns.model.is_faulty || diagnostics.has_errors() {
        return None;
    }
    let drops_code = effects.is_some();
    let mut lexer = without_rules(patterns.model, effects);
    for pattern in &patterns.rules {
        if let Some(token) = pattern.keyword {
            let effect = Effect {
                switches: Vec::new(),
                outcome: Outcome::Token(token),
            };
            lexer.actions.push(Action {
                body: Body::Effect(effect),
                place: pattern.place,
            });
            returns.usual_tokens.push(Some(token));
            returns.returns_text.push(false);
        }
    }
    lexer.options.rejects = returns.says_reject || patterns.rules.iter().any(has_empty_head);
    if let Err(error) = add_rules(&mut lexer, patterns, &returns, diagnostics) {
        diagnostics.push(error);
        return None;
    }
    returns.declare_literals(&lexer, drops_code, tokens);
    lexer.returned = returns.all(&lexer, &tokens.vocabulary);
    lexer.usual_tokens = std::mem::take(&mut returns.usual_tokens);
    crate::contextual::complete(&mut lexer, &returns, &tokens.vocabulary, diagnostics);
    Some(lexer)
}

fn without_rules(model: &Model, mut effects: Option<Vec<Effect>>) -> Lexer {
    let mut lexer = Lexer::default();
    (lexer.options, lexer.conditions) = (model.options.clone(), model.conditions.clone());
    if effects.is_some() {
        (lexer.options.yywrap, lexer.options.extra_type) = (Some(false), None);
    } else {
        lexer.items = model.items.clone();
        lexer.entry_code = model.entry_code.clone();
        lexer.user_action = model.user_action.clone();
    }
    for code in &model.actions {
        let body = match &mut effects {
            Some(effects) => Body::Effect(std::mem::take(&mut effects[lexer.actions.len()])),
            None => Body::Code(code.clone()),
        };
        let place = code.place;
        lexer.actions.push(Action { body, place });
    }
    lexer
}

fn add_rules(
    lexer: &mut Lexer,
    patterns: &Patterns<'_>,
    returns: &Returns,
    diagnostics: &mut Diagnostics,
) -> Result<(), Diagnostic> {
    let rejects = lexer.options.rejects;
    (lexer.dfa, lexer.statistics) = patterns.dfa(rejects, returns.says_reject, diagnostics)?;
    let mut spent = 0;
    for pattern in &patterns.rules {
        let trailing = pattern.trailing(patterns.model.options.limits, &mut spent)?;
        // An empty match is counted each time that it is made.
        let may_rerun = patterns.model.user_action.is_none() && !has_empty_head(pattern);
        lexer.rules.push(Rule {
            rerun: match returns.gives.get(pattern.action.index()) {
                Some(gives) if may_rerun => gives.rerun,
                _ => Rerun::Once,
            },
            action: pattern.action,
            can_be_empty: has_empty_head(pattern),
            contextual: pattern.contextual,
            trailing,
            place: pattern.place,
        });
    }
    Ok(())
}

fn has_empty_head(pattern: &Pattern) -> bool {
    pattern.tail.is_some() && pattern.head.properties().minimum_len() == Some(0)
}
