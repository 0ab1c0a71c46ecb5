//! Builds the values of `x*`, `x+` and the other standard lists.
//!
//! A `Vec` that grows from nothing is moved again and again, and ends with room to spare. So a list
//! grows in a buffer that an earlier one has left, and is then copied to an allocation of its own size.
//! A list is a plain `Vec` all along, so it does no harm if one is dropped or never finished.

use alloc::vec::Vec;

/// A list with a larger buffer keeps it: it has grown seldom for its length, and a copy would cost more.
const MOST_COPIED_BYTES: usize = 8192;
/// As many are needed as lists nest.
const MOST_BUFFERS: usize = 32;

/// The empty buffers for the lists of one type.
pub struct Lists<L>(Vec<L>);

impl<L> Default for Lists<L> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Lists<Vec<T>> {
    /// A list of one element, with room for more.
    #[inline]
    pub fn start(&mut self, first: T) -> Vec<T> {
        let mut list = self.0.pop().unwrap_or_default();
        list.push(first);
        list
    }

    /// The same elements, for an action to keep.
    #[inline]
    pub fn finish(&mut self, mut list: Vec<T>) -> Vec<T> {
        if list.len() == list.capacity() || list.capacity() * size_of::<T>() > MOST_COPIED_BYTES {
            return list;
        }
        let mut exact = Vec::with_capacity(list.len());
        exact.append(&mut list);
        if self.0.len() < MOST_BUFFERS {
            self.0.push(list);
        }
        exact
    }
}
