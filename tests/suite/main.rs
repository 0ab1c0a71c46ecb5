//! The integration tests, in one binary so that they link once. A file for each topic.

#[path = "../support/mod.rs"]
mod support;

mod actions;
mod attribute_language;
mod build_scripts;
mod command_line;
mod conflicts;
mod contextual;
mod courses;
mod descriptions;
mod docs;
mod expects;
mod fixes;
mod fmt;
mod generated_file;
mod glr;
mod grammar_language;
mod guesses;
mod input;
mod integration;
mod layout;
mod lexers;
mod lexers_against_flex;
mod limits;
mod lr_parsers;
#[cfg(feature = "lsp")]
mod lsp;
mod notations;
mod recipes;
mod release;
mod reports;
mod tapes;
mod textbook;
mod top_down;
mod tree_attributes;
mod typed_trees;
mod whole;
mod workbench;
