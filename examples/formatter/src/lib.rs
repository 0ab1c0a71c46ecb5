//! A formatter for the small language of `lang.y`, which keeps every comment.
//!
//! It works in two passes. `layout` reads the typed tree, and chooses what goes between the tokens. `printer`
//! then copies all the tokens and comments in order, so no mistake in a layout can lose one. Neither recurses.
//!
//! There is no line width. Lists and long expressions are broken where their author broke them.

mod layout;
mod printer;

pub mod lang {
    oxyacc_runtime::include_generated!("lang");
}

use oxyacc_runtime::{Errors, SyntaxNode};

/// The untyped view of a node, or a token.
type Node<'t> = SyntaxNode<'t, lang::SyntaxKind>;

/// Formats a program, or refuses it with all its errors.
pub fn format(text: &str) -> Result<String, Errors> {
    let tree = lang::parse(text)?;
    let layout = layout::Layout::of(tree.root());
    Ok(printer::print(tree.syntax(), &layout))
}
