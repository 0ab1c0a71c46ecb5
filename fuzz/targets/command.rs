//! What the targets share that run the command.
#![allow(dead_code)]

pub use oxyacc::exercise_command as run;
use std::sync::LazyLock;

/// Gives the path of the file, which is in a folder of this process's own.
pub fn write(name: &str, contents: impl AsRef<[u8]>) -> String {
    static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());
    let path = FOLDER.path().join(name);
    std::fs::write(&path, contents).unwrap();
    path.to_str().unwrap().to_owned()
}

/// Tries the workbench on a grammar. A line `---` may follow it, and then its input.
pub fn workbench(name: &str, text: &str) {
    let (grammar, input) = text.split_once("\n---\n").unwrap_or((text, ""));
    let (grammar, input) = (&write(name, grammar), &write("input", input));
    let Ok(_) = run(&["check", grammar, "-Wnone"]) else {
        return;
    };
    // One command for each input keeps the fuzzer quick, and any edit may choose another.
    let commands: [&[&str]; 8] = [
        &["analyze"],
        &["analyze", "--lookahead=3", "--format=json"],
        &["run", "--input", input],
        &[
            "run",
            "--input",
            input,
            "--trace",
            "--derivation",
            "--graph=-",
        ],
        &["run", "--input", input, "--trace", "--lookahead=3"],
        &["transform"],
        &["transform", "--remove-left-recursion", "--left-factor"],
        &[
            "transform",
            "--remove-empty",
            "--remove-chains",
            "--remove-useless",
        ],
    ];
    let command = commands[text.bytes().map(usize::from).sum::<usize>() % commands.len()];
    if command[0] != "transform" {
        _ = run(&[command, &[grammar, "-Wnone"]].concat());
        return;
    }
    let printed = &write("printed.y", "");
    if run(&[command, &[grammar, "-Wnone", "-o", printed]].concat()).is_ok() {
        run(&["analyze", printed, "--only=sets", "-Wnone"]).expect("the result reads back");
    }
}
