//! Typed trees: the shapes that grammars get, the errors in their names, and their use from Rust.

mod random;

use crate::support::{Crate, OXYACC, Scratch, checkout_file, run};

const BACK_ENDS: [&str; 4] = [
    "-Dparse.code=direct",
    "-Dparse.code=tables",
    "-Dparse.algorithm=recursive-descent",
    "-Dparse.algorithm=ll1",
];
const HEAD: &str = "%define api.tree typed\n%token NAME NUM\n%trivia COMMENT\n";
const LEXER: &str = "%%\n[a-z]+ return NAME;\n[0-9]+ return NUM;\n#.* return COMMENT;\n\
    [ \\n]+ ;\n. return yytext;\n";

/// The format is described at the top of the file.
struct Case {
    title: String,
    grammar: String,
    parts: Vec<(String, String)>,
}

fn cases(file: &str) -> Vec<Case> {
    let text = checkout_file(&format!("tests/cases/typed-trees/{file}"));
    let case = |text: &str| {
        let mut parts = text
            .split("\n--- ")
            .map(|it| it.split_once('\n').unwrap_or((it, "")));
        let (title, rules) = parts.next().unwrap();
        let divider = if rules.contains("%%") { "" } else { "%%\n" };
        Case {
            title: title.to_owned(),
            grammar: format!("{HEAD}{divider}{rules}\n"),
            parts: parts
                .map(|(a, b)| (a.to_owned(), b.trim().to_owned()))
                .collect(),
        }
    };
    text.split("\n=== ").skip(1).map(case).collect()
}

/// The structs with their accessors, the enums and the aliases of a module, one to a line.
fn summary(code: &str) -> String {
    let module = code
        .split_once("pub mod ast {")
        .unwrap()
        .1
        .split("\n}")
        .next()
        .unwrap();
    let lines = module
        .lines()
        .map(str::trim)
        .filter(|it| !it.starts_with("///"));
    let text = lines
        .collect::<String>()
        .replace("<'t>", "")
        .replace("yyrt::", "");
    let mut summary = String::new();
    for item in text.split("pub ").skip(1) {
        let (keyword, rest) = item.split_once(' ').unwrap();
        let name = rest.split([' ', '(']).next().unwrap();
        let between = |a, b| {
            rest.split_once(a)
                .unwrap()
                .1
                .split(b)
                .next()
                .unwrap()
                .trim()
        };
        summary += &match keyword {
            "struct" => format!("\n{name}:"),
            "type" => format!("\n{name} = {}", between("=", ';')),
            "enum" => {
                let variants = between("{", '}').split_terminator(',');
                let variants: Vec<_> = variants.map(|it| it.split('(').next().unwrap()).collect();
                format!("\n{name} = {}", variants.join(" | "))
            }
            _ => match between("->", '{') {
                it if it.starts_with("impl") => format!(" {name}={}*", between("Item =", '>')),
                it if it.starts_with("Option<") => format!(" {name}={}?", between("Option<", '>')),
                it => format!(" {name}={it}"),
            },
        };
    }
    summary.trim().replace("YyNode", "_")
}

/// A printed tree as `Kind(child child)`, with each token as its text and none for skipped text.
fn brackets(printed: &str, input: &str) -> String {
    let (mut text, mut open) = (String::new(), 0);
    let depth = |line: &str| (line.len() - line.trim_start().len()) / 2;
    let mut lines = printed.lines().peekable();
    while let Some(line) = lines.next() {
        let (kind, span) = line.trim().split_once(' ').unwrap();
        let (start, end) = span.split(' ').next().unwrap().split_once("..").unwrap();
        text += &")".repeat(open - depth(line));
        open = depth(line);
        if lines.peek().is_some_and(|next| depth(next) > open) {
            (text, open) = (format!("{text} {kind}(\0"), open + 1);
        } else if start == end {
            text += &format!(" {kind}()");
        } else if kind != "Skipped" {
            text += &format!(" {}", &input[start.parse().unwrap()..end.parse().unwrap()]);
        }
    }
    (text + &")".repeat(open)).trim().replace("\0 ", "")
}

#[test]
fn grammars_get_their_shapes_and_run_prints_the_same_trees() {
    let (mut krate, mut calls, mut printed) = (Crate::new(), String::new(), String::new());
    for (index, case) in cases("shapes.txt").iter().enumerate() {
        let (title, specs) = (&case.title, [("g.y", &*case.grammar), ("g.l", LEXER)]);
        let is_lr_only = title.ends_with("(LR)");
        let flag = BACK_ENDS[index % if is_lr_only { 2 } else { 4 }];
        let module = format!("g{index}");
        krate.generate(&module, &specs, &[flag]).ok();
        let code = krate.scratch.read(&format!("{module}/mod.rs"));
        assert!(code.lines().all(|it| it.len() < 120), "{title}");
        for (head, body) in &case.parts {
            match head.split_once(' ') {
                Some(("parse", input)) => {
                    let [grammar, lexer] = ["y", "l"].map(|it| format!("{module}/g.{it}"));
                    let arguments = ["run", &grammar, &lexer, flag, "--text", input];
                    let tree = krate.scratch.oxyacc(&arguments).stdout;
                    assert_eq!(brackets(&tree, input), *body, "{title}");
                    printed += &tree;
                    calls +=
                        &format!("print!(\"{{}}\", {module}::parse_recovering({input:?}).0);\n");
                }
                _ if head == "rust" => calls += &format!("{{ use {module}::*;\n{body}\n}}\n"),
                _ => assert_eq!(summary(&code), *body, "{title}"),
            }
        }
    }
    let program = krate.compile(&format!("extern crate alloc;\nfn main() {{\n{calls}}}"));
    assert_eq!(program.run(&[], b"").ok().stdout, printed);
}

#[test]
#[ignore = "needs clippy"]
fn modules_are_clean_without_std() {
    let mut krate = Crate::new();
    krate.edition = "2021";
    for (index, case) in cases("shapes.txt").iter().enumerate() {
        let specs = [("g.y", &*case.grammar)];
        krate.generate(&format!("g{index}"), &specs, &[]).ok();
    }
    krate.clippy("#![no_std]\nextern crate alloc;\n").ok();
}

#[test]
fn clashes_are_errors_at_their_places() {
    for case in cases("clashes.txt") {
        let scratch = Scratch::with(&[("g.y", &case.grammar)]);
        let (place, message) = &case.parts[0];
        let said = scratch.oxyacc(&["check", "g.y"]).exits(1).says(message);
        let start = case.grammar.rfind(&**place).unwrap();
        let line = case.grammar[..start].lines().count();
        let column = start - case.grammar[..start].rfind('\n').unwrap();
        said.says(&format!("g.y:{line}:{column}"));
    }
}

#[test]
fn nodes_without_a_typed_tree_get_one_warning() {
    let scratch = Scratch::with(&[("g.y", "%%\na: 'x' %node X | 'y' %node Y;")]);
    for (value, count) in [("false", 1), ("true", 1), ("typed", 0)] {
        let said = scratch.oxyacc(&["check", "g.y", &format!("-Dapi.tree={value}")]);
        let warnings = said.ok().stderr.matches("`%node` has no effect").count();
        assert_eq!(warnings, count, "{value}");
    }
}

#[test]
fn a_printed_token_has_its_text_escaped() {
    let grammar = "%define api.tree typed\n%token WORD\n%%\na: WORD WORD ';';";
    let lexer = "%option 8bit\n%%\n[^ ;]+ return WORD;\n; return yytext;\n\" \" ;\n";
    let scratch = Scratch::with(&[("g.y", grammar), ("g.l", lexer)]);
    let mut command = scratch.command(OXYACC);
    command.args(["run", "g.y", "g.l", "--input", "-"]);
    let expected = r#"A 0..7
  WORD 0..4 "é\u{1b}\n"
  Skipped 4..5 " "
  WORD 5..7 b"\xff\""
  Semicolon 7..7 missing
"#;
    assert_eq!(run(&mut command, b"\xc3\xa9\x1b\n \xff\"").stdout, expected);
}

#[test]
fn limits_are_errors() {
    let many = format!("a: {};", "NUM ".repeat(257));
    let doubling = (0..40).map(|it| format!("f{it}(X): f{0}(X) f{0}(X);\n", it + 1));
    let doubling = format!("a: f0(NUM);\n{}f40(X): X;", doubling.collect::<String>());
    for rules in [many, doubling] {
        let scratch = Scratch::with(&[("g.y", &format!("{HEAD}%%\n{rules}"))]);
        scratch
            .oxyacc(&["check", "g.y"])
            .exits(1)
            .says("too many children");
    }
}

#[test]
fn transform_keeps_nodes_and_trivia() {
    let grammar = format!("{HEAD}%%\na: NUM[n] %node Number | NAME %node Name;\nb: NUM;");
    let scratch = Scratch::with(&[("g.y", &grammar)]);
    let written = scratch.oxyacc(&["transform", "--remove-useless", "g.y"]);
    let written = written.ok().stdout;
    assert!(written.contains("NUM[n] %node Number"), "{written}");
    assert!(written.contains("%trivia COMMENT"), "{written}");
}
