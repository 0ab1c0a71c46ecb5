//! Syntax trees: [`Tree`] for `api.tree`, and [`SyntaxTree`] for `api.tree typed`.
//!
//! Both are views of one flat representation. A parser writes it through a [`tape::Tape`],
//! `records` says what lies in it, and `navigation` finds its way around.

pub mod line;
mod navigation;
mod node_macro;
pub mod plain;
mod records;
pub mod tape;
pub mod typed;
mod wide;
