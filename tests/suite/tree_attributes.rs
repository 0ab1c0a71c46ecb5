//! `%attribute` and `%where`: the values of the generated evaluator, and the faults of equations.

use crate::support::{Crate, Scratch, checkout_file};

fn case_file(name: &str) -> String {
    checkout_file(&format!("tests/cases/attributes/{name}"))
}

/// A crate with `all.y` under each of these flags, as the modules `m0`, `m1` and so on.
fn all_forms(flags: &[&str]) -> Crate {
    let (grammar, lexer, mut krate) = (case_file("all.y"), case_file("all.l"), Crate::new());
    for (index, flag) in flags.iter().enumerate() {
        let specs = [("all.y", &*grammar), ("all.l", &*lexer)];
        krate
            .generate(&format!("m{index}"), &specs, &[flag])
            .ok()
            .quiet();
    }
    krate
}

fn evaluate(flags: &[&str], rounds: usize, rest: &str) {
    let (checks, mut modules, mut calls) = (case_file("main.rs"), String::new(), String::new());
    for index in 0..flags.len() {
        modules += &format!("mod t{index} {{ use super::m{index} as lang;\n{checks}}}\n");
        calls += &format!("t{index}::check({rounds}); ");
    }
    let program = all_forms(flags).compile(&format!("{modules}fn main() {{ {calls}{rest} }}"));
    program.run(&[], b"").ok();
}

#[test]
fn each_value_is_right_and_computed_once_at_any_depth() {
    evaluate(&["-Dparse.code=direct"], 20, "t0::check_sizes();");
}

#[test]
#[ignore = "compiles two parsers"]
fn other_back_ends_give_the_same_values() {
    let flags = [
        "-Dparse.algorithm=glr",
        "-Dparse.algorithm=recursive-descent",
    ];
    evaluate(&flags, 10, "");
}

#[test]
#[ignore = "needs clippy"]
fn the_evaluator_is_clean_and_needs_no_std() {
    all_forms(&["-Dparse.code=tables"])
        .clippy("#![no_std]\n")
        .ok();
}

#[test]
fn the_example_of_the_docs_runs_and_so_do_actions_beside_equations() {
    let docs = checkout_file("docs/attributes.md");
    let block = |at| {
        docs.split("```")
            .nth(at)
            .unwrap()
            .split_once('\n')
            .unwrap()
            .1
    };
    let specs = [
        ("shares.y", block(1)),
        ("shares.l", "%%\n[0-9]+ return NUM;\n\" \" ;\n"),
    ];
    let mut krate = Crate::new();
    krate.generate("shares", &specs, &[]).ok().quiet();
    let (grammar, lexer) = (case_file("mixed.y"), "%%\n. return yytext;\n");
    let specs = [("mixed.y", &*grammar), ("mixed.l", lexer)];
    krate.generate("mixed", &specs, &[]).ok().quiet();
    let mixed = r#"let mut seen = Vec::new();
        let tree = mixed::parse("((.))", &mut seen).unwrap();
        assert_eq!(*tree.root().depth(&mixed::Attributes::new(&tree)), 2);
        assert_eq!(seen, [12, 11, 10]);"#;
    let program = krate.compile(&format!("fn main() {{ {} {mixed} }}", block(3)));
    program.run(&[], b"").ok();
}

/// The format is described at the top of the file.
#[test]
fn each_fault_is_an_error_at_its_place() {
    let scratch = Scratch::new();
    for case in case_file("faults.txt").split("\n=== ").skip(1) {
        let (title, case) = case.split_once('\n').unwrap();
        let (rules, wanted) = case.split_once("\n---").unwrap();
        let grammar = format!("%define api.tree typed\n%token NAME NUM\n{rules}\n");
        scratch.write("f.y", &grammar);
        let output = scratch.oxyacc(&["check", "f.y"]);
        let output = output.exits(i32::from(!wanted.trim().is_empty()));
        let lines: Vec<_> = output.stderr.lines().collect();
        let mut found = String::new();
        for pair in lines.windows(2) {
            if let Some(message) = pair[0].strip_prefix("error: ") {
                let mut numbers = pair[1]
                    .rsplit(':')
                    .map(|it| it.parse::<usize>().unwrap() - 1);
                let (column, line) = (numbers.next().unwrap(), numbers.next().unwrap());
                let rest = &grammar.lines().nth(line).unwrap()[column..];
                found += &format!("{} | {message}\n", rest[..rest.len().min(12)].trim());
            }
        }
        assert_eq!(found.trim(), wanted.trim(), "{title}");
    }
}

#[test]
fn attributes_need_a_typed_tree() {
    let scratch = Scratch::with(&[("f.y", "%attribute inherited {i: u8} s\n%%\ns : 'a' ;\n")]);
    let output = scratch.oxyacc(&["check", "f.y"]).exits(1);
    output.says("need `%define api.tree typed`");
}

#[test]
fn the_workbench_takes_a_grammar_with_equations() {
    let scratch = Scratch::with(&[
        ("all.y", &case_file("all.y")),
        ("all.l", &case_file("all.l")),
    ]);
    let arguments = ["run", "all.y", "all.l", "--text", "a = - 1 + 2 3;"];
    let tree = scratch.oxyacc(&arguments).ok();
    assert_eq!(tree.stdout.matches("Binary").count(), 2, "{}", tree.stdout);
    scratch
        .oxyacc(&[
            "--no-actions",
            "-v",
            "--html",
            "all.y",
            "all.l",
            "-o",
            "all.rs",
        ])
        .ok();
    assert!(!scratch.read("all.rs").contains("Attributes"));

    let expanded = scratch
        .oxyacc(&["transform", "--remove-useless", "all.y"])
        .ok()
        .says("equations were dropped");
    scratch.write("expanded.y", &expanded.stdout);
    scratch.oxyacc(&["check", "expanded.y"]).ok();

    let plain = "%define api.tree typed\n%attribute synthesized {v: u8} s\n%%\n\
        s\n    : 'a' s[rest] %where { $$.v = $rest.v + 1; }\n    | %empty %node End %where { $$.v = 0; }\n    ;\n";
    scratch.write("plain.y", plain);
    assert_eq!(
        scratch
            .oxyacc(&["transform", "--remove-useless", "plain.y"])
            .ok()
            .stdout,
        plain
    );
}

#[test]
#[ignore = "builds a project"]
fn rustc_names_the_line_of_an_equation_and_of_a_type() {
    let project = crate::build_scripts::first_page("equations", "");
    let grammar = "%define api.tree typed\n%token NUM\n%attribute synthesized {v: u8} s\n\
        %attribute synthesized {w: Vec<u9>} s\n%%\ns : NUM %where {\n    $$.w = Vec::new();\n    $$.v = $NUM.text();\n} ;\n";
    project.write("src/calc.y", grammar);
    project.write("src/calc.l", "%%\n[0-9]+ return NUM;\n");
    project.cargo(&["check"]).exits(101).says("calc.y.rs:4:");
    project.write("src/calc.y", grammar.replace("u9", "u8"));
    project.cargo(&["check"]).exits(101).says("calc.y.rs:8:12");
}
