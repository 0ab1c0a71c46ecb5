//! Any text as a program in the attribute language, through the workbench.
#![no_main]

mod command;

libfuzzer_sys::fuzz_target!(|text: &str| command::workbench("fuzz.ag", text));
