//! The lifetimes and type parameters that a generated item needs.
//!
//! Rust refuses a parameter that an item does not use, so each item declares only those that its
//! types mention. Lifetimes are found in the text of the types, and need no declaration in the spec.

use oxyacc_syntax::code::{Kind, rust_tokens};
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::order::Order;

/// Names with their declarations: lifetimes first, and `'input` first of all.
#[derive(Clone, Debug, Default)]
pub struct Generics(Vec<(String, String)>);

impl Generics {
    /// What `types` mention, and what the bounds of that mention in turn.
    pub fn of(types: &[&str], declarations: &[String]) -> Self {
        let mut found: Vec<(Option<usize>, String)> = Vec::new();
        let mut unread = types.to_vec();
        while let Some(text) = unread.pop() {
            for name in free_names(text) {
                let declared = declarations
                    .iter()
                    .position(|declaration| declared_name(declaration) == name);
                if (declared.is_some() || name.starts_with('\''))
                    && found.iter().all(|(_, other)| other != name)
                {
                    found.push((declared, name.to_owned()));
                    unread.push_all(declared.map(|index| declarations[index].as_str()));
                }
            }
        }
        found.order_by_key(|(declared, name)| {
            (
                !name.starts_with('\''),
                name != "'input",
                *declared,
                name.clone(),
            )
        });
        Self(found.iter().map_vec(|(declared, name)| {
            (
                name.clone(),
                declared.map_or(name, |at| &declarations[at]).clone(),
            )
        }))
    }

    /// `'input, T: Bound, `, to stand before further parameters.
    pub fn declarations(&self) -> String {
        self.list(&|_, declaration| format!("{declaration}, "))
    }

    /// `'input, T, `.
    pub fn names(&self) -> String {
        self.list(&|name, _| format!("{name}, "))
    }

    pub fn lifetimes(&self) -> impl Iterator<Item = &str> {
        let names = self.0.iter().map(|(name, _)| name.as_str());
        names.filter(|name| name.starts_with('\''))
    }

    /// `<'input, T: Bound>`, or nothing.
    pub fn declare(&self) -> String {
        bracketed("<", &self.declarations())
    }

    /// `<'input, T>`, or nothing.
    pub fn apply(&self) -> String {
        bracketed("<", &self.names())
    }

    /// `::<T>`, or nothing. A call may not name lifetimes.
    pub fn turbofish(&self) -> String {
        let types = self.list(&|name, _| match name.starts_with('\'') {
            true => String::new(),
            false => format!("{name}, "),
        });
        bracketed("::<", &types)
    }

    /// The type of a field that uses them all and holds nothing.
    pub fn phantom(&self) -> String {
        let uses = self.list(&|name, declaration| match name.starts_with('\'') {
            true => format!("&{name} (), "),
            false if declaration.starts_with("const ") => String::new(),
            false => format!("*const {name}, "),
        });
        format!("yyrt::PhantomData<fn() -> ({uses}u8,)>")
    }

    /// What `write` makes of each name and declaration, end to end.
    fn list(&self, write: &dyn Fn(&str, &str) -> String) -> String {
        let mut list = String::new();
        for (name, declaration) in &self.0 {
            list += &write(name, declaration);
        }
        list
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
            generics.declare(),
            "<'input, 'a, 'b, U: Copy, T: From<&'b U>>"
        );
        assert_eq!(generics.turbofish(), "::<U, T>");
        assert_eq!(Generics::of(&["i32"], &declarations).apply(), "");
    }
}
