//! What a checked-in generated file looks like.

use crate::support::{Crate, checkout_file};

const MODES: [(&str, &[&str]); 7] = [
    ("calc", &[]),
    (
        "calc",
        &["-Dparse.code=tables", "-Dparse.recovery=repair", "--debug"],
    ),
    ("json", &["-Dapi.tree"]),
    ("json", &["-Dparse.code=direct"]),
    ("decimal", &["-Dparse.algorithm=recursive-descent"]),
    ("decimal", &["-Dparse.algorithm=ll1"]),
    ("c", &[]),
];

/// Generates each example in each mode, as the modules `m0`, `m1` and so on.
fn examples(more_flags: &[&str]) -> Crate {
    let mut krate = Crate::new();
    for (index, (example, flags)) in MODES.into_iter().enumerate() {
        let [grammar, lexer] = ["y", "l"]
            .map(|ending| checkout_file(&format!("examples/{example}/src/{example}.{ending}")));
        let specs = [("g.y", grammar.as_str()), ("g.l", &lexer)];
        let flags = [flags, more_flags].concat();
        krate.generate(&format!("m{index}"), &specs, &flags).ok();
    }
    krate
}

#[test]
fn it_opens_with_its_interface_and_is_laid_out() {
    for krate in [examples(&[]), examples(&["--no-actions"])] {
        for index in 0..MODES.len() {
            let code = krate.scratch.read(&format!("m{index}/mod.rs"));
            let is_item = |line: &&str| {
                let starts = [
                    "pub ", "fn ", "impl", "struct ", "static ", "const ", "type ",
                ];
                starts.iter().any(|start| line.starts_with(start))
            };
            let first = code.lines().find(is_item).unwrap();
            assert!(first.starts_with("pub fn parse"), "{first}");
            assert_eq!(code.matches("[allow(").count(), 1, "m{index}");
            let own_items = &code[..code.find("\n}\n\n#[rustfmt::skip]").unwrap_or(code.len())];
            for line in own_items.lines() {
                assert!(line.len() < 120 && !line.ends_with(' '), "{line}");
                assert!(
                    !line.starts_with("let ") && !line.starts_with('\''),
                    "{line}"
                );
            }
        }
    }
}

#[test]
#[ignore = "needs rustfmt"]
fn rustfmt_leaves_it_alone() {
    let krate = examples(&[]);
    let root: String = (0..MODES.len()).map(|n| format!("mod m{n};\n")).collect();
    krate.scratch.write("lib.rs", root);
    for edition in ["2021", "2024"] {
        let arguments = ["--check", "--edition", edition, "lib.rs"];
        krate.scratch.run("rustfmt", &arguments).ok().quiet();
    }
}

#[test]
fn the_users_items_keep_their_meaning_wherever_they_are_put() {
    let grammar = r#"%{
//! A module's own documentation.
#![allow(non_upper_case_globals)]
macro_rules! text { () => { String } }
const lines: &str = "a
  b";
%}
%type <text!()> s
%%
s: 'x' { format!("{lines}
c") // A comment ends the action.
};"#;
    let mut krate = Crate::new();
    krate.generate("g", &[("g.y", grammar)], &[]).ok();
    krate.flags.push("-Dwarnings");
    let main = r#"fn main() { print!("{}", g::parse([g::Token::LowerX]).unwrap()); }"#;
    assert_eq!(krate.compile(main).run(&[], b"").ok().stdout, "a\n  b\nc");
}
