//! The parameterized rules that every grammar may use, and that the operators stand for.
//!
//! They are written in `standard.y`, so that they need no code of their own in any pass. That file
//! is read on first use, since most grammars never need it.

use oxyacc_syntax::source::{File, Sources};
use oxyacc_syntax::spec::yacc::syntax::{Entry, ItemKind, Rules};
use oxyacc_syntax::spec::yacc::{self, Spec};
use oxyacc_syntax::util::iter::Gather;
use std::sync::LazyLock;

static STANDARD: LazyLock<Spec> = LazyLock::new(|| {
    let mut sources = Sources::default();
    let file = sources.add(File::new("", include_str!("standard.y").to_owned()));
    let mut load = |_: &str, _: &str| Err(String::new());
    yacc::read(file, &mut sources, &mut load, &mut Default::default())
});

fn all() -> impl Iterator<Item = &'static Rules> {
    STANDARD.items().filter_map(|item| match &item.kind {
        ItemKind::Rules(rules) => Some(rules),
        _ => None,
    })
}

/// Those that the user may write.
pub fn names() -> Vec<&'static str> {
    let names = all().map(|it| it.lhs.spelling.as_str());
    names.filter_vec(|name| !name.contains('.'))
}

/// The rules with this name, and their entry in a `%type`.
pub fn find(name: &str, is_top_down: bool) -> Option<(&'static Rules, &'static Entry)> {
    let named = |name: &str| all().find(|it| it.lhs.spelling == name);
    let variant = named(&format!("{name}.top-down")).filter(|_| is_top_down);
    let rules = variant.or_else(|| named(name))?;
    let entry = STANDARD.items().find_map(|item| match &item.kind {
        ItemKind::Symbols(_, entries, _) => entries.iter().find(|it| it.symbol.spelling == name),
        _ => None,
    });
    Some((rules, entry?))
}
