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

/// The descriptions for a message, and the `expected` tokens that they leave. `all` has outer
/// nonterminals before inner ones. `visit` tells of each place from which the parser could go on.
pub(crate) fn summarize<'a>(
    all: &[Description<'a>],
    expected: &[usize],
    visit: impl FnOnce(&mut dyn FnMut(usize)),
) -> (Vec<&'a str>, Vec<usize>) {
    let (mut is_due, mut texts, mut rest) = (vec![false; all.len()], Vec::new(), expected.to_vec());
    if !all.is_empty() {
        visit(&mut |place| {
            for (is_due, it) in is_due.iter_mut().zip(all) {
                *is_due |= it.places.binary_search(&place).is_ok();
            }
        });
    }
    for (index, it) in all.iter().enumerate() {
        if is_due[index] && it.tokens.iter().all(|kind| expected.contains(kind)) {
            rest.retain(|kind| !it.tokens.contains(kind));
            texts.extend((!texts.contains(&it.text)).then_some(it.text));
            for (is_due, other) in is_due.iter_mut().zip(all) {
                *is_due &= !it.inner.contains(&other.symbol);
            }
        }
    }
    (texts, rest)
}
