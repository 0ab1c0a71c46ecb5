//! Gives each value type an alias, on the line that declares it.
//!
//! A faulty type, such as a `Cow<str>` that lacks its lifetime, is an error wherever it is written.
//! The parser writes the alias, so that rustc reports the fault once, at the declaration. `Token`
//! and the functions `parse` show the type as it was written, and can repeat the error.

use super::{Context, Module};
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Diagnostics};
use oxyacc_syntax::source::{FileId, Place};
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::text::join;

/// Adds the aliases to `module`, and gives what to write for each type where `'input` is in scope.
pub fn aliases(context: &Context<'_>, module: &mut Module) -> Vec<String> {
    let mut aliases = Vec::new();
    let mut taken = Set::default();
    for (index, rust_type) in context.vocabulary.types.iter().enumerate() {
        let words = rust_type.split(|c: char| !c.is_ascii_alphanumeric());
        let words = words
            .filter(|word| !matches!(*word, "" | "input" | "yyrt"))
            .take(4);
        let mut name = format!("YyType_{}", join(words, "_"));
        while !taken.insert(name.clone()) {
            name += &format!("_{index}");
        }
        let generics = context.generics(&[rust_type, "'input"]);
        let opening = format!("type {name}{} =", generics.declare());
        match place_of(context, rust_type) {
            Some(place) => module.add_wrapped_code(
                place,
                format!("::oxyacc_runtime::type_alias! {{ {opening}"),
                format!(
                    " {rust_type}; }} // To borrow from the input, a type needs the lifetime '_."
                ),
            ),
            None => module.write(&format!("{opening} {rust_type};")),
        }
        aliases.push(format!("{name}{}", generics.apply()));
    }
    aliases
}

/// Warns of a lifetime that nothing but the lexer's input could be meant by.
pub fn check_lifetimes(context: &Context<'_>, diagnostics: &mut Diagnostics) {
    let vocabulary = context.vocabulary;
    let mut tied = vocabulary.params.iter().map_vec(|param| &*param.rust_type);
    tied.push_all(vocabulary.generics.iter().map(String::as_str));
    tied.push("'input");
    let mut known: Set<String> = context
        .generics(&tied)
        .lifetimes()
        .map(String::from)
        .collect();
    for rust_type in &vocabulary.types {
        for lifetime in context.generics(&[rust_type]).lifetimes() {
            if known.insert(lifetime.to_owned())
                && let Some(place) = place_of(context, rust_type)
            {
                let message = format!(
                    "`{lifetime}` is the lifetime of no parameter, and not that of the input"
                );
                let warning = Diagnostic::warning(Category::Other, place, message);
                diagnostics.push(warning.note("to borrow from the input, write `'_`"));
            }
        }
    }
}

fn place_of(context: &Context<'_>, rust_type: &str) -> Option<Place> {
    FileId::all(context.sources.files.len()).find_map(|file| declaration(context, file, rust_type))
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
    Some(Place::new(file, at..at + rust_type.len()))
}
