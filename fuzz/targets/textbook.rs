//! Any text as a grammar in a textbook's notation, through the workbench.
#![no_main]

mod command;

libfuzzer_sys::fuzz_target!(|text: &str| command::workbench("fuzz.bnf", text));
