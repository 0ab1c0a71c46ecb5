//! Flags, file names and exit statuses.

mod classic_flags;
mod files;

use crate::support::{OXYACC, Scratch, checkout_file, run};

const GRAMMAR: &str = "%token N\n%%\ne: e '+' N | N;\n";
const LEXER: &str = "%%\n[0-9]+ return N;\n\"+\" return '+';\n";
const FILTER: &str = "%%\nab+ ;\n";
const AMBIGUOUS: &str = "%token N\n%%\ne: e '+' e | N;\n";

fn specs() -> Scratch {
    Scratch::with(&[
        ("in/sum.y", GRAMMAR),
        ("in/sum.l", LEXER),
        ("in/filter.l", FILTER),
        ("in/ambiguous.y", AMBIGUOUS),
    ])
}

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}

#[test]
fn outputs_are_named_as_in_yacc_and_lex() {
    for (line, expected) in [
        ("in/sum.y in/sum.l", "sum.rs"),
        ("in/sum.l in/sum.y -v", "sum.output sum.rs"),
        ("check in/sum.y", ""),
        ("check -v in/sum.y", "sum.output"),
        ("-v -D lr.type=slr check in/sum.y", "sum.output"),
        ("-o check in/sum.y", "check"),
        ("check in/sum.y --report=all", "sum.output"),
        ("check in/sum.y --report=all,none", ""),
        ("check in/sum.y --report-file r --html h --graph g", "g h r"),
        ("-dltv -p my in/sum.y", "sum.output sum.rs"),
        ("-yv in/sum.y", "y.output y.tab.rs"),
        ("-v -b p in/sum.y", "p.output p.tab.rs"),
        ("-v -o a.b.rs in/sum.y", "a.b.output a.b.rs"),
        ("-v -o a.tab.rs in/sum.y", "a.output a.tab.rs"),
        ("-v -o - in/sum.y", "sum.output"),
        ("-y in/filter.l", "lex.yy.rs"),
        ("-t in/filter.l", ""),
        ("-insv8 -Cf in/filter.l", "filter.output filter.rs"),
        ("-W in/sum.y", "sum.rs"),
        ("in/sum.y in/filter.l in/sum.l", "filter.rs sum.rs"),
    ] {
        let scratch = specs();
        scratch.oxyacc(&words(line)).ok();
        let mut names = scratch.names();
        names.retain(|name| name != "in");
        assert_eq!(names, words(expected), "{line}");
    }
}

#[test]
fn wrong_usage_is_status_2_and_a_fault_is_status_1() {
    let scratch = specs();
    for (line, status, message) in [
        ("", 2, "Usage"),
        ("check", 2, "SPEC"),
        ("--nonsense in/sum.y", 2, "--nonsense"),
        ("notes.txt", 2, "grammar (.y"),
        ("in/sum.y -Wnonsense", 2, "conflicts-sr"),
        ("in/sum.y -Dlr.type=nonsense", 2, "ielr"),
        ("in/sum.y in/ambiguous.y -o x.rs", 2, "2 modules"),
        ("in/sum.y -o x --report-file x", 2, "two outputs"),
        ("missing.y", 1, "cannot read `missing.y`"),
        ("in/sum.y -o missing/x.rs", 1, "cannot write `missing/x.rs`"),
        ("in/sum.y -o folder/", 1, "cannot write `folder/`"),
        ("check in/sum.y -i", 0, "no effect without a lexer"),
        (
            "check in/filter.l -Dlr.type=slr",
            0,
            "no effect without a grammar",
        ),
        ("in/sum.y -o in", 1, "cannot write `in`"),
        ("in/ambiguous.y -Werror", 1, "shift/reduce"),
        ("in/ambiguous.y -Werror=conflicts-sr", 1, "shift/reduce"),
    ] {
        scratch.oxyacc(&words(line)).exits(status).says(message);
    }
    assert_eq!(scratch.names(), ["in"]);
}

#[test]
fn warnings_can_be_turned_off() {
    let scratch = specs();
    scratch.oxyacc(&["in/ambiguous.y"]).ok().says("Example");
    for flag in [
        "-w",
        "-Wnone",
        "-Wno-conflicts-sr",
        "-Werror,no-conflicts-sr",
    ] {
        scratch.oxyacc(&["in/ambiguous.y", flag]).ok().quiet();
    }
}

#[test]
fn the_letters_t_and_v_are_lexs_for_a_lexer_alone() {
    let scratch = specs();
    let output = scratch
        .oxyacc(&words("-tv in/filter.l"))
        .ok()
        .says("states");
    assert!(output.stdout.contains("pub struct Lexer"));
    scratch.oxyacc(&words("-tvn in/filter.l")).ok().quiet();
    let code = |line| scratch.oxyacc(&words(line)).ok().stdout;
    assert_eq!(
        code("-t -o - in/sum.y"),
        code("-Dparse.trace -o - in/sum.y")
    );
    assert_ne!(code("-t -o - in/sum.y"), code("-o - in/sum.y"));
    for flag in ["-i", "-s", "-d", "-8"] {
        assert_ne!(
            scratch.oxyacc(&[flag, "-t", "in/filter.l"]).ok().stdout,
            output.stdout
        );
    }
}

#[test]
fn one_run_reports_the_faults_of_both_specs() {
    let scratch = Scratch::with(&[("g.y", "%%\ns: missing;\n"), ("g.l", "%%\n{NONE} ;\n")]);
    let output = scratch.oxyacc(&["g.y", "g.l"]).exits(1);
    output.says("g.y:2:4").says("g.l:2:1");
}

#[test]
fn verify_fails_on_stale_code_and_writes_nothing() {
    let scratch = Scratch::with(&[("g.y", GRAMMAR)]);
    scratch.oxyacc(&["--verify", "g.y"]).exits(1).says("stale");
    scratch.oxyacc(&["g.y"]).ok();
    scratch.write("g.rs", scratch.read("g.rs").replace('\n', "\r\n"));
    scratch.oxyacc(&["--verify", "./g.y"]).ok().quiet();
    let code = scratch.read("g.rs");
    scratch.write("g.y", GRAMMAR.replace('+', "-"));
    scratch
        .oxyacc(&["--verify", "g.y"])
        .exits(1)
        .says("`g.rs` is stale");
    assert_eq!(scratch.read("g.rs"), code);
}

#[test]
fn diagnostics_come_as_json_or_in_colour() {
    let scratch = Scratch::with(&[("a \"b\".y", "%%\ns: 'é' missing;\n"), ("g.y", GRAMMAR)]);
    let json = |spec| scratch.oxyacc(&["check", spec, "--format", "json"]).stderr;
    assert_eq!(json("g.y"), "[]\n");
    let found: serde_json::Value = serde_json::from_str(&json("a \"b\".y")).unwrap();
    let label = &found[0]["labels"][0];
    assert_eq!(found[0]["severity"], "error");
    assert_eq!(label["file"], "a \"b\".y");
    assert_eq!(
        [&label["line"], &label["column"], &label["end_column"]],
        [2, 8, 15]
    );
    let text = |flag| scratch.oxyacc(&["check", "a \"b\".y", flag]).stderr;
    assert!(text("--color=always").contains("\x1b[") && !text("--color=auto").contains('\x1b'));
}

#[test]
fn every_flag_is_in_the_manuals() {
    let scratch = Scratch::new();
    let page = checkout_file("docs/command-line.md");
    let man = scratch.oxyacc(&["man"]).ok().stdout.replace("\\-", "-");
    let completions = scratch.oxyacc(&["completions", "bash"]).ok().stdout;
    let help = [&["-h"][..], &["new", "-h"]]
        .map(|line| scratch.oxyacc(line).ok().stdout)
        .concat();
    let columns = help
        .lines()
        // The lists of Bison's and flex's flags have a test of their own.
        .filter(|line| !line.starts_with("  --"))
        .filter_map(|line| line.trim().split("  ").next());
    let flags = columns.flat_map(|column| column.split([' ', ',', '[']));
    let flags: Vec<_> = flags.filter(|word| word.starts_with('-')).collect();
    assert!(flags.len() > 30);
    for flag in flags {
        assert!(page.contains(&format!("`{flag}")), "{flag}");
        assert!(man.contains(flag) && completions.contains(flag), "{flag}");
    }
}

#[test]
fn new_refuses_bad_names_and_folders_in_use() {
    let scratch = specs();
    scratch.oxyacc(&["new", "in"]).exits(1).says("not empty");
    for name in ["1st", "a b", "a\"b", "oxyacc", "build"] {
        scratch.oxyacc(&["new", name]).exits(2);
    }
    assert_eq!(scratch.names(), ["in"]);
}

#[test]
fn a_lexer_can_come_on_standard_input() {
    let scratch = specs();
    let piped =
        |line, input: &str| run(scratch.command(OXYACC).args(words(line)), input.as_bytes());
    let code = scratch.oxyacc(&words("-t in/filter.l")).ok().stdout;
    for line in ["-t", "-t -", "- -t", "-t -- -"] {
        assert_eq!(
            piped(line, FILTER).ok().stdout,
            code.replace("filter.l", "<stdin>")
        );
    }
    piped("check", "%%\n{NONE} ;\n")
        .exits(1)
        .says("<stdin>:2:1");
    assert_eq!(scratch.names(), ["in"]);
    piped("", FILTER).ok();
    piped("run in/sum.y - --text 1+2 -v", LEXER).ok();
    assert_eq!(scratch.names(), ["in", "lex.yy.rs", "sum.output"]);
    piped("run in/sum.y - --input -", LEXER)
        .exits(2)
        .says("standard input");
}
