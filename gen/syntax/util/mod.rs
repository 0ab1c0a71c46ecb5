//! Containers and graph routines that know nothing of grammars or patterns.

pub mod bits;
pub mod graph;
pub mod hash;
pub mod index;
pub mod iter;
pub mod lists;
pub mod order;
pub mod random;
pub mod text;
