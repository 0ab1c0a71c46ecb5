//! What a `<...>` means: a Rust type, or the name of a field of the `%union`.

use crate::model::{Type, ValueType, value_type};
use crate::reporter::Reporter;
use oxyacc_syntax::code::types::{self, Field};
use oxyacc_syntax::diagnostic::{Category, Diagnostic};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::yacc::syntax::{ItemKind, Spec, Word};
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::text::is_among;

const PRIMITIVE: &str = "bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize";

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
            for Field { name, text, place } in types::fields(code).unwrap_or_default() {
                let value = value_type(&types::value_type(&text));
                if let Some((_, first)) = fields.insert(name.clone(), (value, place)) {
                    let message = format!("the `%union` has two fields called `{name}`");
                    let error = Diagnostic::error(place, message);
                    reporter.refuse_code(error.label(first, "the first"));
                }
            }
        }
        Self { fields }
    }

    /// `parameters` are those of the parameterized rule that it is the type of.
    pub fn resolve(&self, tag: &Code, parameters: &[Word]) -> Type {
        let (text, place) = (types::value_type(&tag.text), tag.place);
        let field = self.fields.get(&text);
        let (value, parameters) = match field {
            Some((value, _)) if parameters.iter().all(|it| it.text != text) => {
                (value.clone(), &[][..])
            }
            _ => (value_type(&text), parameters),
        };
        let parameters = parameters.iter().map_vec(|it| it.text.clone());
        Type {
            value,
            parameters,
            place,
        }
    }

    /// With a `%union`, a tag in lower case that is neither a field nor a primitive type is likely
    /// a slip.
    pub fn warn_if_misspelt(&self, tag: &Code, reporter: &Reporter) {
        let name = tag.text.trim();
        let is_word = (name.chars()).all(|it| it.is_lowercase() || it.is_numeric() || it == '_');
        let is_known = self.fields.contains_key(name) || is_among(PRIMITIVE, name);
        if is_word && !is_known && !self.fields.is_empty() && reporter.has_rust_code {
            let message = format!("the `%union` has no field `{name}`, so this is read as a type");
            let warning = Diagnostic::warning(Category::Other, tag.place, message);
            let known = &mut self.fields.keys().map(String::as_str);
            reporter.push(reporter.suggest(warning, name, known));
        }
    }
}
