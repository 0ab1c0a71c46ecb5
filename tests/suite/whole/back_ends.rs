//! Generated typed trees under each back end: what a person types, limits, actions, and how local
//! damage stays.

use crate::support::{Crate, Scratch, checkout_file};

const BACK_ENDS: [(&str, &str); 4] = [
    ("direct", "-Dparse.code=direct"),
    ("tables", "-Dparse.code=tables"),
    ("ll1", "-Dparse.algorithm=ll1"),
    ("descent", "-Dparse.algorithm=recursive-descent"),
];

fn case(name: &str) -> String {
    checkout_file(&format!("tests/cases/whole/{name}"))
}

#[test]
fn damage_stays_local() {
    let (mut krate, mut calls) = (Crate::new(), String::new());
    let (grammar, lexer) = (case("lang.y"), case("lang.l"));
    // A stray `}` would end this list for good, if the parser reduced on it.
    let right_recursive = grammar.replace("| statements statement", "| statement statements");
    let modules = BACK_ENDS.map(|(name, flag)| (name, flag, &grammar));
    for (name, flag, grammar) in [
        &modules[..],
        &[("right", "-Dparse.code=direct", &right_recursive)],
    ]
    .concat()
    {
        krate
            .generate(name, &[("lang.y", grammar), ("lang.l", &lexer)], &[flag])
            .ok();
        calls += &format!("check({name:?}, back_end!({name}));\n");
    }
    let grammar = grammar.replace("%token NUMBER NAME", "%token <&str> NAME\n%token NUMBER");
    let lexer = lexer.replace("return NAME", "return NAME(yytext)");
    let specs = [("lang.y", &*grammar), ("lang.l", &lexer)];
    for (name, flag) in [BACK_ENDS[0], BACK_ENDS[3]] {
        let name = format!("valued_{name}");
        krate.generate(&name, &specs, &[flag]).ok();
        calls += &format!("check({name:?}, back_end!({name}));\n");
    }
    calls += "print_locality(back_end!(direct)); print_locality(back_end!(descent));";
    let random = checkout_file("gen/syntax/util/random.rs").replace("//!", "//");
    let (checks, typing) = (case("checks.rs"), case("typing.txt"));
    let main = format!("{checks}{random}const TYPING: &str = {typing:?};\nfn main() {{ {calls} }}");
    let rates = krate.compile(&main).run(&[], b"").ok().stdout;
    assert_eq!(rates.lines().count(), 2);
    for line in rates.lines() {
        let percents = line.split(' ').map(|it| it.parse::<usize>().unwrap());
        assert!(
            percents
                .zip([90, 95, 90])
                .all(|(rate, floor)| rate >= floor),
            "{line}"
        );
    }
}

#[test]
fn actions_never_get_a_value_that_was_made_up() {
    let (mut krate, mut calls) = (Crate::new(), String::new());
    let (grammar, lexer) = (case("actions.y"), case("actions.l"));
    for (name, flag) in BACK_ENDS {
        krate
            .generate(
                name,
                &[("actions.y", &grammar), ("actions.l", &lexer)],
                &[flag],
            )
            .ok();
        calls += &format!("{name}::check();\n");
    }
    krate
        .compile(&format!("fn main() {{ {calls} }}"))
        .run(&[], b"")
        .ok();
}

#[test]
fn run_closes_a_call_at_its_line_end() {
    let (grammar, lexer) = (case("lang.y"), case("lang.l"));
    let scratch = Scratch::with(&[("lang.y", &grammar), ("lang.l", &lexer)]);
    let command = ["run", "lang.y", "lang.l", "--text", "f(a, # why\ng(b);"];
    let run = |flag| scratch.oxyacc(&[&command[..], &[flag]].concat());
    for (_, flag) in BACK_ENDS {
        let tree = run(flag).exits(1).stdout;
        assert!(
            tree.contains("Eval 0..4") && tree.contains("Eval 11..16"),
            "{tree}"
        );
        assert!(tree.contains("COMMENT 5..10"), "{tree}");
    }
    run("-Dparse.recovery=repair")
        .says("insert NAME, insert ')', insert ';' at the end of an earlier line");
    run("--trace").exits(1);
}

/// The lexer's C code is not known, so the parser chooses between a keyword and a name.
#[test]
fn a_guessed_keyword_stays_one_when_it_is_read_ahead() {
    let grammar = "%token IDENT SELECT\n%%\nall: query | all ';' query;\n\
                   query: SELECT '(' IDENT ',' IDENT ')';";
    let lexer = "%{\n#include \"y.tab.h\"\n%}\n%%\n[a-z]+ { return lookup(yytext); }\n\
                 [(),;] { return *yytext; }\n\" \" ;\n";
    let scratch = Scratch::with(&[("q.y", grammar), ("q.l", lexer)]);
    let text = "select (a, ; select (b, c)";
    let output = scratch.oxyacc(&["run", "-Dapi.tree=typed", "q.y", "q.l", "--text", text]);
    let tree = output.exits(1).stdout;
    assert!(
        tree.contains("Query 13..26") && !tree.contains("Error"),
        "{tree}"
    );
}

#[test]
fn transform_keeps_names_beside_operators() {
    let grammar = "%define api.tree typed\n%token A\n%%\ns: A[head] (',' A[next])*[rest] %node S;";
    let scratch = Scratch::with(&[("g.y", grammar)]);
    let written = scratch
        .oxyacc(&["transform", "--remove-useless", "g.y"])
        .ok()
        .stdout;
    for part in ["A[head] ", "[rest] %node S", "',' A[next]"] {
        assert!(written.contains(part), "{written}");
    }
}
