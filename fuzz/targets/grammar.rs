//! Any bytes as a grammar, through every pass.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    oxyacc::exercise("fuzz.y", bytes);
});
