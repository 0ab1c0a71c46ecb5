//! The form in which patterns reach the NFA: regex-syntax's `Hir`, with its classes and its Unicode data.
//!
//! The command uses that crate itself. It would be the largest crate in a build script's first build,
//! mostly for a parser that we do not call and for tables that rustc must check as code. So without the
//! feature `regex-syntax`, `light` has the few types that we use under the same names, and `unicode`
//! reads the data from text. The tests compare both with the crate.

#[cfg(any(test, not(feature = "regex-syntax")))]
#[cfg_attr(feature = "regex-syntax", allow(dead_code))]
mod light;
#[cfg(test)]
mod tests;
#[cfg(any(test, not(feature = "regex-syntax")))]
mod unicode;

#[cfg(not(feature = "regex-syntax"))]
pub use {light::*, unicode::unicode_property};
#[cfg(feature = "regex-syntax")]
pub use {parsed_property as unicode_property, regex_syntax::hir::*, regex_syntax::utf8::*};

/// The characters of `\p{Name}` or `\P{Name}`.
#[cfg(any(test, feature = "regex-syntax"))]
pub fn parsed_property(written: &str) -> Option<regex_syntax::hir::ClassUnicode> {
    use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};
    match regex_syntax::parse(written).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Class(Class::Bytes(class)) => class.to_unicode_class(),
        HirKind::Literal(literal) => {
            let only = std::str::from_utf8(&literal.0).ok()?.chars().next()?;
            Some(ClassUnicode::new([ClassUnicodeRange::new(only, only)]))
        }
        _ => None,
    }
}
