//! Each grammar of `tests/cases/parsers/` has a function `check` that asserts how it behaves.

use crate::support::{Crate, ROOT, checkout_file};
use std::path::Path;

#[test]
fn every_case_holds_as_tables_and_as_direct_code() {
    let folder = "tests/cases/parsers";
    let files = std::fs::read_dir(Path::new(ROOT).join(folder)).unwrap();
    let mut names: Vec<String> = files
        .map(|file| file.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    let (mut krate, mut checks) = (Crate::new(), String::new());
    for stem in names.iter().filter_map(|name| name.strip_suffix(".y")) {
        let specs = [format!("{stem}.y"), format!("{stem}.l")]
            .into_iter()
            .filter(|name| names.contains(name));
        let specs: Vec<_> = specs
            .map(|name| (checkout_file(&format!("{folder}/{name}")), name))
            .collect();
        let specs: Vec<_> = specs
            .iter()
            .map(|(text, name)| (name.as_str(), text.as_str()))
            .collect();
        for shape in ["tables", "direct"] {
            let module = format!("{stem}_{shape}");
            krate
                .generate(&module, &specs, &[&format!("-Dparse.code={shape}")])
                .ok();
            checks += &format!(
                "println!(\"{{}}\", std::panic::catch_unwind({module}::check).is_ok());\n"
            );
        }
    }
    let main = format!(
        "pub fn main() {{\n{checks}}}\n{}",
        checkout_file(&format!("{folder}/helpers.rs"))
    );
    krate.clippy(&main).ok();
    krate.edition = "2021";
    krate.flags.push("-Dwarnings");
    let results = krate.compile(&main).run(&[], b"").ok().quiet().stdout;
    assert!(checks.lines().count() > 20 && results == "true\n".repeat(checks.lines().count()));
}

/// Its tables are sparse, and its actions in several methods.
#[test]
fn a_big_grammar_runs_on_a_small_stack() {
    let tokens: String = (0..500).map(|n| format!(" T{n}")).collect();
    let rule = |n| {
        format!(
            "item: T{n} item T{n} {{ $2.push({n}); $2 }} | T{n} '!' {{ Err(\"rule {n}\")? }};\n"
        )
    };
    let rules: String = (0..500).map(rule).collect();
    let grammar =
        format!("%token{tokens}\n%type <Vec<u32>> item\n%%\nitem: '.' {{ Vec::new() }};\n{rules}");
    let mut krate = Crate::new();
    krate
        .generate("big", &[("big.y", &grammar)], &[])
        .ok()
        .quiet();
    let main = r#"use big::{Token::*, parse};
        fn run() {
            println!("{:?}", parse([T499, T0, T250, Dot, T250, T0, T499]).unwrap());
            println!("{}", parse([T7, T333, Bang]).unwrap_err());
            println!("{}", parse([T7, Dot, T8]).unwrap_err());
        }
        fn main() { std::thread::Builder::new().stack_size(128 << 10).spawn(run).unwrap().join().unwrap(); }"#;
    let expected = "[250, 0, 499]\noffset 1: rule 333\noffset 2: unexpected T8, expected T7\n";
    assert_eq!(krate.compile(main).run(&[], b"").ok().stdout, expected);
}
