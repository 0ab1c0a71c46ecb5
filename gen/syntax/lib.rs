//! The text of specs, their syntax, and messages about them.
//!
//! Syntax keeps every byte and survives errors, so that a tool can edit a spec through it. It does
//! not know what a name refers to. Every other crate of the generator depends on this one, so it
//! also holds the containers that they share, and it must not wait for a large dependency.

pub mod code;
pub mod diagnostic;
pub mod names;
pub mod source;
pub mod spec;
pub mod util;
pub mod vocabulary;
