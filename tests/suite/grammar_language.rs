//! The grammar language, through compiled parsers and against Bison.

use crate::support::{Crate, Random, Scratch, checkout_file};

pub const LEXER: &str = r#"%token <i64> NUM <&str> ID
%%
[0-9]+  { return NUM(yytext.parse()?); }
[a-z]+  { return ID(yytext); }
" "     ;
.       { return yytext; }
"#;

/// A case of `programs.txt` is a title, a grammar, any `-- file NAME` with its text, and lines
/// `=> input ==> outcome`. The outcome is the value, or `!` and the offset of the first error.
/// `=> call ==> outcome` gives the whole call instead. A title may end in `(LR)`.
fn programs_give_their_values(define: &str, is_top_down: bool) {
    let (mut krate, mut main, mut wanted) = (Crate::new(), String::new(), String::new());
    let cases = checkout_file("tests/cases/grammar/programs.txt");
    for (index, case) in cases.split("## ").skip(1).enumerate() {
        let (title, rest) = case.split_once('\n').unwrap();
        if is_top_down && title.ends_with("(LR)") {
            continue;
        }
        let mut parts = rest.split("\n=> ");
        let specs = format!("main.y\n{}", parts.next().unwrap());
        let files = specs
            .split("-- file ")
            .map(|it| it.split_once('\n').unwrap());
        let mut files: Vec<(&str, &str)> = files.collect();
        if files.iter().all(|(name, _)| *name != "main.l") {
            files.push(("main.l", LEXER));
        }
        files.retain(|(_, text)| *text != "none");
        krate.generate(&format!("m{index}"), &files, &[define]).ok();
        for (input, outcome) in parts.map(|it| it.split_once("==> ").unwrap()) {
            let call = match input.trim() {
                call if call.starts_with("parse") => call.to_owned(),
                text => format!("parse({text:?})"),
            };
            let label = format!("{title}: {call}: ");
            main += &format!("{{ use m{index}::*; show({label:?}, {call}); }}\n");
            wanted += &format!("{label}{}\n", outcome.trim());
        }
    }
    krate.flags.push("-Dwarnings");
    let program = krate.compile(&format!(
        r#"fn main() {{ {main} }}
        fn show(label: &str, result: Result<impl std::fmt::Debug, oxyacc_runtime::Errors>) {{
            match result {{
                Ok(value) => println!("{{label}}{{value:?}}"),
                Err(errors) => println!("{{label}}!{{}}", errors[0].span().start),
            }}
        }}"#
    ));
    let found = program.run(&[], b"").ok().stdout;
    let pairs = found.lines().zip(wanted.lines());
    let differences: Vec<_> = pairs.filter(|(found, wanted)| found != wanted).collect();
    assert!(found == wanted, "{differences:#?}");
}

#[test]
fn programs_under_tables() {
    programs_give_their_values("-Dparse.code=tables", false);
}

#[test]
fn programs_under_direct_code() {
    programs_give_their_values("-Dparse.code=direct", false);
}

#[test]
fn programs_under_ll1() {
    programs_give_their_values("-Dparse.algorithm=ll1", true);
}

#[test]
fn programs_under_recursive_descent() {
    programs_give_their_values("-Dparse.algorithm=recursive-descent", true);
}

fn pick<'a>(random: &mut Random, choices: &'a str) -> &'a str {
    let choices: Vec<&str> = choices.split(',').collect();
    choices[random.below(choices.len())]
}

/// Declarations and rules in any order, so that symbols are mentioned before they are declared.
fn random_grammar(random: &mut Random) -> String {
    const TOKENS: &str = r#"A,B,C,D,E,'x','y','\n',"a","b","c""#;
    const NONTERMINALS: &str = "s,t,u,v";
    let mut lines = Vec::new();
    for token in ["A", "B", "C", "D", "E"] {
        let rest = pick(random, r#",,,,"a","b",300,65 "c",0,256"#);
        lines.push(format!("%token {token} {rest};"));
    }
    for _ in 0..3 {
        let token = pick(random, TOKENS);
        lines.push(
            match pick(random, "%left,%precedence,%destructor {},%start,%nterm") {
                directive @ ("%start" | "%nterm") => {
                    format!("{directive} {};", pick(random, NONTERMINALS))
                }
                directive => format!("{directive} {token};"),
            },
        );
    }
    for lhs in NONTERMINALS.split(',').chain(["s", "t", "u", "v"]) {
        let parts = format!("{TOKENS},{NONTERMINALS},,,,,{{}},{{ $$ = 0; }},{{ @$; }},error");
        let rhs = [(); 3].map(|()| pick(random, &parts)).join(" ");
        let end = pick(random, ",,,'z' { $1; },%prec C,%prec 'p' 'q'");
        lines.push(format!("{lhs}: {rhs} {end};"));
    }
    lines.sort_by_cached_key(|_| pick(random, "0,1,2,3,4,5,6,7,8,9"));
    format!("%%\n{}\n", lines.join("\n"))
}

#[test]
#[ignore = "needs Bison"]
fn symbols_and_rules_have_bisons_numbers() {
    let (scratch, mut random, mut compared) = (Scratch::new(), Random(1), 0);
    // The listings of rules, tokens and nonterminals, and the successors of state 0.
    let numbering = |name: &str| {
        let report = scratch.read(name).replace("%empty", "ε");
        let listings = &report[report.find("\nGrammar\n").unwrap_or(0)..];
        let (listings, states) = listings.split_once("\nState 0\n").unwrap();
        let first_state = states.split("\nState 1").next().unwrap().lines();
        let lines = listings
            .lines()
            .chain(first_state.filter(|it| it.contains("go to")));
        Vec::from_iter(lines.flat_map(str::split_whitespace)).join(" ")
    };
    for _ in 0..120 {
        let grammar = random_grammar(&mut random);
        scratch.write("g.y", &grammar);
        let bison = scratch.run("bison", &["-Wnone", "-v", "--report-file=theirs", "g.y"]);
        if bison.stderr.contains("%destructor redeclaration") {
            continue;
        }
        let ours = scratch.oxyacc(&[
            "check",
            "-Wnone",
            "--no-actions",
            "--report-file=ours",
            "g.y",
        ]);
        assert_eq!(
            ours.status, bison.status,
            "{grammar}{}{}",
            ours.stderr, bison.stderr
        );
        if ours.status == Some(0) {
            assert_eq!(numbering("ours"), numbering("theirs"), "{grammar}");
            compared += 1;
        }
    }
    assert!(compared > 50, "{compared}");
}
