//! Plain loops in place of the standard ways to drain an iterator.
//!
//! `collect`, `extend` and `min` each compile to a dozen functions for every type of iterator,
//! which came to a sixth of the code that every user's build script waits for. These compile to
//! one. They reserve no room ahead, so the standard ones still suit the hottest loops.

pub trait Gather: Iterator + Sized {
    fn collect_vec(self) -> Vec<Self::Item> {
        let mut all = Vec::new();
        for item in self {
            all.push(item);
        }
        all
    }

    /// As `min`.
    fn least(mut self) -> Option<Self::Item>
    where
        Self::Item: Ord,
    {
        let mut least = self.next()?;
        for item in self {
            if item < least {
                least = item;
            }
        }
        Some(least)
    }

    /// As `max`.
    fn greatest(mut self) -> Option<Self::Item>
    where
        Self::Item: Ord,
    {
        let mut greatest = self.next()?;
        for item in self {
            if item >= greatest {
                greatest = item;
            }
        }
        Some(greatest)
    }
}

impl<I: Iterator> Gather for I {}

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
