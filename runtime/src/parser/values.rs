//! Helpers for the value stacks: one `Vec` for each type.

use alloc::vec::Vec;
use core::marker::PhantomData;

/// The top value, which the tables guarantee.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn pop<T>(values: &mut Vec<T>) -> T {
    match values.pop() {
        Some(value) => value,
        None => out_of_step(),
    }
}

/// The top value, where direct code of format 1 holds it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn held<T>(top: &mut Option<T>) -> T {
    match top.take() {
        Some(value) => value,
        None => out_of_step(),
    }
}

/// The top `N` values, which stay on the stack.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn top<T, const N: usize>(values: &mut [T]) -> &mut [T; N] {
    match values.last_chunk_mut() {
        Some(values) => values,
        None => out_of_step(),
    }
}

/// Reached only after a caught panic in an action.
#[cold]
pub fn out_of_step() -> ! {
    panic!("the parser was used after one of its actions panicked")
}

/// `(&Maybe::<T>::new()).default_value()` is `T`'s default if it has one, and `None` if not: method
/// resolution finds [`HasDefault`] before it tries a further reference.
pub struct Maybe<T>(PhantomData<T>);

impl<T> Maybe<T> {
    /// See [`Maybe`].
    #[allow(clippy::new_without_default)]
    pub const fn new() -> Self {
        Self(PhantomData)
    }
}

/// See [`Maybe`].
pub trait HasDefault<T> {
    /// The default.
    fn default_value(&self) -> Option<T>;
}

impl<T: Default> HasDefault<T> for Maybe<T> {
    fn default_value(&self) -> Option<T> {
        Some(T::default())
    }
}

/// See [`Maybe`].
pub trait LacksDefault<T> {
    /// Nothing.
    fn default_value(&self) -> Option<T> {
        None
    }
}

impl<T> LacksDefault<T> for &Maybe<T> {}

/// The last expression of an action in a grammar with no types: the rule's value, or `()`. rustc
/// infers `Which`, and so tells the two apart. Only code of format 1 uses it.
pub trait ValueOrNothing<T, Which> {
    /// The value if this is one, else `$1`, else the default.
    fn or_else(self, first: Option<T>) -> T;
}

impl<T> ValueOrNothing<T, [(); 1]> for T {
    #[inline(always)]
    fn or_else(self, _: Option<T>) -> T {
        self
    }
}

impl<T: Default> ValueOrNothing<T, [(); 0]> for () {
    #[inline(always)]
    fn or_else(self, first: Option<T>) -> T {
        first.unwrap_or_default()
    }
}

/// Takes a parameter out of its slot, for the time of one action.
#[inline(always)]
pub fn take<T>(slot: &mut Option<T>) -> T {
    slot.take()
        .expect("an earlier action panicked while it held this parameter")
}
