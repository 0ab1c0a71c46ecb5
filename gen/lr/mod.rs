//! LR automata, and the tables that precedence makes of them.

pub mod tables;

use crate::util::index::index_type;

index_type!(StateId);
