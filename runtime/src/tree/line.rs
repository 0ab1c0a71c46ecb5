//! One line of a printed typed tree. `oxyacc run` ends its lines with the same code.

use super::typed::{Kind, SyntaxNode};
use core::fmt;

pub(super) struct Line<'t, K: Kind>(pub SyntaxNode<'t, K>);

impl<K: Kind + fmt::Debug> fmt::Debug for Line<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let node = self.0;
        match node.is_token() {
            true if node.is_missing() => write!(f, "{node:?}{}", TokenText(None)),
            true => write!(f, "{node:?}{}", TokenText(Some(node.text().as_ref()))),
            false => node.fmt(f),
        }
    }
}

/// What follows a token's kind and span: its text if it has any, or for `None` that it is missing.
pub struct TokenText<'t>(pub Option<&'t [u8]>);

impl fmt::Display for TokenText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            None => f.write_str(" missing"),
            Some([]) => Ok(()),
            Some(bytes) => match core::str::from_utf8(bytes) {
                Ok(text) => write!(f, " {text:?}"),
                Err(_) => write!(f, " b\"{}\"", bytes.escape_ascii()),
            },
        }
    }
}
