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
mod rules;
pub mod standard;
mod symbols;
mod tags;

use crate::Request;
use crate::model::{Class, Model, SymbolIndex};
use crate::reporter::Reporter;
#[cfg(any(test, feature = "tools"))]
pub use defines::HONOURED;
pub use foreign::foreign_code;
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::yacc::Spec;
use oxyacc_syntax::vocabulary::LexerTokens;
use symbols::Symbols;
pub use symbols::arity_fault;
use tags::Tags;

pub fn model(
    spec: Spec,
    request: &Request<'_>,
    lexer: Option<&LexerTokens>,
    reporter: &Reporter,
) -> Model {
    let settings = defines::settings(&spec, request.defines, reporter);
    let tags = Tags::new(&spec, reporter);
    let mut symbols = Symbols::new(Place::new(spec.file, 0..0), reporter);
    let mut declared = declarations::declare(&spec, &mut symbols, &tags, reporter);
    layout::assign_roles(&spec, &mut symbols, reporter);
    if let Some(lexer) = lexer {
        lexer_tokens::adopt(lexer, &settings.token_prefix, &mut symbols, &tags, reporter);
        declared.params.extend_from_slice(&lexer.params);
    }
    let (rules, uses, has_tags) = rules::resolve(&spec, &settings, &mut symbols, &tags, reporter);
    let is_closed = symbols.check_definitions(&spec, &rules, &uses);
    let starts = starts(declared.starts, &spec, &symbols, reporter);
    // A lexer by itself is typed by its own tokens.
    let lexer_tokens = lexer
        .filter(|_| spec.files.is_empty())
        .map(|it| &it.declared);
    let has_tags = has_tags
        || declared.has_tags
        || lexer_tokens.is_some_and(|all| all.iter().any(|it| it.rust_type.is_some()));
    let (symbols, attributes, links) = symbols.finish();
    let mut model = Model {
        is_untyped: !has_tags && !request.no_actions,
        has_lexer: lexer.is_some(),
        conditions: lexer.map_or(Vec::new(), |it| it.conditions.clone()),
        is_complete: is_closed && !spec.is_faulty && starts.is_some(),
        starts: starts.unwrap_or_default(),
        params: declarations::merge_params(declared.params, reporter),
        initial_actions: declared.initial_actions,
        syntax: spec,
        settings,
        symbols,
        rules,
        uses,
        attributes,
        links,
    };
    equations::resolve(&mut model, reporter);
    habits::warn(&model, reporter);
    glr::check(&model, reporter);
    model
}

/// Without `%start`, it is the first left-hand side, of the main file if that has one.
fn starts(
    mut starts: Vec<(SymbolIndex, Place)>,
    spec: &Spec,
    symbols: &Symbols<'_>,
    reporter: &Reporter,
) -> Option<Vec<(SymbolIndex, Place)>> {
    let mut first = None;
    for (index, it) in symbols.all.iter().enumerate() {
        if let (Class::Nonterminal, Some(rule)) = (it.class, it.rules.first()) {
            let rank = (it.is_inline, it.place.file != spec.file, rule.0, index);
            first = Some(rank.min(first.unwrap_or(rank)));
        }
    }
    let Some((.., first)) = first else {
        if !spec.files.is_empty() && !spec.is_faulty && !reporter.has_errors() {
            let error = Diagnostic::error(Place::new(spec.file, 0..0), "the grammar has no rules");
            reporter
                .push(error.note("rules such as `name: symbols ;` come after a line with `%%`"));
        }
        return None;
    };
    if starts.is_empty() {
        starts.push((SymbolIndex::new(first), symbols.all[first].place));
    }
    for &(start, place) in &starts {
        let (symbol, name) = (&symbols.all[start], &symbols.all[start].name);
        if symbol.class == Class::Token {
            reporter.error(place, format!("the start symbol `{name}` is a token"));
            return None;
        } else if !symbol.attributes.is_empty() {
            let message = format!("the start symbol `{name}` has no rule to inherit from");
            reporter.error(place, message);
        }
    }
    Some(starts)
}
