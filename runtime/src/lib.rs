//! What the lexers and parsers that oxyacc generates link against.
//!
//! A program meets this crate through [`include_generated!`], [`Span`] and [`Error`]. The crate
//! needs only `alloc`; the default feature `std` adds reading from `io::Read` and printing.
#![no_std]
#![deny(unsafe_code)]
#![cfg_attr(feature = "forbid-unsafe", forbid(unsafe_code))]
#![warn(missing_docs)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod error;
mod fault;
#[doc(hidden)]
pub mod generated;
mod lr;
mod parser;
mod position;
mod render;
mod scan;
mod source;
mod span;
mod top_down;
mod tree;
mod wide;

pub use error::{Error, ErrorKind, Errors};
pub use parser::driver::Status;
pub use position::Position;
pub use source::IntoToken;
pub use span::Span;
pub use tree::{Node, Tree};

/// Includes the module that `oxyacc::build()` generated from `src/NAME.y` and `src/NAME.l`.
///
/// ```text
/// mod calc {
///     oxyacc_runtime::include_generated!("calc");
/// }
/// ```
#[macro_export]
macro_rules! include_generated {
    ($name:literal) => {
        ::core::include!(::core::concat!(
            ::core::env!("OUT_DIR", "call `oxyacc::build()` from build.rs"),
            "/",
            $name,
            ".rs"
        ));
    };
}
