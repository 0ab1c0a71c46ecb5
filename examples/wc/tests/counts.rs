//! The program counts as the standard library does.

use std::process::Command;

#[test]
fn files_are_counted_and_a_missing_one_is_reported() {
    let text = std::fs::read_to_string("src/main.rs").unwrap();
    let (lines, words) = (text.lines().count(), text.split_whitespace().count());
    let mut command = Command::new(env!("CARGO_BIN_EXE_wc"));
    let output = command
        .args(["missing", "src/main.rs", "-"])
        .output()
        .unwrap();
    let expected = format!("{lines} {words} {} src/main.rs\n0 0 0 -\n", text.len());
    assert_eq!(String::from_utf8_lossy(&output.stdout), expected);
    assert!(output.stderr.starts_with(b"missing: "));
    assert_eq!(output.status.code(), Some(1));
}
