//! From syntax to the [`Model`].
//!
//! Declarations hold wherever they stand, so all of them are read before any rule. Each step
//! reports what it cannot resolve and goes on without it.

mod actions;
mod declarations;
mod defines;
mod equations;
mod foreign;
mod glr;
mod habits;
mod layout;
mod lexer_tokens;
mod prec;
mod rules;
pub mod standard;
mod symbols;
mod tags;

use crate::Request;
use crate::model::{Class, Model, Rule};
use crate::reporter::Reporter;
#[cfg(any(test, feature = "tools"))]
pub use defines::HONOURED;
pub use foreign::foreign_code;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::yacc::Spec;
use oxyacc_syntax::vocabulary::LexerTokens;
use symbols::Symbols;
pub use symbols::check_arity;

pub fn model(
    spec: Spec,
    request: &Request<'_>,
    lexer: Option<&LexerTokens>,
    reporter: &Reporter,
) -> Model {
    let mut model = Model::default();
    defines::read(&spec, request.defines, &mut model.settings, reporter);
    // It stays untyped until a step finds a `<...>`.
    model.is_untyped = !request.no_actions;
    let mut symbols = Symbols::new(&spec, reporter);
    declarations::declare(&spec, &mut symbols, &mut model);
    layout::assign_roles(&spec, &mut symbols);
    model.syntax = spec;
    if let Some(lexer) = lexer {
        lexer_tokens::adopt(lexer, &mut symbols, &mut model);
    }
    rules::resolve(&mut symbols, &mut model);
    let is_closed = symbols.check_definitions(&model);
    symbols.finish(&mut model);
    check_starts(&mut model, reporter);
    model.is_complete = is_closed && !model.syntax.is_faulty && !model.starts.is_empty();
    declarations::merge_params(&mut model.params, reporter);
    equations::resolve(&mut model, reporter);
    habits::warn(&model, reporter);
    glr::check(&model, reporter);
    model
}

/// Without `%start`, it is the first left-hand side, of the main file if that has one. The model
/// is left with none if one cannot be used.
fn check_starts(model: &mut Model, reporter: &Reporter) {
    let (spec, mut first, mut best) = (&model.syntax, None, (true, true));
    for &Rule { lhs, .. } in &model.rules {
        let symbol = &model.symbols[lhs];
        let rank = (symbol.is_inline, symbol.place.file != spec.file);
        if symbol.class == Class::Nonterminal && (first.is_none() || rank < best) {
            (first, best) = (Some((lhs, symbol.place)), rank);
        }
    }
    let Some(first) = first else {
        if !spec.files.is_empty() && !spec.is_faulty && !reporter.has_errors() {
            let place = Place::new(spec.file, 0..0);
            let note = "rules such as `name: symbols ;` come after a line with `%%`";
            reporter.error_with_note(place, "the grammar has no rules", note);
        }
        return model.starts.clear();
    };
    if model.starts.is_empty() {
        model.starts.push(first);
    }
    for &(start, place) in &model.starts {
        let (symbol, name) = (&model.symbols[start], &model.symbols[start].name);
        if symbol.class == Class::Token {
            reporter.error(place, format!("the start symbol `{name}` is a token"));
            return model.starts.clear();
        } else if !symbol.attributes.is_empty() {
            let message = format!("the start symbol `{name}` has no rule to inherit from");
            reporter.error(place, message);
        }
    }
}
