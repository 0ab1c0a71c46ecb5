//! Explanations of conflicts, and the `-v` report.

use crate::support::{ROOT, Scratch, checkout_file};
use std::fs;

/// Each case tells in its first comments what `oxyacc check` has to make of it.
#[test]
fn conflicts_are_explained() {
    for entry in fs::read_dir(format!("{ROOT}/tests/cases/conflicts")).unwrap() {
        let path = entry.unwrap().path();
        let (name, text) = (path.display(), fs::read_to_string(&path).unwrap());
        let demands = |kind: &'static str| text.lines().filter_map(move |it| it.strip_prefix(kind));
        let scratch = Scratch::with(&[("g.y", &text)]);
        let mut arguments = vec!["check", "g.y"];
        arguments.extend(demands("// flags: "));
        let status = demands("// exits: ")
            .next()
            .map_or(0, |it| it.parse().unwrap());
        let said = scratch.oxyacc(&arguments).exits(status).stderr;
        for demand in demands("// says: ") {
            assert!(
                without_source(&said).contains(demand),
                "{name}: no `{demand}` in\n{said}"
            );
        }
        for demand in demands("// never: ") {
            assert!(
                !without_source(&said).contains(demand),
                "{name}: `{demand}` in\n{said}"
            );
        }
        arguments.push("-v");
        scratch.oxyacc(&arguments).exits(status);
        let report = scratch.read("g.output");
        for demand in demands("// report: ") {
            assert!(
                report.contains(demand),
                "{name}: no `{demand}` in\n{report}"
            );
        }
    }
}

/// A quoted line of the case must not answer the case's own demand.
fn without_source(diagnostics: &str) -> String {
    let is_quoted = |line: &&str| {
        line.trim_start()
            .starts_with(|it: char| it.is_ascii_digit())
    };
    let lines: Vec<&str> = diagnostics
        .lines()
        .filter(|line| !is_quoted(line))
        .collect();
    lines.join("\n")
}

#[test]
fn the_guide_quotes_a_real_report() {
    let page = checkout_file("docs/conflicts.md");
    let blocks = |language| {
        page.split("```")
            .filter_map(move |it| it.strip_prefix(language))
    };
    let grammar = blocks("yacc\n/* compare.y */\n").next().unwrap();
    let scratch = Scratch::with(&[("compare.y", grammar)]);
    scratch.oxyacc(&["check", "-v", "compare.y"]).ok();
    let (report, quoted) = (
        scratch.read("compare.output"),
        blocks("output\n").next().unwrap(),
    );
    assert!(report.contains(quoted), "{report}");
}

#[test]
fn the_report_names_tokens_that_the_lexer_never_returns() {
    let grammar = "%token A B\n%%\ns: A | B;";
    let scratch = Scratch::with(&[("g.y", grammar), ("g.l", "%%\na return A;\n")]);
    scratch.oxyacc(&["check", "-v", "g.y", "g.l"]).ok();
    let report = scratch.read("g.output");
    assert!(
        report.contains("Tokens that the lexer never returns\n\n    B\n\n"),
        "{report}"
    );
}

/// The two trees have nothing in common until the last token, and each step has many ways on.
#[test]
fn more_effort_finds_a_deeper_ambiguity() {
    let mut grammar = "%%\ns: p a0 | q b0; p: 'x'; q: 'x';\n".to_owned();
    const DEPTH: usize = 15;
    for level in 0..DEPTH {
        for side in ["a", "b"] {
            let next = format!("{side}{}", level + 1);
            grammar += &format!("{side}{level}: '(' {next} ')' | '[' {next} ']';\n");
        }
    }
    grammar += &format!("a{DEPTH}: 'x' | 'z' 'z'; b{DEPTH}: 'y' | 'z' 'z';\n");
    let scratch = Scratch::with(&[("g.y", &grammar)]);
    scratch
        .oxyacc(&["check", "g.y"])
        .says("found no input with two trees");
    scratch
        .oxyacc(&["check", "g.y", "--search-effort=20"])
        .says("is ambiguous");
}
