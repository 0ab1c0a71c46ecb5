//! Names each value type once on the line that declares it.
//!
//! A faulty type is an error wherever generated code uses it. This way rustc's first error is the
//! one at the declaration.

use super::{Context, Module};
use oxyacc_syntax::source::{FileId, Place};

pub fn anchor(context: &Context<'_>, module: &mut Module) {
    for (index, rust_type) in context.vocabulary.types.iter().enumerate() {
        let mut files = FileId::all(context.sources.files.len());
        let Some(place) = files.find_map(|file| declaration(context, file, rust_type)) else {
            continue;
        };
        let generics = context.generics([rust_type.as_str()]).declare();
        let opening = format!(
            "#[allow(dead_code, type_alias_bounds, clippy::all)] type YyDeclared{index}{generics} ="
        );
        module.add_wrapped_code(place, opening, format!(" {rust_type};"));
    }
}

/// Where the type stands in a tag or a `%union`, if it does so word for word.
fn declaration(context: &Context<'_>, file: FileId, rust_type: &str) -> Option<Place> {
    let text = &context.sources.files[file].text;
    let declarations = &text[..text.find("\n%%").unwrap_or(0)];
    let is_declared = |&(at, _): &(usize, &str)| {
        let (before, after) = (&declarations[..at], &declarations[at + rust_type.len()..]);
        let line = before.rsplit('\n').next().unwrap_or(before);
        let is_tag = line.starts_with('%')
            && line.find('<') == Some(line.len() - 1)
            && after.starts_with('>');
        let is_field = before.ends_with(": ")
            && before
                .rfind("%union")
                .is_some_and(|union| !before[union..].contains('}'));
        is_tag || is_field
    };
    let (at, _) = declarations.match_indices(rust_type).find(is_declared)?;
    Some(Place::new(file, at..at))
}
