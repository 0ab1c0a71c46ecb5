//! What a `<...>` means: a Rust type, or the name of a field of the `%union`.

use crate::model::{SCALARS, Type, ValueType, value_type};
use crate::reporter::Reporter;
use oxyacc_syntax::code::types;
use oxyacc_syntax::diagnostic::{Category, Diagnostic};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::yacc::syntax::{ItemKind, Spec, Word};
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::text::is_among;

pub struct Tags {
    fields: Map<String, (ValueType, Place)>,
}

impl Tags {
    pub fn new(spec: &Spec, reporter: &Reporter) -> Self {
        let mut fields = Map::default();
        for item in spec.items() {
            let ItemKind::Union(code) = &item.kind else {
                continue;
            };
            for field in &types::fields(code).unwrap_or_default() {
                let (name, value) = (&field.name, value_type(&types::value_type(&field.text)));
                if let Some((_, first)) = fields.insert(name.clone(), (value, field.place)) {
                    let message = format!("the `%union` has two fields called `{name}`");
                    let error = Diagnostic::error(field.place, message);
                    reporter.refuse_code(error.label(first, "the first"));
                }
            }
        }
        Self { fields }
    }

    /// `parameters` are those of the parameterized rule that it is the type of.
    pub fn resolve(&self, tag: &Code, parameters: &[Word]) -> Type {
        let text = types::value_type(&tag.text);
        let field = self.fields.get(text.as_str());
        let (value, parameters) = match field {
            Some(field) if parameters.iter().all(|it| it.text != text) => {
                (field.0.clone(), &[][..])
            }
            _ => (value_type(&text), parameters),
        };
        Type {
            value,
            parameters: parameters.iter().map_vec(|it| it.text.clone()),
            place: tag.place,
        }
    }

    /// With a `%union`, a tag in lower case that is neither a field nor a primitive type is likely
    /// a slip.
    pub fn warn_if_misspelt(&self, tag: &Code, reporter: &Reporter) {
        let name = tag.text.trim();
        let is_word = (name.chars()).all(|it| it.is_lowercase() || it.is_numeric() || it == '_');
        let is_known = self.fields.contains_key(name) || is_among(SCALARS, name);
        if is_word && !is_known && !self.fields.is_empty() && reporter.has_rust_code {
            let message = format!("the `%union` has no field `{name}`, so this is read as a type");
            let warning = Diagnostic::warning(Category::Other, tag.place, message);
            let known = reporter.candidates(self.fields.keys().as_slice());
            reporter.push(reporter.suggest(warning, name, &known));
        }
    }
}
