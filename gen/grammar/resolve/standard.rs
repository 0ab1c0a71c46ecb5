//! The parameterized rules that every grammar may use, and that the operators stand for.
//!
//! They are written in `standard.y`, so that they need no code of their own in any pass. That file
//! is read on first use, since most grammars never need it.

use oxyacc_syntax::source::{File, Sources};
use oxyacc_syntax::spec::yacc::syntax::{Entry, ItemKind, Rules};
use oxyacc_syntax::spec::yacc::{self, Spec};
use std::sync::LazyLock;

static STANDARD: LazyLock<Spec> = LazyLock::new(|| {
    let mut sources = Sources::default();
    let file = sources.add(File::new("", include_str!("standard.y").to_owned()));
    let mut load = |_: &str, _: &str| Err(String::new());
    yacc::read(file, &mut sources, &mut load, &mut Default::default())
});

/// Adds the names of those that the user may write.
pub fn add_names(names: &mut Vec<&str>) {
    for item in STANDARD.items() {
        if let ItemKind::Rules(rules) = &item.kind
            && !rules.lhs.spelling.contains('.')
        {
            names.push(&rules.lhs.spelling);
        }
    }
}

/// The rules with this name, and their entry in a `%type`.
pub fn find(name: &str, is_top_down: bool) -> Option<(&'static Rules, &'static Entry)> {
    let (variant, mut rules, mut entry) = (format!("{name}.top-down"), None, None);
    for item in STANDARD.items() {
        match &item.kind {
            ItemKind::Rules(it) if is_top_down && it.lhs.spelling == variant => rules = Some(it),
            ItemKind::Rules(it) if rules.is_none() && it.lhs.spelling == name => rules = Some(it),
            ItemKind::Symbols(_, entries, _) if entry.is_none() => {
                entry = entries.iter().find(|it| it.symbol.spelling == name);
            }
            _ => {}
        }
    }
    Some((rules?, entry?))
}
