//! What all structs and enums of a generated module `ast` have in common.

/// Takes a struct, or an enum with its variants, or an enum and one that it has all kinds of.
/// The module has the names `YyKind` and `YyNode`.
#[macro_export]
#[doc(hidden)]
macro_rules! typed_node {
    ($name:ident) => {
        impl<'t> $name<'t> {
            /// The node as this type, if it is of this kind.
            #[inline]
            pub fn cast(syntax: YyNode<'t>) -> ::core::option::Option<Self> {
                (syntax.kind() == YyKind::$name).then_some(Self { syntax })
            }

            /// Its untyped view.
            #[inline]
            pub fn syntax(self) -> YyNode<'t> {
                self.syntax
            }
        }

        $crate::typed_node!(@traits $name);
    };
    ($name:ident: $($variant:ident),*) => {
        impl<'t> $name<'t> {
            /// The node as this type, if it is of one of these kinds.
            #[inline]
            pub fn cast(syntax: YyNode<'t>) -> ::core::option::Option<Self> {
                ::core::option::Option::Some(match syntax.kind() {
                    $(YyKind::$variant => Self::$variant($variant { syntax }),)*
                    _ => return ::core::option::Option::None,
                })
            }

            /// Its untyped view.
            #[inline]
            pub fn syntax(self) -> YyNode<'t> {
                let ($(Self::$variant($variant { syntax }))|*) = self;
                syntax
            }

            #[inline]
            fn yy_has(kind: YyKind) -> bool {
                ::core::matches!(kind, $(YyKind::$variant)|*)
            }
        }

        $crate::typed_node!(@traits $name);
    };
    ($name:ident from $part:ident) => {
        impl<'t> ::core::convert::From<$part<'t>> for $name<'t> {
            #[inline]
            fn from(node: $part<'t>) -> Self {
                Self::cast(node.syntax()).expect("it has all kinds of the smaller enum")
            }
        }
    };
    (@traits $name:ident) => {
        impl ::core::cmp::PartialEq for $name<'_> {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                self.syntax() == other.syntax()
            }
        }

        impl ::core::cmp::Eq for $name<'_> {}

        impl ::core::hash::Hash for $name<'_> {
            #[inline]
            fn hash<YyHasher: ::core::hash::Hasher>(&self, state: &mut YyHasher) {
                ::core::hash::Hash::hash(&self.syntax(), state);
            }
        }

        impl ::core::fmt::Debug for $name<'_> {
            #[inline]
            fn fmt(&self, out: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Debug::fmt(&self.syntax(), out)
            }
        }
    };
}
