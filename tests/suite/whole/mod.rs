//! Recovery that always gives a whole tree.

mod machine;
mod random_grammars;
