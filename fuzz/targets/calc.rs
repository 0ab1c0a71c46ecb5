//! The generated calculator recovers from anything, and agrees with the hand-written one.
#![no_main]

use calc::{Memory, by_hand, generated};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (_, errors) = generated::parse_lines_recovering(text, &mut Memory::default());
    for error in errors {
        assert!(text.get(error.span().range()).is_some());
        error.render("fuzz", text);
    }
    // The hand-written one recurses.
    if text.len() < 2000 {
        let ours = generated::parse_statement(text, &mut Memory::default()).ok();
        let theirs = by_hand::statement(text, &mut Memory::default()).ok();
        assert_eq!(format!("{ours:?}"), format!("{theirs:?}"));
    }
});
