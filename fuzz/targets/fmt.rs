//! Any bytes as a grammar and as a lexer: `fmt` refuses only syntax errors, and is idempotent.
#![no_main]

mod command;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for name in ["fuzz.y", "fuzz.l"] {
        let spec = &command::write(name, bytes);
        match command::run(&["fmt", spec]) {
            Ok(_) => drop(command::run(&["fmt", "--check", spec]).unwrap()),
            Err(said) => {
                assert!(!said.starts_with("error: cannot format"), "{said}");
                assert_eq!(std::fs::read(spec).unwrap(), bytes);
            }
        }
    }
});
