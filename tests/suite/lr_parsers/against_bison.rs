//! The same reads, reductions, values and errors, in the same order, as Bison's parser.

use super::random_grammar::{RandomGrammar, compile, requests, trials};
use crate::support::{Scratch, checkout_file, run};

const GRAMMARS: u64 = 48;

#[test]
#[ignore = "needs bison and a C compiler"]
fn random_grammars_parse_and_recover_as_with_bison() {
    let grammars: Vec<_> = (0..GRAMMARS).map(RandomGrammar::new).collect();
    let program = compile(
        &grammars,
        &[&["-Dparse.code=tables"], &["-Dparse.code=direct"]],
    );
    let bisons = bison_logs(&grammars, "none");
    // Only with lookahead correction does Bison know the expected tokens exactly.
    let exact = bison_logs(&grammars, "full");
    for shape in 0..2 {
        let ours = program
            .run(&["pull"], requests(&grammars, shape, 2).as_bytes())
            .ok()
            .stdout;
        let (mut compared, mut recovered, mut first_errors) = (0, 0, 0);
        for (((ours, bisons), exact), (grammar, input)) in
            ours.lines().zip(&bisons).zip(&exact).zip(trials(&grammars))
        {
            if bisons.ends_with("endless") {
                continue;
            }
            let (ours, bisons, exact) = (entries(ours), entries(bisons), entries(exact));
            assert_eq!(
                without_expected(&ours),
                without_expected(&bisons),
                "shape {shape}, input {input}:\n{grammar}"
            );
            compared += 1;
            recovered += usize::from(
                first_error(&ours).is_some() && ours.last().is_some_and(|last| last == "accepted"),
            );
            // Actions that steer can fire in the reductions that lookahead correction leaves out.
            if first_error(&exact).is_some()
                && !grammar.contains("toss")
                && !grammar.contains("yyclearin")
            {
                assert_eq!(
                    first_error(&ours),
                    first_error(&exact),
                    "shape {shape}, input {input}:\n{grammar}"
                );
                first_errors += 1;
            }
        }
        assert!(
            compared > 2000 && recovered > 150 && first_errors > 100,
            "{compared} {recovered} {first_errors}"
        );
    }
}

#[test]
#[ignore = "needs bison and a C compiler"]
fn lookahead_correction_is_as_bisons() {
    let grammars: Vec<_> = (100..112).map(RandomGrammar::new).collect();
    let program = compile(&grammars, &[&["-Dparse.lac=full"]]);
    let ours = program
        .run(&["pull"], requests(&grammars, 0, 1).as_bytes())
        .ok()
        .stdout;
    let logs = ours
        .lines()
        .zip(bison_logs(&grammars, "full"))
        .zip(trials(&grammars));
    let mut compared = 0;
    for ((ours, bisons), (grammar, input)) in
        logs.filter(|((_, bisons), _)| !bisons.ends_with("endless"))
    {
        assert_eq!(entries(ours), entries(&bisons), "input {input}:\n{grammar}");
        compared += 1;
    }
    assert!(compared > 400, "{compared}");
}

#[test]
#[ignore = "needs bison and a C compiler"]
fn yyerror_and_the_end_of_input_in_rules_are_as_with_bison() {
    let grammars: Vec<_> = (200..232)
        .map(RandomGrammar::with_ends_and_yyerror)
        .collect();
    let program = compile(&grammars, &[&[]]);
    let ours = program.run(&["pull"], requests(&grammars, 0, 1).as_bytes());
    let (ours, bisons) = (ours.ok().stdout, bison_logs(&grammars, "none"));
    let mut recovered = 0;
    for ((ours, bisons), (grammar, input)) in ours.lines().zip(bisons).zip(trials(&grammars)) {
        if !bisons.ends_with("endless") {
            let (ours, bisons) = (entries(ours), entries(&bisons));
            let (ours, bisons) = (without_expected(&ours), without_expected(&bisons));
            assert_eq!(ours, bisons, "input {input}:\n{grammar}");
            recovered += usize::from(input.contains('!') && ours.ends_with(&["accepted"]));
        }
    }
    assert!(recovered > 50, "{recovered}");
}

/// Bison's own lookahead correction never ends on some grammars with cycles, so each parse has an alarm.
fn bison_logs(grammars: &[RandomGrammar], lac: &str) -> Vec<String> {
    let scratch = Scratch::new();
    let mut main = checkout_file("tests/cases/parsers/logged_main.c");
    let (items, mut parsers) = (
        checkout_file("tests/cases/parsers/logged_items.c"),
        String::new(),
    );
    let mut sources = vec!["main.c".to_owned()];
    scratch.write("logged.h", checkout_file("tests/cases/parsers/logged.h"));
    for (index, grammar) in grammars.iter().enumerate() {
        let head = "%code top {\n#include \"logged.h\"\n}\n%code { int yylex(void); void yyerror(const char *); }\n\
                    %union { int narrow; long wide; }\n%define parse.error custom\n";
        scratch.write("g.y", format!("{head}{}%%\n{items}", grammar.text));
        sources.push(format!("g{index}.c"));
        let defines = [
            format!("-Dapi.prefix={{g{index}_}}"),
            format!("-Dparse.lac={lac}"),
        ];
        scratch
            .run(
                "bison",
                &[
                    "-Wnone",
                    &defines[0],
                    &defines[1],
                    "-o",
                    &sources[index + 1],
                    "g.y",
                ],
            )
            .ok();
        main += &format!("int g{index}_parse(void);\n");
        parsers += &format!("g{index}_parse, ");
    }
    scratch.write(
        "main.c",
        format!(
            "{main}int main(void) {{ int (*parsers[])(void) = {{{parsers}}}; run_all(parsers); }}\n"
        ),
    );
    run(
        scratch
            .command("cc")
            .args(["-w", "-o", "parsers"])
            .args(sources),
        b"",
    )
    .ok();
    let logs = run(
        &mut scratch.command(scratch.path("parsers")),
        requests(grammars, 0, 1).as_bytes(),
    )
    .ok()
    .stdout;
    assert_eq!(logs.lines().count(), trials(grammars).count());
    logs.lines().map(str::to_owned).collect()
}

/// A log, in the form that both programs can give.
fn entries(log: &str) -> Vec<String> {
    let normal = |entry: &str| match entry.split_once('[') {
        Some((error, expected)) => {
            let mut tokens: Vec<&str> = expected
                .split([',', ']'])
                .filter(|token| !token.is_empty())
                .collect();
            tokens.sort();
            format!("{error}[{}", tokens.join(","))
        }
        None if entry.starts_with("value=") => "accepted".to_owned(),
        None => entry.to_owned(),
    };
    log.split_whitespace().map(normal).collect()
}

fn without_expected(entries: &[String]) -> Vec<&str> {
    entries
        .iter()
        .filter_map(|entry| entry.split('[').next())
        .collect()
}

fn first_error(entries: &[String]) -> Option<&String> {
    entries.iter().find(|entry| entry.starts_with("error"))
}
