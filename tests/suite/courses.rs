//! More lookahead and automata through the command line. The first file of cases tells their format.

use crate::support::{Scratch, checkout_file, squeezed};

fn run_cases(name: &str) {
    let (cases, scratch) = (
        checkout_file(&format!("tests/cases/courses/{name}")),
        Scratch::new(),
    );
    let lines = cases
        .lines()
        .filter(|it| !it.is_empty() && !it.starts_with('#'));
    let lines: Vec<&str> = lines.collect();
    for block in lines.chunk_by(|_, next| !next.starts_with("= ") && !next.starts_with("$ ")) {
        let (head, body) = (&block[0][2..], &block[1..]);
        if block[0].starts_with('=') {
            scratch.write(head, body.join("\n") + "\n");
            continue;
        }
        let (arguments, status) = head.split_once(" -> ").unwrap_or((head, "0"));
        let output = scratch.oxyacc(&Vec::from_iter(arguments.split(' ')));
        let text = output.stdout + &output.stderr;
        assert_eq!(output.status, status.parse().ok(), "{head}\n{text}");
        let words = squeezed(&text);
        for line in body {
            let absent = line.strip_prefix("! ");
            let is_there = words.contains(absent.unwrap_or(line));
            assert_eq!(is_there, absent.is_none(), "{head}\n{line}\n{text}");
        }
    }
}

#[test]
fn lookahead() {
    run_cases("lookahead.txt");
}

#[test]
fn automata() {
    run_cases("automata.txt");
}
