//! Recovery that always gives a whole tree.

mod back_ends;
mod machine;
mod random_grammars;
