//! `%describe`: the nonterminals that a message names in place of their first tokens.

use alloc::{vec, vec::Vec};

/// A nonterminal with a description.
#[derive(Clone, Copy, Debug)]
pub struct Description<'a> {
    /// What a message calls it.
    pub text: &'a str,
    /// Its symbol number.
    pub symbol: usize,
    /// The tokens that it can start with, but for `error`.
    pub tokens: &'a [usize],
    /// The nonterminals that it can start with.
    pub inner: &'a [usize],
    /// The LR states or the LL(1) choices at which it is due, ascending.
    pub places: &'a [usize],
}

type Visitor<'a> = &'a mut dyn FnMut(usize);

/// The descriptions for a message, and the `expected` tokens that they leave. `all` has outer
/// nonterminals before inner ones. `visit` tells of each place from which the parser could go on.
pub(crate) fn summarize<'a>(
    all: &[Description<'a>],
    expected: &[usize],
    visit: &mut dyn FnMut(Visitor),
) -> (Vec<&'a str>, Vec<usize>) {
    let (mut is_due, mut texts, mut covered) = (vec![false; all.len()], Vec::new(), Vec::new());
    if !all.is_empty() {
        visit(&mut |place| {
            for (index, it) in all.iter().enumerate() {
                is_due[index] |= it.places.binary_search(&place).is_ok();
            }
        });
    }
    for (index, it) in all.iter().enumerate() {
        if is_due[index] && it.tokens.iter().all(|kind| expected.contains(kind)) {
            covered.extend_from_slice(it.tokens);
            if !texts.contains(&it.text) {
                texts.push(it.text);
            }
            for (index, other) in all.iter().enumerate() {
                is_due[index] &= !it.inner.contains(&other.symbol);
            }
        }
    }
    let mut rest = Vec::new();
    for kind in expected {
        if !covered.contains(kind) {
            rest.push(*kind);
        }
    }
    (texts, rest)
}
