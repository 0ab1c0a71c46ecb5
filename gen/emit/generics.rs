//! The lifetimes and type parameters that a generated item needs.
//!
//! Rust refuses a parameter that an item does not use, so each item declares only those that its
//! types mention. Lifetimes are found in the text of the types, and need no declaration in the spec.

use oxyacc_syntax::code::{Kind, rust_tokens};
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::util::text::join;

/// Names with their declarations: lifetimes first, and `'input` first of all.
#[derive(Clone, Debug, Default)]
pub struct Generics(Vec<(String, String)>);

impl Generics {
    /// What `types` mention, and what the bounds of that mention in turn.
    pub fn of<'t>(types: impl IntoIterator<Item = &'t str>, declarations: &[String]) -> Self {
        let mut found: Vec<(Option<usize>, String)> = Vec::new();
        let mut unread: Vec<&str> = Vec::new();
        unread.push_all(types.into_iter().map(|text| -> &str { text }));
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
        let declaration = |declared: Option<usize>, name: &String| {
            declared.map_or(name, |i| &declarations[i]).clone()
        };
        Self(
            found
                .iter()
                .map(|(declared, name)| (name.clone(), declaration(*declared, name)))
                .collect_vec(),
        )
    }

    /// `'input, T: Bound, `, to stand before further parameters.
    pub fn declarations(&self) -> String {
        join(
            self.0
                .iter()
                .map(|(_, declaration)| format!("{declaration}, ")),
            "",
        )
    }

    /// `'input, T, `.
    pub fn names(&self) -> String {
        join(self.0.iter().map(|(name, _)| format!("{name}, ")), "")
    }

    pub fn lifetimes(&self) -> impl Iterator<Item = &str> {
        let names = self.0.iter().map(|(name, _)| name.as_str());
        names.filter(|name| name.starts_with('\''))
    }

    /// `<'input, T: Bound>`, or nothing.
    pub fn declare(&self) -> String {
        bracketed("<", self.0.iter().map(|(_, declaration)| declaration))
    }

    /// `<'input, T>`, or nothing.
    pub fn apply(&self) -> String {
        bracketed("<", self.0.iter().map(|(name, _)| name))
    }

    /// `::<T>`, or nothing. A call may not name lifetimes.
    pub fn turbofish(&self) -> String {
        bracketed(
            "::<",
            self.0
                .iter()
                .map(|(name, _)| name)
                .filter(|name| !name.starts_with('\'')),
        )
    }

    /// The type of a field that uses them all and holds nothing.
    pub fn phantom(&self) -> String {
        let uses = self
            .0
            .iter()
            .map(|(name, declaration)| match name.starts_with('\'') {
                true => format!("&{name} (), "),
                false if declaration.starts_with("const ") => String::new(),
                false => format!("*const {name}, "),
            });
        format!("yyrt::PhantomData<fn() -> ({}u8,)>", join(uses, ""))
    }
}

fn bracketed<'a>(opening: &str, items: impl Iterator<Item = &'a String>) -> String {
    let list = join(items, ", ");
    if list.is_empty() {
        list
    } else {
        format!("{opening}{list}>")
    }
}

fn declared_name(declaration: &str) -> &str {
    let name = declaration.split(':').next().unwrap_or(declaration).trim();
    name.strip_prefix("const ").unwrap_or(name).trim()
}

/// Words and lifetimes, less `'static`, `'_` and those that a `for<...>` binds.
fn free_names(rust_type: &str) -> Vec<&str> {
    let tokens = rust_tokens(rust_type);
    let mut bound = vec!["'static", "'_"];
    for (at, _) in tokens
        .iter()
        .enumerate()
        .filter(|(_, token)| token.text == "for")
    {
        bound.push_all(
            tokens[at..]
                .iter()
                .map(|token| token.text)
                .take_while(|&text| text != ">"),
        );
    }
    let names = tokens
        .iter()
        .filter(|token| matches!(token.kind, Kind::Word | Kind::Lifetime));
    names
        .map(|token| token.text)
        .filter(|name| !bound.contains(name))
        .collect_vec()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_mentioned_is_declared() {
        let declarations = ["U: Copy", "T: From<&'b U>", "V"].map(String::from);
        let generics = Generics::of(
            ["&'a T", "for<'x> fn(&'x &'static u8, &'input str)"],
            &declarations,
        );
        assert_eq!(
            generics.declare(),
            "<'input, 'a, 'b, U: Copy, T: From<&'b U>>"
        );
        assert_eq!(generics.turbofish(), "::<U, T>");
        assert_eq!(Generics::of(["i32"], &declarations).apply(), "");
    }
}
