//! Parses preprocessed C11, with GNU's extensions, into a typed tree.
//!
//! The nodes lie in an arena. With a `Box` for each, allocating and freeing took most of the time.

pub mod ast;
mod list;
mod names;

mod grammar {
    oxyacc_runtime::include_generated!("c");
}

use bumpalo::Bump;

type Items<'a> = ast::List<'a, ast::Item<'a>>;

self_cell::self_cell!(
    struct Tree<'text> {
        owner: (Bump, &'text str),
        #[covariant]
        dependent: Items,
    }
);

/// A translation unit, which owns the arena of its nodes.
pub struct Unit<'text>(Tree<'text>);

impl Unit<'_> {
    /// The external definitions.
    pub fn iter(&self) -> impl Iterator<Item = &ast::Item<'_>> {
        self.0.borrow_dependent().iter()
    }
}

impl std::fmt::Debug for Unit<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.borrow_dependent().fmt(out)
    }
}

/// # Errors
///
/// At the first place where the text is no C.
pub fn parse(text: &str) -> Result<Unit<'_>, oxyacc_runtime::Errors> {
    let tree = Tree::try_new((Bump::new(), text), |(arena, text)| {
        grammar::parse(text, &mut names::Names::new(), arena)
    });
    tree.map(Unit)
}
