//! Parse tables for a grammar in plain BNF: the LR constructions, and LL(1).

pub mod ll;
pub mod lr;

/// How a parser decides: the tables that generated code and the interpreter both start from.
#[derive(Clone, Copy)]
pub enum Method<'a> {
    Lr(&'a lr::tables::Tables),
    TopDown(&'a ll::Plan),
}
