//! Parse tables for a grammar in plain BNF: the LR constructions, and LL(1).

pub mod ll;
pub mod lr;
