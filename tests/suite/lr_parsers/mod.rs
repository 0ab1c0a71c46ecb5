//! Generated LR parsers, compiled and run.

mod against_bison;
mod cases;
mod invariants;
mod random_grammar;
