//! Finds where a grammar's Rust actions set the lexer's start condition.
//!
//! Generated code gets this from the actions themselves. The list is for the warning about a token
//! that was read already, and for `oxyacc run` and `--no-actions`, which run no code of the user's.

use crate::model::{self, Model, Term};
use crate::reporter::Reporter;
use crate::semantics::{Action, ActionId, Call, Piece, SWITCHING_WORDS, Switch};
use crate::{Grammar, Origin, Request, RuleId, resolve};
use oxyacc_syntax::code::{bindings::Bindings, tree::Syntax};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::iter::Gather;

pub fn find(grammar: &mut Grammar, model: &Model, request: &Request<'_>, reporter: &Reporter) {
    if model.conditions.is_empty() {
        return;
    }
    let mut found = Vec::new();
    for action in &model.initial_actions {
        read(action, None, model, reporter, &mut found);
    }
    for id in RuleId::all(grammar.rules.len()) {
        let rule = &grammar.rules[id];
        let owner = grammar.nonterminal(rule.lhs);
        if let Some(source) = &rule.source {
            let mut written = source.inlined.iter().map_vec(|it| it.1);
            written.push(source.rule);
            for &index in &written {
                if let Some(action) = &model.rules[index].action {
                    read(action, Some(id), model, reporter, &mut found);
                }
            }
        } else if let (Origin::MidRuleAction, Some(member)) = (owner.origin, owner.made_by)
            && let Term::MidRuleAction(it) = &model.uses[member].term
        {
            read(&it.action, Some(id), model, reporter, &mut found);
        }
    }
    // For code that is dropped, the lexer's guess does better than a part of the switches would.
    let is_exact = found.iter().all(|it| it.is_certain);
    if found.is_empty()
        || request.no_actions && !is_exact
        || resolve::foreign_code(&model.syntax, true).is_some()
    {
        return;
    }
    if request.no_actions {
        for switch in &found {
            keep(switch, grammar);
        }
    }
    grammar.switches = found;
}

fn read(
    action: &model::Action,
    rule: Option<RuleId>,
    model: &Model,
    reporter: &Reporter,
    found: &mut Vec<Switch>,
) {
    let mut text = String::new();
    for (at, piece) in action.texts.iter().enumerate() {
        text += piece;
        if let Some(reference) = action.references.get(at) {
            text += &"_".repeat((reference.place.end - reference.place.start) as usize);
        }
    }
    if !SWITCHING_WORDS.iter().any(|&word| text.contains(word)) {
        return;
    }
    let code = Syntax::new(&text);
    let bindings = Bindings::new(&code);
    let is_own = |at: usize| bindings.has(code.text(at), at) || declares(model, code.text(at));
    let place = |at: usize| {
        let (start, token) = (action.place.start as usize, code.tokens[at]);
        Place::new(action.place.file, start + token.start..start + token.end())
    };
    for at in code.all() {
        let is_word = |&&word: &&&str| word == code.text(at) && code.is_free_name(at);
        let Some(&word) = SWITCHING_WORDS.iter().find(is_word) else {
            continue;
        };
        let name_at = at + 1 + usize::from(code.text(at + 1) == "(");
        let (name, is_pop) = (code.text(name_at), word == "yy_pop_state");
        let is_alone = matches!(code.text(name_at + 1), ")" | ";" | "}" | "");
        let condition = model.conditions.iter().position(|it| it == name);
        let condition = condition.or((name == "0").then_some(0));
        if is_own(at) || name_at == at + 1 && condition.is_none() {
            continue;
        }
        let is_constant = is_alone && name.starts_with(char::is_uppercase);
        if is_constant && condition.is_none() && !is_own(name_at) && !declares(model, "*") {
            let message = format!("`{name}` is no start condition of the lexer");
            let error = Diagnostic::error(place(name_at), message);
            let known = reporter.candidates(&model.conditions);
            reporter.refuse_code(reporter.suggest(error, name, &known));
        }
        let is_reached = code.parent(at).is_none()
            && code.starts_statement(at)
            && code.mentions("return").all(|other| other > at);
        found.push(Switch {
            rule,
            word,
            condition: if is_pop { None } else { condition },
            is_certain: is_reached && (is_pop || is_alone && condition.is_some()),
            place: place(at),
        });
    }
}

/// Whether a parameter or one of the grammar's items has this name. A glob import has `*`.
fn declares(model: &Model, name: &str) -> bool {
    let has_it = |code: Syntax<'_>| code.item_names().iter().any(|&at| code.text(at) == name);
    model.params.iter().any(|it| it.name == name)
        || (model.code().iter()).any(|it| it.text.contains(name) && has_it(Syntax::new(&it.text)))
}

/// Gives a grammar whose code is dropped an action that makes this switch.
fn keep(switch: &Switch, grammar: &mut Grammar) {
    let text = match switch.condition {
        Some(condition) => format!("{}({condition});", switch.word),
        None => format!("{}();", switch.word),
    };
    let (action, mut code) = (ActionId::new(grammar.actions.len()), Action::default());
    code.pieces.push(Piece::Text(text));
    code.place = switch.place;
    grammar.actions.push(code);
    match switch.rule {
        None => grammar.initial_actions.push(action),
        Some(rule) => grammar.rules[rule].semantics.calls.push(Call {
            action,
            arguments: Vec::new(),
            covers: 0..0,
        }),
    }
}
