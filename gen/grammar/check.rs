//! The entry to the front end: a spec is resolved to its model, and the model is lowered to BNF.

use crate::model::{Definition, Model};
use crate::reporter::Reporter;
use crate::{Grammar, lower, resolve};
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics};
use oxyacc_syntax::spec::yacc::Spec;
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::vocabulary::{LexerTokens, Vocabulary};
use std::cell::RefCell;

/// What is asked for beside the spec.
#[derive(Clone, Copy, Debug, Default)]
pub struct Request<'a> {
    /// `-D`, which wins over `%define`.
    pub defines: &'a [(String, String)],
    /// Drop all code, types and parameters. The tables stay the same.
    pub no_actions: bool,
    /// Code will be generated, so what is an error only then needs no warning too.
    pub generates: bool,
    /// Leave the useless rules in. No parser can be built from the result.
    pub keeps_useless: bool,
}

/// The model of any spec, and its BNF unless it has an error, also one that reading it reported.
pub fn check(
    spec: Spec,
    request: &Request<'_>,
    lexer: Option<&LexerTokens>,
    diagnostics: &mut Diagnostics,
) -> (Model, Option<Grammar>) {
    let (model, grammar, mut found) = passes(spec, request, lexer);
    let is_sound = !model.syntax.is_faulty && !found.has_errors();
    // A parameterized rule has its faults once for each instance.
    let place = |it: &Diagnostic| it.labels.first().map(|(place, _)| *place);
    (found.list).order_by(|a, b| (place(a), &a.message).cmp(&(place(b), &b.message)));
    (found.list).dedup_by(|a, b| (place(a), &a.message) == (place(b), &b.message));
    diagnostics.list.append(&mut found.list);
    diagnostics.list.order_by_key(place);
    (model, grammar.filter(|_| is_sound))
}

/// All passes run after an error too, so that one run reports every fault and the model has types.
fn passes(
    spec: Spec,
    request: &Request<'_>,
    lexer: Option<&LexerTokens>,
) -> (Model, Option<Grammar>, Diagnostics) {
    let foreign = (!request.no_actions).then(|| resolve::foreign_code(&spec, lexer.is_some()));
    let reporter = Reporter {
        has_rust_code: matches!(foreign, Some(None)),
        list: RefCell::new(Vec::from_iter(foreign.flatten())),
    };
    let mut model = resolve::model(spec, request, lexer, &reporter);
    let grammar = lower::lower(&model, request, &reporter).map(|lowered| {
        for (symbol, value) in model.symbols.iter_mut().zip(lowered.symbol_types) {
            symbol.value_type = value;
        }
        for (it, value) in model.uses.iter_mut().zip(lowered.use_types) {
            it.value_type = value;
        }
        if let Some(all) = (lowered.grammar.shape.as_ref()).and_then(|it| it.attributes.as_ref()) {
            for (place, definition) in &mut model.links {
                if let Some(&attribute) = all.links.get(place) {
                    *definition = Definition::Attribute(attribute);
                }
            }
        }
        lowered.grammar
    });
    let list = reporter.list.into_inner();
    (model, grammar, Diagnostics { list })
}

/// The vocabulary of a lexer that has no grammar beside it.
pub fn vocabulary_of(
    lexer: &LexerTokens,
    no_actions: bool,
    diagnostics: &mut Diagnostics,
) -> Vocabulary {
    let request = Request {
        no_actions,
        ..Request::default()
    };
    let (_, grammar, mut found) = passes(Spec::default(), &request, Some(lexer));
    diagnostics.list.append(&mut found.list);
    grammar.unwrap_or_default().vocabulary
}
