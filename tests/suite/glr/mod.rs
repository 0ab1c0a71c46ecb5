//! GLR parsers, and `run --all-trees`.

mod random_grammars;

use crate::support::{Crate, Scratch, checkout_file};

fn case(name: &str) -> String {
    checkout_file(&format!("tests/cases/glr/{name}"))
}

#[test]
fn generated_parsers_do_what_their_program_asserts() {
    let mut krate = Crate::new();
    let letters = |set: &str| case("letters.l").replace("\n.  ", &format!("\n[{set}]"));
    let lines = case("soft.l").replace("[():;]", "\\n return NEWLINE;\n[():]");
    for (module, grammar, lexer, flags) in [
        ("statements", "statements.y", case("statements.l"), &[][..]),
        ("predicates", "predicates.y", case("predicates.l"), &[]),
        ("soft", "soft.y", case("soft.l"), &[]),
        ("indented", "indented.y", lines, &[]),
        ("asks", "asks.y", case("asks.l"), &[]),
        (
            "repairs",
            "far.y",
            letters("abxy"),
            &["-Dparse.recovery=repair"],
        ),
        (
            "plain",
            "statements.y",
            case("statements.l"),
            &["-Dapi.tree"],
        ),
        ("merges", "merges.y", letters("a+"), &[]),
        ("far", "far.y", letters("abxy"), &[]),
        ("sums", "sums.y", letters("ab+();"), &[]),
        ("typed", "sums.y", letters("ab+();"), &["-Dapi.tree=typed"]),
    ] {
        let specs = [("g.y", &*case(grammar)), ("g.l", &lexer)];
        krate.generate(module, &specs, flags).ok().quiet();
    }
    krate.flags.push("-Dwarnings");
    krate.compile(&case("main.rs")).run(&[], b"").ok();
}

#[test]
fn all_trees_are_counted() {
    let scratch = Scratch::new();
    let textbook = "S: 'a' | 'a' A S; A: 'a' 'a' | S S | S 'b' A;";
    let (halves, forty) = ("A: A A | 'a';", "a".repeat(40));
    for (rules, word, count) in [
        (textbook, "aaaa", "2 trees"),
        (textbook, "aabaaa", "2 trees"),
        (textbook, "aaba", "0 trees"),
        (
            "E: E '+' E | E '*' E | '(' E ')' | 'a';",
            "a+a*a",
            "2 trees",
        ),
        (halves, "aa", "1 tree"),
        (halves, "aaaaa", "14 trees"),
        (halves, &forty, "680425371729975800390 trees"),
        ("S: A S 'b' | 'x'; A: %empty;", "xbb", "1 tree"),
        ("S: S S | 'a' | %empty;", "a", "infinitely many trees"),
    ] {
        scratch.write("g.y", format!("%%\n{rules}\n"));
        let said = scratch.oxyacc(&["run", "g.y", "--all-trees", "--text", word]);
        let said = said.exits(i32::from(count == "0 trees")).stdout;
        assert_eq!(said.lines().next(), Some(count), "{rules}");
    }
}

#[test]
fn a_repair_looks_past_later_conflicts() {
    let rules = "%glr-parser\n%expect 2\n%%\ns: 'a' s 'a' | 'b' s 'b' | %empty;\ntop: '<' s '>';\n%start top;";
    let scratch = Scratch::with(&[("g.y", rules)]);
    let run = |text| scratch.oxyacc(&["run", "g.y", "-Dparse.recovery=repair", "--text", text]);
    run("<ab<ba>").exits(1).says("repair: delete '<'\n");
    run("abba>").exits(1).says("repair: insert '<'\n");
    run("<aab")
        .exits(1)
        .says("repair: insert 'b', insert 'a', insert 'a', insert '>'\n");
}

#[test]
fn a_keyword_that_is_read_as_a_name_shows_its_text() {
    let scratch = Scratch::with(&[
        (
            "g.y",
            "%glr-parser\n%token NAME\n%keyword \"do\"\n%contextual \"do\"\n%%\ns: \"do\" '!' | NAME '?';",
        ),
        ("g.l", "%%\n[a-z]+ return NAME;\n[!?] return yytext;\n"),
    ]);
    let said = scratch.oxyacc(&["run", "g.y", "g.l", "--text", "do?"]);
    assert_eq!(said.ok().stdout, "s\n├─ NAME \"do\"\n└─ '?'\n");
}

#[test]
fn the_command_points_to_glr() {
    let rules = "%%\ns: a 'x' 'y' | b 'x' 'z';\na: 'a';\nb: 'a';\n";
    let scratch = Scratch::with(&[("g.y", rules)]);
    let run = |text| scratch.oxyacc(&["run", "g.y", "--text", text]);
    scratch
        .oxyacc(&["check", "g.y"])
        .says("fix: declare `%glr-parser`");
    run("axz").exits(1).says("--all-trees");
    assert!(!run("axx").exits(1).stderr.contains("--all-trees"));
    scratch.write("g.y", format!("%glr-parser\n%expect-rr 1\n{rules}"));
    assert!(run("axz").ok().quiet().stdout.contains("├─ b\n"));
    scratch.write(
        "g.y",
        format!("%glr-parser\n%expect-rr 1\n{}", rules.replace('z', "y")),
    );
    run("axy")
        .exits(1)
        .says("ambiguous s: it can be `a[a] 'x' 'y'` or `b[a] 'x' 'y'`");
}
