//! Generated typed trees under each back end: what a person types, limits, actions, and how local
//! damage stays.

use crate::support::{Crate, checkout_file};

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
