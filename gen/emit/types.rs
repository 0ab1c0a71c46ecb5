//! Gives each value type an alias, on the line that declares it.
//!
//! A faulty type, such as a `Cow<str>` that lacks its lifetime, is an error wherever it is written.
//! The parser writes the alias, so that rustc reports the fault once, at the declaration. `Token`
//! and the functions `parse` show the type as it was written, and can repeat the error.

use super::{Context, Module};
use crate::search::{alphanumeric_words, last_line};
use crate::text::Append;
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Diagnostics};
use oxyacc_syntax::source::{FileId, Place};
use oxyacc_syntax::util::hash::Set;

/// Adds the aliases to `module`, and gives what to write for each type where `'input` is in scope.
pub fn aliases(context: &Context<'_>, module: &mut Module) -> Vec<String> {
    let mut aliases = Vec::new();
    let mut taken = Set::default();
    for (index, rust_type) in context.vocabulary.types.iter().enumerate() {
        let mut words = alphanumeric_words(rust_type);
        words.retain(|word| !matches!(*word, "input" | "yyrt"));
        words.truncate(4);
        let mut name = format!("YyType_{}", words.join("_"));
        while !taken.insert(name.clone()) {
            write!(name, "_{index}");
        }
        let generics = context.generics(&[rust_type, "'input"]);
        let opening = format!("type {name}{} =", generics.declare);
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
        aliases.push(format!("{name}{}", generics.apply));
    }
    aliases
}

/// Warns of a lifetime that nothing but the lexer's input could be meant by.
pub fn check_lifetimes(context: &Context<'_>, diagnostics: &mut Diagnostics) {
    let vocabulary = context.vocabulary;
    let mut tied = vec!["'input"];
    for param in &vocabulary.params {
        tied.push(&param.rust_type);
    }
    for declaration in &vocabulary.generics {
        tied.push(declaration);
    }
    let mut known = Set::default();
    for lifetime in &context.generics(&tied).lifetimes {
        known.insert(lifetime.clone());
    }
    for rust_type in &vocabulary.types {
        for lifetime in &context.generics(&[rust_type]).lifetimes {
            if known.insert(lifetime.clone())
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

/// Where the type stands in a tag or a `%union`, if it does so word for word.
fn place_of(context: &Context<'_>, rust_type: &str) -> Option<Place> {
    for (index, file) in context.sources.files.iter().enumerate() {
        let declarations = &file.text[..file.text.find("\n%%").unwrap_or(0)];
        for (at, _) in declarations.match_indices(rust_type) {
            let (before, after) = (&declarations[..at], &declarations[at + rust_type.len()..]);
            let line = last_line(before);
            let is_tag = line.starts_with('%')
                && line.find('<') == Some(line.len() - 1)
                && after.starts_with('>');
            let is_field = before.ends_with(": ")
                && matches!(before.rfind("%union"), Some(union) if !before[union..].contains('}'));
            if is_tag || is_field {
                return Some(Place::new(FileId::new(index), at..at + rust_type.len()));
            }
        }
    }
    None
}
