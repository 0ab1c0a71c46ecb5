//! The lifetimes and type parameters that a generated item needs.
//!
//! Rust refuses a parameter that an item does not use, so each item declares only those that its
//! types mention. Lifetimes are found in the text of the types, and need no declaration in the spec.

use crate::text::Append;
use oxyacc_syntax::code::{Kind, rust_tokens};
use oxyacc_syntax::util::order::Order;

/// Their spellings. Lifetimes come first, and `'input` first of all.
#[derive(Default)]
pub struct Generics {
    pub lifetimes: Vec<String>,
    /// `'input, T: Bound, `, to stand before further parameters.
    pub declarations: String,
    /// `'input, T, `.
    pub names: String,
    /// `<'input, T: Bound>`, or nothing.
    pub declare: String,
    /// `<'input, T>`, or nothing.
    pub apply: String,
    /// `::<T>`, or nothing. A call may not name lifetimes.
    pub turbofish: String,
    /// The type of a field that uses them all and holds nothing.
    pub phantom: String,
}

impl Generics {
    /// What `types` mention, and what the bounds of that mention in turn.
    pub fn of(types: &[&str], declarations: &[String]) -> Self {
        let place = |name: &str| declarations.iter().position(|it| declared_name(it) == name);
        let (mut found, mut unread) = (Vec::new(), types.to_vec());
        while let Some(text) = unread.pop() {
            for name in free_names(text) {
                match place(name) {
                    _ if found.contains(&name) => continue,
                    Some(at) => unread.push(&declarations[at]),
                    None if !name.starts_with('\'') => continue,
                    None => {}
                }
                found.push(name);
            }
        }
        found.order_by_key(|&name| (!name.starts_with('\''), name != "'input", place(name), name));
        let (mut all, mut types, mut uses) = (Self::default(), String::new(), String::new());
        for name in found {
            let declaration = place(name).map_or(name, |at| &declarations[at]);
            write!(all.declarations, "{declaration}, ");
            write!(all.names, "{name}, ");
            if name.starts_with('\'') {
                all.lifetimes.push(name.to_owned());
                write!(uses, "&{name} (), ");
                continue;
            }
            write!(types, "{name}, ");
            if !declaration.starts_with("const ") {
                write!(uses, "*const {name}, ");
            }
        }
        all.declare += &bracketed("<", &all.declarations);
        all.apply += &bracketed("<", &all.names);
        all.turbofish += &bracketed("::<", &types);
        write!(all.phantom, "yyrt::PhantomData<fn() -> ({uses}u8,)>");
        all
    }
}

fn bracketed(opening: &str, list: &str) -> String {
    match list.strip_suffix(", ") {
        Some(list) => format!("{opening}{list}>"),
        None => String::new(),
    }
}

fn declared_name(declaration: &str) -> &str {
    let name = declaration.split(':').next().unwrap_or(declaration).trim();
    name.strip_prefix("const ").unwrap_or(name).trim()
}

/// Words and lifetimes, less `'static`, `'_` and those that a `for<...>` binds.
fn free_names(rust_type: &str) -> Vec<&str> {
    let (mut names, mut bound) = (Vec::new(), vec!["'static", "'_"]);
    let mut is_binding = false;
    for token in &rust_tokens(rust_type) {
        is_binding = token.text == "for" || (is_binding && token.text != ">");
        if is_binding {
            bound.push(token.text);
        } else if matches!(token.kind, Kind::Word | Kind::Lifetime) {
            names.push(token.text);
        }
    }
    names.retain(|name| !bound.contains(name));
    names
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_mentioned_is_declared() {
        let declarations = ["U: Copy", "T: From<&'b U>", "V"].map(String::from);
        let generics = Generics::of(
            &["&'a T", "for<'x> fn(&'x &'static u8, &'input str)"],
            &declarations,
        );
        assert_eq!(
            generics.declare,
            "<'input, 'a, 'b, U: Copy, T: From<&'b U>>"
        );
        assert_eq!(generics.turbofish, "::<U, T>");
        assert_eq!(Generics::of(&["i32"], &declarations).apply, "");
    }
}
