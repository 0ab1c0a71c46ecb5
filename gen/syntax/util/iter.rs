//! Plain loops in place of the standard ways to drain an iterator.
//!
//! `collect`, `extend`, `flat_map` and `count` each compile to a dozen functions for each
//! iterator, which came to a fifth of the code that every user's build script waits for. These
//! compile to one or two. They reserve no room ahead, so the standard ones suit the hottest loops.
//! They call `next` in place, since a `for` loop moves its iterator twice and is half again as large.

pub trait Gather: Iterator + Sized {
    fn collect_vec(mut self) -> Vec<Self::Item> {
        let mut all = Vec::new();
        while let Some(item) = Self::next(&mut self) {
            all.push(item);
        }
        all
    }

    /// As `map` and then `collect`.
    fn map_vec<T>(mut self, mut change: impl FnMut(Self::Item) -> T) -> Vec<T> {
        let mut all = Vec::new();
        while let Some(item) = Self::next(&mut self) {
            all.push(change(item));
        }
        all
    }

    /// As `filter` and then `collect`.
    fn filter_vec(mut self, mut keeps: impl FnMut(&Self::Item) -> bool) -> Vec<Self::Item> {
        let mut kept = Vec::new();
        while let Some(item) = Self::next(&mut self) {
            if keeps(&item) {
                kept.push(item);
            }
        }
        kept
    }

    /// As `filter` and then `count`.
    fn count_where(mut self, mut counts: impl FnMut(&Self::Item) -> bool) -> usize {
        let mut count = 0;
        while let Some(item) = Self::next(&mut self) {
            count += counts(&item) as usize;
        }
        count
    }

    /// As `take_while` and then `count`.
    fn count_while(mut self, mut counts: impl FnMut(&Self::Item) -> bool) -> usize {
        let mut count = 0;
        while let Some(item) = self.next()
            && counts(&item)
        {
            count += 1;
        }
        count
    }

    /// As `flat_map`.
    fn concat_map<J: IntoIterator, F: FnMut(Self::Item) -> J>(
        self,
        expand: F,
    ) -> ConcatMap<Self, J::IntoIter, F> {
        ConcatMap {
            outer: self,
            inner: None,
            expand,
        }
    }
}

impl<I: Iterator> Gather for I {}

#[derive(Clone)]
pub struct ConcatMap<I, J, F> {
    outer: I,
    inner: Option<J>,
    expand: F,
}

impl<I: Iterator, J: IntoIterator, F: FnMut(I::Item) -> J> Iterator
    for ConcatMap<I, J::IntoIter, F>
{
    type Item = J::Item;

    fn next(&mut self) -> Option<J::Item> {
        loop {
            if let Some(inner) = &mut self.inner
                && let Some(item) = inner.next()
            {
                return Some(item);
            }
            self.inner = Some((self.expand)(self.outer.next()?).into_iter());
        }
    }
}

pub trait PushAll<T> {
    /// As `extend`.
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);
}

impl<T> PushAll<T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.push(item);
        }
    }
}
