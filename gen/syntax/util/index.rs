//! A type for each kind of index, so that a state is never taken for a rule.

/// Declares a `u32` index type that can subscript a `Vec` or a slice.
///
/// Its subscripts are inlined even in an unoptimized build, which makes each several times the size
/// of a call. A type that no hot loop uses has `#[inline]` after its name, so that they stay calls.
#[macro_export]
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $crate::util::index::index_type!($(#[$doc])* $name, #[inline(always)]);
    };
    ($(#[$doc:meta])* $name:ident, #[$inline:meta]) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        #[allow(dead_code, reason = "not every index type needs every method")]
        impl $name {
            #[inline(always)]
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline(always)]
            pub const fn index(self) -> usize {
                self.0 as usize
            }

            /// The indices `0..count`.
            pub fn all(count: usize) -> impl DoubleEndedIterator<Item = Self> + Clone {
                (0..count as u32).map(Self)
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(f)
            }
        }

        $crate::util::index::index_type!(@subscripts $name, Vec<T>, $inline);
        $crate::util::index::index_type!(@subscripts $name, [T], $inline);
    };
    (@subscripts $name:ident, $container:ty, $inline:meta) => {
        impl<T> std::ops::Index<$name> for $container {
            type Output = T;
            #[$inline]
            fn index(&self, id: $name) -> &T {
                let items: &[T] = self;
                &items[id.0 as usize]
            }
        }

        impl<T> std::ops::IndexMut<$name> for $container {
            #[$inline]
            fn index_mut(&mut self, id: $name) -> &mut T {
                let items: &mut [T] = self;
                &mut items[id.0 as usize]
            }
        }
    };
}

pub use index_type;
