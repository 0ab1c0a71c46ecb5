//! Any bytes as a lexer, through every pass.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    oxyacc::exercise("fuzz.l", bytes);
});
