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

use crate::model::{Definition, Model, SymbolIndex, ValueType};
use crate::reporter::Reporter;
use crate::{Grammar, Request, Useless};
use std::sync::Arc;

pub struct Lowered {
    pub grammar: Grammar,
    /// For each symbol of the model, and then for each helper.
    types: Vec<ValueType>,
    /// For each use of the model, its index in `types`. A use in a parameterized rule has none.
    symbol_of_use: Vec<Option<SymbolIndex>>,
}

impl Lowered {
    /// Enters into the model what only lowering finds out.
    pub fn complete(self, model: &mut Model) -> Grammar {
        for index in 0..model.symbols.len() {
            model.symbols[index].value_type = self.types[index].clone();
        }
        for index in 0..model.uses.len() {
            let symbol = self.symbol_of_use[index];
            model.uses[index].value_type = symbol.and_then(|it| self.types[it].clone());
        }
        if let Some(all) = (self.grammar.shape.as_ref()).and_then(|it| it.attributes.as_ref()) {
            for (place, definition) in &mut model.links {
                if let Some(&attribute) = all.links.get(place) {
                    *definition = Definition::Attribute(attribute);
                }
            }
        }
        self.grammar
    }
}

/// Gives `None` only past a limit. After any other error, the result is good for its types alone.
pub fn lower(model: &Model, request: &Request<'_>, reporter: &Reporter) -> Option<Lowered> {
    let mut expanded = expand::expand(model, reporter)?;
    attributes::add_markers(&mut expanded);
    let mut bnf = inline::inline(expanded)?;
    // With a symbol or some text missing, every rule around it would seem useless.
    let useless = match model.is_complete {
        true => useless::remove(&mut bnf, request.keeps_useless),
        false => Useless::default(),
    };
    let contexts = contexts::Contexts::new(&bnf);
    let mut types = types::assign(&bnf.expanded, &contexts, request);
    dropped::warn(&types);
    if model.settings.builds_tree && request.generates {
        unread::remove_values(&mut types);
    }
    let values = values::Values::new(&bnf, &types, &contexts);
    let mut grammar = number::number(&bnf, values, useless);
    switches::find(&mut grammar, model, request, reporter);
    let is_sound = model.is_complete && !reporter.has_errors() && !request.keeps_useless;
    if model.settings.has_typed_tree && is_sound {
        grammar.shape = shape::derive(&bnf, &grammar).map(Arc::new);
    }
    shape::warn_if_unused(model, reporter);
    Some(Lowered {
        grammar,
        types: types.values,
        symbol_of_use: bnf.expanded.symbol_of_use,
    })
}
