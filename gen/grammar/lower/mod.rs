//! From the [`Model`] to plain BNF with Bison's numbers.
//!
//! Each pass takes the form that the one before it made. Types come late, because in an untyped
//! grammar they follow from which values are used, and `$0` can use a value across rules.

mod attributes;
mod contexts;
mod dropped;
mod expand;
mod expanded;
mod inline;
mod number;
mod remedies;
mod shape;
mod switches;
mod types;
mod unread;
mod useless;
mod values;

use crate::model::{Model, ValueType};
use crate::reporter::Reporter;
use crate::{Grammar, Request};
use oxyacc_syntax::util::iter::Gather;

pub struct Lowered {
    pub grammar: Grammar,
    /// For each symbol of the model.
    pub symbol_types: Vec<ValueType>,
    /// For each use of the model.
    pub use_types: Vec<ValueType>,
}

/// Gives `None` only past a limit. After any other error, the result is good for its types alone.
pub fn lower(model: &Model, request: &Request<'_>, reporter: &Reporter) -> Option<Lowered> {
    let expanded = expand::expand(model, reporter)?;
    let expanded = attributes::add_markers(expanded);
    let mut bnf = inline::inline(expanded)?;
    // With a symbol or some text missing, every rule around it would seem useless.
    if model.is_complete {
        bnf = useless::remove(bnf, request.keeps_useless);
    }
    let contexts = match reporter.has_rust_code {
        true => contexts::find(&bnf),
        false => contexts::Contexts::default(),
    };
    let mut types = types::assign(&bnf.expanded, &contexts, request);
    dropped::warn(&bnf.expanded, &types);
    if model.settings.builds_tree && request.generates {
        unread::remove_values(&bnf.expanded, &mut types);
    }
    let values = values::Values::new(&bnf, &types, &contexts);
    let mut grammar = number::number(&bnf, values);
    switches::find(&mut grammar, model, request, reporter);
    let is_sound = model.is_complete && !reporter.has_errors() && !request.keeps_useless;
    if model.settings.has_typed_tree && is_sound {
        grammar.shape = shape::derive(&bnf, &grammar).map(Into::into);
    }
    shape::warn_if_unused(model, reporter);
    let type_of = |symbol: &Option<_>| types.of(symbol.as_ref().copied()?).clone();
    Some(Lowered {
        grammar,
        use_types: bnf.expanded.symbol_of_use.iter().map_vec(type_of),
        symbol_types: types.values,
    })
}
