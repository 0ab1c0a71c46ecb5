//! Parses Python 3.11 into a typed tree.
//!
//! It refuses what CPython's `ast.parse` refuses, but leaves alone what only compiling finds, such as
//! a `return` outside a function. It does not know the names of characters in `\N{...}`, and ignores
//! a declaration of the encoding. Literals stay text.
//!
//! ```
//! let tree = python::parse("print(f'{len(names)} names')")?;
//! let calls = tree.syntax().nodes().filter_map(python::ast::Call::cast);
//! let called: Vec<_> = calls.map(|call| call.function().syntax().text()).collect();
//! assert_eq!(called, ["len", "print"]);
//! # Ok::<(), oxyacc_runtime::Errors>(())
//! ```

mod checks;

mod grammar {
    oxyacc_runtime::include_generated!("python");
}

pub use grammar::{SyntaxKind, ast};
use oxyacc_runtime::{Error, ErrorKind, Errors, Position, SyntaxNode, SyntaxTree};

/// The tree of a file. Its root is an [`ast::Module`].
pub type Tree<'input> = SyntaxTree<'input, SyntaxKind>;
/// The untyped view of a node or token.
pub type Node<'tree> = SyntaxNode<'tree, SyntaxKind>;

/// The tree of a module.
///
/// # Errors
///
/// Every syntax error. If there is none, the first thing that is out of place, such as a call that
/// is assigned to.
pub fn parse(text: &str) -> Result<Tree<'_>, Errors> {
    let tree = grammar::parse(text)?;
    if let Err((node, message)) = checks::check_all(tree.syntax()) {
        let error = Error::new(ErrorKind::Syntax, node.span(), message);
        return Err(error.at(Position::of(node.span().start, text)).into());
    }
    Ok(tree)
}
