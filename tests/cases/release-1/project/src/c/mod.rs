//! Parses preprocessed C11, with GNU's extensions, into a typed tree.

pub mod ast;
mod names;

pub mod main;

mod grammar {
    oxyacc_runtime::include_generated!("c");
}

/// The external definitions of a translation unit.
///
/// # Errors
///
/// At the first place where the text is no C.
pub fn parse(text: &str) -> Result<Vec<ast::Item<'_>>, oxyacc_runtime::Errors> {
    grammar::parse(text, &mut names::Names::new())
}
