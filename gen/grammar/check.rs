//! The entry to the front end: a spec is resolved to its model, and the model is lowered to BNF.

use crate::model::Model;
use crate::reporter::Reporter;
use crate::{Grammar, lower, resolve};
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics};
use oxyacc_syntax::spec::yacc::Spec;
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::vocabulary::{LexerTokens, Vocabulary};

/// What is asked for beside the spec.
#[derive(Clone, Copy, Default)]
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
    let mut found = Diagnostics::default();
    let (model, grammar) = passes(spec, request, lexer, &mut found);
    let is_sound = !model.syntax.is_faulty && !found.has_errors();
    // A parameterized rule has its faults once for each instance.
    let place = |it: &Diagnostic| Some(it.labels.first()?.0);
    (found.list).order_by(|a, b| place(a).cmp(&place(b)).then(a.message.cmp(&b.message)));
    (found.list).dedup_by(|a, b| a.message == b.message && place(a) == place(b));
    diagnostics.list.append(&mut found.list);
    diagnostics.list.order_by_key(place);
    (model, grammar.filter(|_| is_sound))
}

/// All passes run after an error too, so that one run reports every fault and the model has types.
fn passes(
    spec: Spec,
    request: &Request<'_>,
    lexer: Option<&LexerTokens>,
    diagnostics: &mut Diagnostics,
) -> (Model, Option<Grammar>) {
    let mut reporter = Reporter::default();
    if !request.no_actions {
        match resolve::foreign_code(&spec, lexer.is_some()) {
            Some(error) => reporter.push(error),
            None => reporter.has_rust_code = true,
        }
    }
    let mut model = resolve::model(spec, request, lexer, &reporter);
    let grammar = lower::lower(&model, request, &reporter).map(|it| it.complete(&mut model));
    diagnostics.list.append(reporter.list.get_mut());
    (model, grammar)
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
    let (_, grammar) = passes(Spec::default(), &request, Some(lexer), diagnostics);
    grammar.map_or_else(Vocabulary::default, |it| it.vocabulary)
}
