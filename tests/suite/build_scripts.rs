//! `oxyacc::build()` and `Build`, in projects outside the checkout.

mod files;

use crate::support::{Scratch, checkout_file};
use std::fs;
use std::path::PathBuf;

/// The calculator that the README shows, in a package of this name.
pub fn first_page(name: &str, dependencies: &str) -> Scratch {
    let project = Scratch::new();
    project.package(name, dependencies);
    for file in ["build.rs", "src/calc.l", "src/calc.y", "src/main.rs"] {
        project.write(
            file,
            checkout_file(&format!("tests/cases/first-page/{file}")),
        );
    }
    project
}

fn edit(project: &Scratch, file: &str, old: &str, new: &str) {
    let text = project.read(file);
    assert!(text.contains(old), "{old}");
    project.write(file, text.replace(old, new));
}

fn out_dir(project: &Scratch) -> PathBuf {
    let messages = project
        .cargo(&["check", "--message-format=json"])
        .ok()
        .stdout;
    let messages = messages
        .lines()
        .map(|line| serde_json::from_str(line).unwrap());
    let folder = |message: serde_json::Value| Some(message["out_dir"].as_str()?.into());
    messages.rev().find_map(folder).unwrap()
}

#[test]
fn the_script_runs_for_specs_only_and_leaves_nothing_stale() {
    let project = first_page("reruns", "");
    let output = project.cargo(&["run"]).ok();
    assert!(!output.stderr.contains("warning"), "{}", output.stderr);
    let code = out_dir(&project).join("calc.rs");
    let modified = || fs::metadata(&code).unwrap().modified().unwrap();
    let time = modified();

    project.write("README.md", "A calculator.");
    project.cargo(&["check", "-v"]).ok().says("Fresh reruns");

    project.write("src/more/words.l", "%token W\n%%\n[a-z]+ return W;\n");
    let modules = "mod a { oxyacc_runtime::include_generated!(\"words\"); }
        mod b { oxyacc_runtime::include_generated!(\"more/words\"); }
        fn main()";
    edit(&project, "src/main.rs", "fn main()", modules);
    project.cargo(&["check"]).ok();
    assert_eq!(modified(), time);

    edit(&project, "src/calc.y", "| NUM", "| NUMB");
    for _ in 0..2 {
        project.cargo(&["check"]).exits(101).says("src/calc.y:14:8");
        assert!(!code.exists());
    }
    edit(&project, "src/calc.y", "| NUMB", "| NUM");
    fs::remove_file(project.path("src/more/words.l")).unwrap();
    project.cargo(&["check"]).exits(101).says("words.rs");
    assert!(code.exists());
}

#[test]
fn type_errors_and_panics_name_the_spec_and_its_line() {
    let project = first_page("places", "");
    edit(
        &project,
        "src/calc.y",
        "{ $a * $b }",
        "{ assert!($a < 0); $a * $b }",
    );
    project.cargo(&["run"]).exits(101).says("calc.y.rs:10:");
    edit(&project, "src/calc.y", "{ -$2 }", "{ \"minus\" }");
    edit(&project, "src/calc.l", "yytext.parse()?", "yytext");
    edit(&project, "src/calc.y", "{ $2 }", "{ format!(\"{}\", $2) }");
    let output = project.cargo(&["check"]).exits(101).says("calc.y.rs:13:");
    output.says("calc.y.rs:12:30").says("calc.l.rs:3:");
    edit(&project, "src/calc.y", "%type <i64>", "%type <Vec<i46>>");
    edit(&project, "src/calc.y", "| NUM", "| NUM { todo!() }");
    let errors = project.cargo(&["check"]).exits(101).stderr;
    let first = errors.lines().find(|line| line.contains("-->")).unwrap();
    assert!(first.ends_with("calc.y.rs:3:12"), "{errors}");
}

#[test]
fn rustc_shows_the_lines_of_a_lexer_as_they_are_written() {
    let project = first_page("lines", "");
    let rules = [
        r#""<"  { let _: u8 = "a"; BEGIN(INNER); }"#,
        r#""<<" { let _: u8 = "b"; return NEGATION; }"#,
        r#""<=" { BEGIN(INNER); return NUM("c"); }"#,
    ];
    let lines = rules.join("\n");
    let start = format!("%s INNER\n%%\n{lines}\n! {{ return NEGATION(1); }}\n");
    edit(&project, "src/calc.l", "%%\n", &start);
    edit(&project, "src/calc.y", "%type", "%token NEGATION\n%type");
    let errors = project.cargo(&["check"]).exits(101).stderr;
    for rule in rules {
        assert!(errors.contains(&format!(" {}\n", &rule[5..])), "{errors}");
    }
    assert!(errors.contains("calc.l.rs:7:"), "{errors}");
}

#[test]
fn an_included_grammar_is_no_module_and_a_stem_needs_to_be_no_identifier() {
    let project = first_page("included", "");
    let levels = "%left '+' '-'\n%left '*' '/'";
    project.write("src/parts/levels.y", levels);
    edit(
        &project,
        "src/calc.y",
        levels,
        "%include \"parts/levels.y\"",
    );
    for ending in ["y", "l"] {
        let [old, new] =
            ["calc", "my-lang"].map(|stem| project.path(&format!("src/{stem}.{ending}")));
        fs::rename(old, new).unwrap();
    }
    edit(&project, "src/main.rs", "(\"calc\")", "(\"my-lang\")");
    project.cargo(&["run"]).ok();
}

#[test]
fn conflicts_are_warnings_at_every_run_and_text_is_no_directive() {
    let project = first_page("conflicts", "");
    edit(&project, "src/calc.y", "%left '+' '-'", "");
    let hostile = "expr '+' expr /* \rcargo:rustc-cfg=hostile */";
    edit(&project, "src/calc.y", "expr '+' expr", hostile);
    let script = "fn main() { oxyacc::Build::new().report_dir(\"reports\").run(); }";
    project.write("build.rs", script);
    if cfg!(unix) {
        project.write("src/a\ncargo:rustc-cfg=hostile\n.l", "%%\na ;\na ;\n");
    }
    for round in 0..2 {
        let main = format!("#[cfg(hostile)] compile_error!(\"{round}\"); fn main() {{}}");
        project.write("src/main.rs", main);
        let output = project.cargo(&["check"]).ok();
        output
            .says("shift/reduce")
            .says("Example")
            .says("reports/calc.output");
    }
    assert!(project.read("reports/calc.output").contains("State 0"));
    fs::remove_dir_all(project.path("reports")).unwrap();
    edit(&project, "src/calc.y", "%%", "%expect 1\n%%");
    project
        .cargo(&["check"])
        .exits(101)
        .says("reports/calc.output");
    assert!(project.read("reports/calc.output").contains("State 0"));
}

#[test]
fn modules_share_a_lexer_and_stems() {
    let count =
        |token| format!("%token {token}\n%type <u8> s\n%%\ns: {{ 0 }} | s {token} {{ $1 + 1 }};");
    let script = r#"fn main() {
        oxyacc::Build::new()
            .dir("src")
            .module("as", ["src/as.y", "src/shared.l"])
            .module("bs", ["src/shared.l", "src/bs.y"])
            .run();
        let mut foreign = oxyacc::Build::new();
        foreign.module("foreign", ["other/foreign.y"]);
        foreign.module("nested", ["other/nested.y", "other/nested.l"]);
        assert!(foreign.try_run().unwrap_err().to_string().contains("--no-actions"));
        foreign.no_actions(true).define("lr.type", "ielr").warnings("error").run();
    }"#;
    let main = r#"
        use oxyacc_runtime::include_generated;
        mod a { super::include_generated!("as"); }
        mod b { super::include_generated!("bs"); }
        mod one { super::include_generated!("one/lang"); }
        mod two { super::include_generated!("two/lang"); }
        mod foreign { super::include_generated!("foreign"); }
        mod nested { super::include_generated!("nested"); }
        fn main() {
            assert!(nested::parse("(())").is_ok() && nested::parse("(()").is_err());
            assert_eq!((a::parse("aa"), b::parse("bbb")), (Ok(2), Ok(3)));
            assert!(a::parse("ab").is_err());
            assert_eq!((one::parse("1"), two::parse([two::Token::B])), (Ok(1), Ok(1)));
            assert!(foreign::parse([foreign::Token::A, foreign::Token::A, foreign::Token::B]).is_ok());
        }"#;
    let nested = "%{\nint depth, start = 1;\n%}\n%%\n  if (start) { start = 0; return OPEN; }\n\
        \"(\" depth++;\n\")\" if (!--depth) return ALL;\n<<EOF>> if (depth) return OPEN;\n";
    // LR(1), but not LALR(1).
    let foreign = "%{\n#include <stdio.h>\n%}\n%token A B\n%%\n\
        s: A x A | A y B | B y A | B x B; x: A { puts(\"x\"); }; y: A;";
    let project = Scratch::with(&[
        ("build.rs", script),
        ("src/main.rs", main),
        ("other/nested.y", "%token OPEN ALL\n%%\ns: OPEN ALL;"),
        ("other/nested.l", nested),
        ("src/shared.l", "%token A B\n%%\na return A;\nb return B;\n"),
        ("src/as.y", &count("A")),
        ("src/bs.y", &count("B")),
        ("src/one/lang.y", &count("A")),
        ("src/one/lang.l", "%%\n1 return A;\n"),
        ("src/two/lang.y", &count("B")),
        ("src/.#as.y", "an editor's lock"),
        ("other/foreign.y", foreign),
    ]);
    project.package("several", "");
    project.cargo(&["run"]).ok();
    edit(&project, "src/main.rs", "two/lang", "lang");
    project
        .cargo(&["check"])
        .exits(101)
        .says("several specs are called `lang`");

    // The stem is unique for a while, and its files change roles.
    fs::rename(project.path("src/one"), project.path("one")).unwrap();
    project.write(
        "src/main.rs",
        main.replace("one/lang", "lang")
            .replace(r#"one::parse("1")"#, "one::parse([one::Token::B])"),
    );
    project.cargo(&["check"]).ok();
    fs::rename(project.path("one"), project.path("src/one")).unwrap();
    project.write("src/main.rs", main);
    project.cargo(&["check"]).ok();
}

/// A build script has its own copy of the types of the LL(1) tables, which must print as the runtime's.
#[test]
#[ignore = "slow"]
fn a_build_script_writes_top_down_parsers_that_recover() {
    let project = Scratch::new();
    project.package("top-down", "");
    project.write("build.rs", "fn main() { oxyacc::build(); }");
    for (name, algorithm) in [("table", "ll1"), ("descent", "recursive-descent")] {
        let grammar = format!(
            "%define parse.algorithm {algorithm}\n%token <i64> N\n%type <i64> lines sum term\n%%\n\
             lines: %empty {{ 0 }} | lines sum ';' {{ $1 + $2 }} | lines error ';' {{ $1 }};\n\
             sum: term | sum '-' term {{ $1 - $3 }};\n\
             term: N | '(' {{ }} sum ')' {{ $3 }};\n"
        );
        project.write(&format!("src/{name}.y"), grammar);
        let lexer = "%%\n[0-9]+ return N(yytext.parse()?);\n. return yytext;\n";
        project.write(&format!("src/{name}.l"), lexer);
    }
    let main = r#"mod table { oxyacc_runtime::include_generated!("table"); }
        mod descent { oxyacc_runtime::include_generated!("descent"); }
        fn main() {
            let text = "10-3-(2-1);4--;20;";
            for (value, errors) in [table::parse_recovering(text), descent::parse_recovering(text)] {
                println!("{value:?} {}", errors.len());
            }
        }"#;
    project.write("src/main.rs", main);
    assert_eq!(
        project.cargo(&["run"]).ok().stdout,
        "Some(26) 1\nSome(26) 1\n"
    );
}

#[test]
fn a_new_project_runs_at_once() {
    let scratch = Scratch::new();
    scratch.oxyacc(&["new", "my-calc"]).ok();
    scratch.write("my-calc/Cargo.lock", checkout_file("Cargo.lock"));
    let run = [
        "run",
        "--manifest-path",
        "my-calc/Cargo.toml",
        "--",
        "2 + 3 * 4",
    ];
    let output = scratch.cargo(&run).ok();
    assert_eq!(output.stdout, "14\n");
    assert!(!output.stderr.contains("warning"), "{}", output.stderr);
}
