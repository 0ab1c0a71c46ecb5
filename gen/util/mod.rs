//! Containers and graph routines that know nothing of grammars or patterns.

pub mod bits;
pub mod graph;
pub mod hash;
pub mod index;
pub mod order;
#[cfg(test)]
pub mod random;
