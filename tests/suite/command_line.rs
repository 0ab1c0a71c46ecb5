//! Flags, file names and exit statuses.

use crate::support::{OXYACC, Scratch, checkout_file};
use std::fs;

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
fn a_spec_names_its_output_only_as_a_rust_file_in_the_output_folder() {
    for (asked, written) in [
        ("parser.rs", "out/parser.rs"),
        ("parser.c", "out/g.rs"),
        ("../parser.rs", "out/g.rs"),
        ("/parser.rs", "out/g.rs"),
    ] {
        let spec = format!("%output \"{asked}\"\n{GRAMMAR}");
        let scratch = Scratch::with(&[("g.y", &spec), ("out/parser.c", "int x;")]);
        let mut command = scratch.command(OXYACC);
        crate::support::run(command.current_dir(scratch.path("out")).arg("../g.y"), b"").ok();
        assert!(scratch.read(written).contains("pub fn parse"), "{asked}");
        assert_eq!(scratch.read("out/parser.c"), "int x;");
        assert_eq!(scratch.names(), ["g.y", "out"]);
        scratch.oxyacc(&["g.y", "-o", "mine.rs"]).ok().quiet();
        assert_eq!(scratch.names(), ["g.y", "mine.rs", "out"]);
    }
    let scratch = Scratch::with(&[("f.l", &format!("%option outfile=\"scan.rs\"\n{FILTER}"))]);
    scratch.oxyacc(&["f.l"]).ok();
    assert_eq!(scratch.names(), ["f.l", "scan.rs"]);
}

#[test]
fn a_fault_leaves_the_code_whole_and_still_gives_the_report() {
    let scratch = Scratch::with(&[("g.y", GRAMMAR)]);
    scratch.oxyacc(&["g.y"]).ok();
    let modified = || {
        fs::metadata(scratch.path("g.rs"))
            .unwrap()
            .modified()
            .unwrap()
    };
    let (code, time) = (scratch.read("g.rs"), modified());
    scratch.oxyacc(&["g.y"]).ok();
    scratch.write("g.y", format!("%expect 0\n{AMBIGUOUS}"));
    scratch.oxyacc(&["g.y", "-v"]).exits(1).says("g.y:");
    assert_eq!((scratch.read("g.rs"), modified()), (code, time));
    assert!(scratch.read("g.output").contains("State 0"));
    assert_eq!(scratch.names(), ["g.output", "g.rs", "g.y"]);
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
        .filter_map(|line| line.trim().split("  ").next());
    let flags = columns.flat_map(|column| column.split([' ', ',', '[']));
    let flags: Vec<_> = flags.filter(|word| word.starts_with('-')).collect();
    assert!(flags.len() > 40);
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

#[cfg(unix)]
mod unix {
    use super::*;
    use std::os::unix::fs::{PermissionsExt, symlink};

    #[test]
    fn an_output_that_is_an_input_is_refused() {
        let main = "%include \"parts/rules.y\"\n%%\ns: e;\n";
        let scratch = Scratch::with(&[("g.y", main), ("parts/rules.y", GRAMMAR)]);
        symlink("g.y", scratch.path("link")).unwrap();
        fs::hard_link(scratch.path("g.y"), scratch.path("twin")).unwrap();
        for flag in ["-o", "--report-file", "--html", "--graph"] {
            for path in ["g.y", "parts/../g.y", "link", "twin", "parts/rules.y"] {
                scratch
                    .oxyacc(&["g.y", flag, path])
                    .exits(2)
                    .says("overwrite");
            }
        }
        assert_eq!(
            [scratch.read("g.y"), scratch.read("parts/rules.y")],
            [main, GRAMMAR]
        );
        assert_eq!(scratch.names(), ["g.y", "link", "parts", "twin"]);
    }

    #[test]
    fn links_and_permissions_survive_and_lead_no_spec_to_a_c_file() {
        let spec = format!("%output \"link.rs\"\n{GRAMMAR}");
        let scratch = Scratch::with(&[("g.y", &spec), ("real.c", "int x;")]);
        symlink("real.c", scratch.path("link.rs")).unwrap();
        fs::set_permissions(scratch.path("real.c"), fs::Permissions::from_mode(0o640)).unwrap();
        scratch.oxyacc(&["g.y"]).ok().says("g.rs");
        assert_eq!(scratch.read("real.c"), "int x;");
        scratch.oxyacc(&["g.y", "-o", "link.rs"]).ok();
        assert_eq!(scratch.read("real.c"), scratch.read("g.rs"));
        let mode = fs::metadata(scratch.path("real.c"))
            .unwrap()
            .permissions()
            .mode();
        assert_eq!(mode & 0o777, 0o640);
    }

    #[test]
    fn a_named_pipe_is_written_in_place() {
        let scratch = specs();
        scratch.run("mkfifo", &["pipe"]).ok();
        let pipe = scratch.path("pipe");
        let reader = std::thread::spawn(|| fs::read_to_string(pipe).unwrap());
        scratch.oxyacc(&words("in/sum.y -v -o pipe")).ok();
        assert!(!scratch.path("pipe").is_file());
        assert!(reader.join().unwrap().contains("pub fn parse"));
        assert_eq!(scratch.names(), ["in", "pipe", "sum.output"]);
    }

    #[test]
    fn a_closed_pipe_is_a_clean_error() {
        let scratch = specs();
        let closed = || std::io::pipe().unwrap().1;
        let mut command = scratch.command(OXYACC);
        // More than a pipe holds, in case another test's child has the reading end for a moment.
        let padding = format!("%{{\n/*{}*/\n%}}\n", " ".repeat(2 << 20));
        scratch.write("big.y", padding + GRAMMAR);
        let output = command
            .args(["big.y", "-o", "-"])
            .stdout(closed())
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(
            output
                .stderr
                .starts_with(b"error: cannot write to standard output")
        );
        let mut command = scratch.command(OXYACC);
        assert!(
            command
                .arg("in/ambiguous.y")
                .stderr(closed())
                .status()
                .unwrap()
                .success()
        );
    }

    /// A limit on the size of files stands in for a full disk.
    #[test]
    fn a_failed_write_leaves_the_old_file_and_no_other() {
        let scratch = Scratch::with(&[("g.y", GRAMMAR), ("g.rs", "old")]);
        let script = "trap '' XFSZ; ulimit -f 2; exec \"$0\" g.y";
        scratch
            .run("sh", &["-c", script, OXYACC])
            .exits(1)
            .says("cannot write `g.rs`");
        assert_eq!(scratch.read("g.rs"), "old");
        assert_eq!(scratch.names(), ["g.rs", "g.y"]);
    }
}
