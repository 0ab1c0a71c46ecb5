//! Generated lexers, in both shapes: the cases of `tests/cases/lexers`, each of which checks
//! itself, and the programs of `tests/cases/programs`.

use crate::support::{Crate, Program, ROOT, Scratch, checkout_file};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::sync::OnceLock;

const SHAPES: [&str; 2] = ["direct", "tables"];

/// Adds a module for each lexer of the folder, with its grammar if it has one, in each shape, and gives their names.
fn generate_all(krate: &mut Crate, folder: &str) -> Vec<String> {
    let mut modules = Vec::new();
    for entry in std::fs::read_dir(format!("{ROOT}/tests/cases/{folder}")).unwrap() {
        let file = entry.unwrap().file_name().into_string().unwrap();
        for (stem, shape) in SHAPES
            .iter()
            .filter_map(|it| Some((file.strip_suffix(".l")?, it)))
        {
            let spec = checkout_file(&format!("tests/cases/{folder}/{file}"));
            let (spec, module) = (
                format!("%option code=\"{shape}\"\n{spec}"),
                format!("{stem}_{shape}"),
            );
            let grammar = std::fs::read_to_string(format!("{ROOT}/tests/cases/{folder}/{stem}.y"));
            let mut specs = vec![(&*file, &*spec)];
            specs.extend(grammar.as_deref().map(|text| ("grammar.y", text)));
            krate.generate(&module, &specs, &[]).ok().quiet();
            modules.push(module);
        }
    }
    modules
}

/// Runs the case or the program that its argument names, or else all cases.
fn program() -> &'static Program {
    static PROGRAM: OnceLock<Program> = OnceLock::new();
    PROGRAM.get_or_init(|| {
        let mut krate = Crate::new();
        krate.scratch.write("harness.rs", checkout_file("tests/cases/lexers/harness.rs"));
        let cases = generate_all(&mut krate, "lexers");
        let checks: String = cases.iter().map(|name| format!("{name}::check as fn(),")).collect();
        let programs = generate_all(&mut krate, "programs");
        let arms: String = programs.iter().map(|name| format!("{name:?} => {name}::main(),")).collect();
        let main = format!(
            "mod harness;
            pub fn main() {{
                match &*std::env::args().nth(1).unwrap_or_default() {{
                    {arms}
                    _ => assert_eq!([{checks}].map(std::panic::catch_unwind).iter().flatten().count(), {}),
                }}
            }}",
            cases.len()
        );
        krate.edition = "2021";
        krate.clippy(&main).ok();
        krate.edition = "2024";
        krate.flags.push("-Dwarnings");
        krate.compile(&main)
    })
}

#[test]
fn each_case_holds() {
    program().run(&[], b"").ok();
}

/// Its six keywords fit a table of eight, which their prefixes would not.
#[test]
fn keywords_and_punctuation_are_looked_up() {
    let spec = checkout_file("tests/cases/lexers/lookups.l");
    let scratch = Scratch::with(&[("a.l", &spec)]);
    scratch.oxyacc(&["a.l", "-o", "a.rs"]).ok();
    let code = scratch.read("a.rs");
    assert!(code.contains("Words<8>") && code.contains("YY_SYMBOLS_0"));
}

#[test]
fn textbook_programs_work() {
    let long = "two words\n".repeat(20_000);
    let cases = [
        ("count", "one two\n\tthrée\n", "2 3 15\n"),
        ("count", &long, "20000 40000 200000\n"),
        ("comments", "a /* b\n * c */ d /**/e\n", "a  d e\n"),
        (
            "hyphens",
            "an ex-\nample of well-known hy-\nphens\n",
            "example\nhyphens\n",
        ),
        (
            "numbers",
            "123 -123 123.5 123.",
            "123[1]123 [2] [3]\n 123[1]123.",
        ),
    ];
    for shape in SHAPES {
        for (name, input, expected) in cases {
            let output = program().run(&[&format!("{name}_{shape}")], input.as_bytes());
            assert_eq!(output.ok().quiet().stdout, expected, "{name}");
        }
    }
}

#[test]
fn a_program_reports_errors_and_goes_on() {
    let output = program().run(&["comments_direct"], b"a\n\xffb").exits(1);
    assert_eq!(
        (&*output.stdout, &*output.stderr),
        ("a\nb", "<stdin>:2:1: invalid UTF-8\n")
    );

    let output = program().run(&["frequencies_direct"], b"b a?b").exits(1);
    assert_eq!(output.stdout, "{\"a\": 1, \"b\": 2}\n");
    let output = output.says("<stdin>:1:4: unexpected character '?'\n");
    output.says("--accepting rule at line 5 (\"b\")\n--accepting rule at line 6 (\" \")\n");
}

#[test]
fn a_program_answers_each_line_and_ends_quietly_on_a_closed_pipe() {
    // One writes through the lexer's buffer, the other with a `print!` of its own.
    for (name, line, answer) in [
        ("comments_direct", "a/**/b\n", "ab\n"),
        ("numbers_tables", "1\n", "1[1]1\n"),
    ] {
        let mut command = program().command();
        command
            .arg(name)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (mut stdin, mut answered) = (child.stdin.take().unwrap(), String::new());
        stdin.write_all(line.as_bytes()).unwrap();
        BufReader::new(child.stdout.take().unwrap())
            .read_line(&mut answered)
            .unwrap();
        assert_eq!(answered, answer);
        while stdin.write_all(line.repeat(1000).as_bytes()).is_ok() {}
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), &*output.stderr),
            (Some(0), &b""[..]),
            "{name}"
        );
    }
}

#[test]
fn mistakes_in_actions_are_shown_at_their_place() {
    let spec = "%token <i64> NUM\n%%\na return NUM;\nb yyextra += 1;\n<<EOF>> REJECT;\n";
    let output = Scratch::with(&[("bad.l", spec)])
        .oxyacc(&["bad.l"])
        .exits(1);
    let output = output
        .says("NUM needs a value of type `i64`")
        .says("bad.l:3:10");
    let output = output.says("`yyextra` has no type").says("bad.l:4:3");
    output
        .says("only a rule with a pattern can `REJECT`")
        .says("bad.l:5:9");

    let mut krate = Crate::new();
    let spec = "%token A\n%%\na { return 1.5; }\n\nb { let unread = yyleng; }\n";
    krate.generate("wrong", &[("wrong.l", spec)], &[]).ok();
    krate
        .check("")
        .exits(1)
        .says("a lexer's action cannot return `{float}`")
        .says("wrong.l:3");
    krate
        .generate("lint", &[("lint.l", &spec.replace("1.5", "A"))], &[])
        .ok();
    krate.scratch.write("wrong/mod.rs", "");
    krate
        .clippy("")
        .exits(1)
        .says("unused variable: `unread`")
        .says("lint.l:5");
}

#[test]
fn each_name_of_flex_that_the_guide_replaces_is_refused_with_advice() {
    let guide = checkout_file("docs/porting-lex.md");
    let (_, table) = guide.split_once("| name | write |").unwrap();
    let rows = table.split("\n\n").next().unwrap().lines();
    let cells = rows.filter_map(|row| row.split('|').nth(1));
    let names: Vec<&str> = cells
        .flat_map(|it| it.split('`').skip(1).step_by(2))
        .collect();
    assert!(names.len() > 60);
    let spec = format!("%%\na {{\n{};\n}}\n", names.join(";\n"));
    let output = Scratch::with(&[("a.l", &spec)]).oxyacc(&["a.l"]).exits(1);
    for name in names {
        assert!(
            output.stderr.contains(&format!("oxyacc has no `{name}`")),
            "{name}"
        );
    }
}

#[test]
fn check_tells_a_newcomer_what_the_lexer_lacks() {
    let check = |grammar: &str, lexer: &str| {
        let scratch = Scratch::with(&[("a.y", grammar), ("a.l", lexer)]);
        scratch.oxyacc(&["check", "a.y", "a.l"]).ok()
    };
    let grammar = "%token NAME\n%%\ns: NAME | \"if\" ;";
    check(grammar, "%%\n[a-z]+ return NAME;\n").says("`%keyword \"if\"` adds its rule");
    let misspelt = "%%\nif return \"if\";\n[a-z]+ return NANE;\n";
    check(grammar, misspelt).says("warning: `NANE` is not a declared token");
    // In C, a header may define the name.
    let in_c = format!("%{{\n#include \"names.h\"\n%}}\n{misspelt}");
    assert!(!check(grammar, &in_c).stderr.contains("NANE"));

    let soft = format!("%keyword \"if\"\n%contextual \"if\"\n{grammar}");
    check(&soft, "%%\n[a-z]+ return NAME;\n").says("to try both, declare `%glr-parser`");
}
