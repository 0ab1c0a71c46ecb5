//! Parse tables for a grammar in plain BNF: the LR constructions, and LL(1).
//!
//! Nothing here knows what actions do, so generated code, the interpreter and the reports all work
//! from the same tables. The tables are deterministic: a conflict is resolved or refused, and never
//! kept for the parser to explore.

pub mod completion;
pub mod descriptions;
pub mod limits;
pub mod ll;
pub mod lr;
pub mod names;

/// How a parser decides: the tables that generated code and the interpreter both start from.
#[derive(Clone, Copy)]
pub enum Method<'a> {
    Lr(&'a lr::tables::Tables),
    TopDown(&'a ll::Plan),
}
