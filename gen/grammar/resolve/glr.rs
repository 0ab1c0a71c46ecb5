//! Checks `%dprec`, `%merge` and `%?{ }`. Without GLR the first two are ignored, whatever they say.

use crate::model::{Model, Term};
use crate::reporter::Reporter;
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};

pub fn check(model: &Model, reporter: &Reporter) {
    for rule in &model.rules {
        if let (Some(place), true) = (rule.preference.fault, model.settings.is_glr) {
            let message =
                "a rule takes one `%dprec` with a positive number, and one `%merge <function>`";
            reporter.push(Diagnostic::new(Severity::GenerationError, message).label(place, ""));
        }
    }
    for it in &model.uses {
        let Term::MidRuleAction(predicate) = &it.term else {
            continue;
        };
        let message = match (predicate.action.is_predicate, model.settings.is_glr) {
            (true, false) => "a predicate needs `%glr-parser`",
            (true, true) if predicate.has_value || predicate.declared_type.is_some() => {
                "a predicate has no value"
            }
            _ => continue,
        };
        reporter.push(Diagnostic::new(Severity::GenerationError, message).label(it.place, ""));
    }
}
