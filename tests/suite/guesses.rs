//! Unedited C and C++ lexers, under `oxyacc run` and as `--no-actions` recognizers.
//!
//! Each case of `tests/cases/guesses.txt` has a grammar, a lexer, and inputs with the tokens of their
//! trees or the offset of their first error. Every way of running it has to give those.

use crate::support::{Crate, Output, Scratch, checkout_file};

struct Case {
    title: String,
    grammar: String,
    lexer: String,
    inputs: Vec<(String, String)>,
}

fn cases() -> Vec<Case> {
    let read = |text: &str| {
        let (title, rest) = text.split_once('\n').unwrap();
        let (grammar, rest) = rest.split_once("--- lexer\n").unwrap();
        let (lexer, inputs) = rest.split_once("--- inputs\n").unwrap();
        let inputs = inputs.lines().filter_map(|line| line.split_once(" => "));
        Case {
            title: title.to_owned(),
            grammar: grammar.to_owned(),
            lexer: lexer.to_owned(),
            inputs: (inputs.map(|it| (it.0.replace("\\n", "\n"), it.1.to_owned()))).collect(),
        }
    };
    let text = format!("\n{}", checkout_file("tests/cases/guesses.txt"));
    text.split("\n=== ").skip(1).map(read).collect()
}

fn case(title: &str) -> Case {
    cases().into_iter().find(|it| it.title == title).unwrap()
}

impl Case {
    fn specs(&self) -> [(&str, &str); 2] {
        [("p.y", &self.grammar), ("p.l", &self.lexer)]
    }

    fn run(&self, text: &str, flags: &[&str]) -> Output {
        let arguments = [&["run", "p.y", "p.l", "--text", text], flags].concat();
        Scratch::with(&self.specs()).oxyacc(&arguments)
    }
}

/// The inputs with errors have one line.
fn outcome(output: &Output) -> String {
    if let Some((_, place)) = output.stderr.split_once("<text>:1:") {
        let column: usize = place.split(':').next().unwrap().parse().unwrap();
        return format!("error at {}", column - 1);
    }
    assert_eq!(output.status, Some(0), "{}", output.stderr);
    let lines = output.stdout.lines().take_while(|line| !line.is_empty());
    let names: Vec<_> = lines
        .filter_map(|it| it.split_whitespace().nth(2))
        .collect();
    names.join(" ").replace("\"from\"", "SOURCE")
}

#[test]
fn run_follows_the_code() {
    let mut failures = Vec::new();
    for case in cases() {
        let modes: &[&str] = match case.title.starts_with("Rust") {
            true => &["--no-actions"],
            false => &["--no-actions", "-Wother"],
        };
        for (text, expected) in &case.inputs {
            for mode in modes {
                let found = outcome(&case.run(text, &["--tokens", "--tree", mode]));
                if found != *expected {
                    failures.push(format!("{}, {mode}: {text:?} => {found}", case.title));
                }
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn recognizers_do_the_same() {
    let (mut krate, mut calls, mut expected) = (Crate::new(), String::new(), String::new());
    for (index, case) in cases().iter().enumerate() {
        let (module, flags) = (format!("m{index}"), ["--no-actions", "-Dapi.tree"]);
        krate.generate(&module, &case.specs(), &flags).ok();
        for (text, outcome) in &case.inputs {
            calls +=
                &format!("show({module}::parse({text:?}).map_err(|it| it[0].span().start));\n");
            expected += &format!("{outcome}\n");
        }
    }
    let main = format!(
        r#"
        fn show<K: Copy + std::fmt::Debug>(result: Result<oxyacc_runtime::Tree<K>, usize>) {{
            let tree = match result {{
                Ok(tree) => tree,
                Err(offset) => return println!("error at {{offset}}"),
            }};
            let tokens = tree.root().walk().filter(|it| it.1.is_token());
            let mut names: Vec<_> = tokens.map(|it| format!("{{:?}}", it.1.kind())).collect();
            names.retain(|it| it != "Skipped");
            println!("{{}}", names.join(" "));
        }}
        pub fn main() {{ {calls} }}"#
    );
    krate.clippy(&main).ok();
    let mut found = krate
        .compile(&main)
        .run(&[], b"")
        .ok()
        .stdout
        .replace("TK_", "");
    let characters = "+Plus -Minus *Star ;Semicolon =Equal [LeftBracket ]RightBracket (LeftParen )RightParen \nNewline";
    for (character, name) in characters.split(' ').map(|it| it.split_at(1)) {
        found = found.replace(name, &format!("'{}'", character.escape_debug()));
    }
    assert_eq!(found, expected);
}

#[test]
fn one_note_says_what_was_assumed() {
    let table = case("a symbol table");
    let valid = table
        .run("t x; t y;", &[])
        .ok()
        .says("1 action depends on code that is not run");
    assert_eq!(valid.stderr.matches("note:").count(), 1);
    assert!(!valid.stderr.contains("may be valid"));
    table
        .run("t x y;", &[])
        .exits(1)
        .says("the input may be valid");
    table.run("t x; ?", &[]).exits(1).says("flex would echo");
    table.run("t x; ?", &["--option=default"]).ok();
    let calls = case("returns through macros and functions, of the spec and of headers");
    calls
        .run("go-", &[])
        .exits(1)
        .says("the input may be valid");
    // Nothing is assumed of code that was followed.
    case("conditions that the match decides")
        .run("a[ab]", &[])
        .ok()
        .quiet();
}

#[test]
fn a_start_token_is_found_or_chosen() {
    let case = case("a start token");
    let found = case
        .run("1+2", &["--tokens"])
        .ok()
        .says("return START_SUM first");
    assert_eq!(outcome(&found), "START_SUM NUM '+' NUM");
    found.says("`--start-token` chooses among START_LIST, START_SUM");
    case.run("1+2", &["--start-token=START_LIST"])
        .exits(1)
        .says("return START_LIST first");
    case.run("1", &["--start-token=NUM"])
        .exits(1)
        .says("`NUM` is no start token");
    let (mut krate, flags) = (Crate::new(), ["--no-actions", "--start-token=START_SUM"]);
    krate
        .generate("sum", &case.specs(), &flags)
        .ok()
        .says("return START_SUM first");
    let main = r#"fn main() { assert!(sum::parse("1+2").is_ok() && sum::parse("1 2").is_err()); }"#;
    krate.compile(main).run(&[], b"").ok();
}

#[test]
fn the_content_tells_what_a_spec_with_another_ending_is() {
    let case = case("a symbol table");
    let scratch = Scratch::with(&[
        ("c.grm", &case.grammar),
        ("c.scan", &case.lexer),
        ("c.txt", "a b"),
    ]);
    scratch
        .oxyacc(&["run", "c.scan", "c.grm", "--text", "t x;"])
        .ok();
    scratch
        .oxyacc(&["check", "c.txt"])
        .exits(2)
        .says("neither as a grammar");
}

#[test]
fn run_follows_a_rust_action_that_asks_the_parser() {
    let case = Case {
        grammar: "%token ASYNC NAME\n%%\ns: ASYNC NAME;\n".to_owned(),
        lexer: "%%\nasync { if yyexpects(ASYNC) { return ASYNC; } return NAME; }\n\" \" ;\n"
            .to_owned(),
        ..case("a start token")
    };
    assert_eq!(
        outcome(&case.run("async async", &["--tokens"]).quiet()),
        "ASYNC NAME"
    );
}

#[test]
fn deep_or_broken_code_is_read_without_a_panic() {
    let mut lexer =
        "%{\n#include <a>\n#define M(x) M(x) N(x x)\n#define N(x) x x M(x) ## #\n".to_owned();
    lexer += "int f(int a) { return f(a) + g(a); } int g(int a) { return f(g(a)); }\n%}\n%%\n";
    for piece in [
        "if (a) ", "- ", "a + ", "a = ", "a ? b : ", "a. ", "return ", "M(a) ", "f(1) ; ",
        "case 1: ", "do ", "(a) ",
    ] {
        lexer += &format!("a {{ {} 1; }}\n", piece.repeat(3000));
    }
    let pieces = "if else for switch case default : goto return BEGIN yyless a f M -> [1] (a) () {} * & ++ , ; \"s\" 'c' = ? :: < > static int";
    let (pieces, mut seed) = (pieces.split(' ').collect::<Vec<_>>(), 1usize);
    for rule in 0..400 {
        lexer += &format!("b{rule}; {{ ");
        for _ in 0..12 {
            seed = seed.wrapping_mul(1_103_515_245).wrapping_add(12_345);
            lexer += &format!("{} ", pieces[(seed >> 16) % pieces.len()]);
        }
        lexer += "}\n";
    }
    let scratch = Scratch::with(&[("a.l", &lexer)]);
    let text: String = (0..400).map(|rule| format!("b{rule};")).collect();
    let output = scratch.oxyacc(&["run", "-w", "a.l", "--text", &format!("a{text}")]);
    assert!(matches!(output.status, Some(0 | 1)), "{}", output.stderr);
    scratch.oxyacc(&["--no-actions", "-w", "a.l"]).ok();
}
