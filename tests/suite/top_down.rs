//! The back ends `ll1` and `recursive-descent`.

use crate::grammar_language::LEXER;
use crate::support::{Crate, Random, Scratch, checkout_file};

const TOP_DOWN: [&str; 2] = ["ll1", "recursive-descent"];

#[test]
fn programs_give_their_values() {
    let (mut krate, mut calls, mut wanted) = (Crate::new(), String::new(), Vec::new());
    let cases = checkout_file("tests/cases/top_down/programs.txt");
    for (index, case) in cases.split("\n## ").skip(1).enumerate() {
        let (checks, grammar): (Vec<&str>, _) =
            case.lines().skip(1).partition(|it| it.contains("==> "));
        for algorithm in TOP_DOWN {
            let module = format!("m{index}_{}", algorithm.len());
            let specs = [("main.y", &*grammar.join("\n")), ("main.l", LEXER)];
            krate
                .generate(
                    &module,
                    &specs,
                    &[&format!("-Dparse.algorithm={algorithm}")],
                )
                .ok();
            for check in &checks {
                let (only, rest) = check.split_once("=> ").unwrap();
                let (call, outcome) = rest.split_once(" ==> ").unwrap();
                if [algorithm, ""].contains(&only.trim()) {
                    calls += &format!("{{ use {module}::*; println!(\"{{:?}}\", {call}); }}\n");
                    wanted.push((algorithm, call, outcome));
                }
            }
        }
    }
    krate.clippy("pub use harness::Counted; mod harness { pub struct Counted; impl Counted { pub(crate) fn new() -> Self { Self } pub(crate) fn copy(&self) -> Self { Self } } }").ok();
    let harness = checkout_file("tests/cases/top_down/harness.rs");
    let program = krate.compile(&format!("{harness}\nfn cases() {{ {calls} }}"));
    let found = program.run(&[], b"").ok().stdout;
    assert_eq!(found.lines().count(), wanted.len());
    let differences: Vec<_> = found
        .lines()
        .zip(wanted)
        .filter(|(found, wanted)| *found != wanted.2)
        .collect();
    assert!(differences.is_empty(), "{differences:#?}");
}

#[test]
fn conflicts_give_their_kind_rules_example_and_cure() {
    let cases: [(&str, &[&str]); 9] = [
        (
            "%% s: 'x' t; t: 'a' 'b' | 'a' 'c';",
            &[
                "(FIRST/FIRST) in `t` on 'a'",
                "`t: 'a' 'b'`",
                "`t: 'a' 'c'`",
                "Example: 'x' • 'a'",
                "--left-factor",
            ],
        ),
        (
            "%% s: 'a' t | 'b' t 'c'; t: 'c' | %empty;",
            &[
                "(FIRST/FOLLOW) in `t` on 'c'",
                "`t: 'c'`",
                "`t: %empty`",
                "Example: 'b' • 'c'",
                "--remove-empty",
            ],
        ),
        (
            "%% s: t 'a' | 'b'; t: s 'd' | 'e';",
            &[
                "(left recursion) in `s`",
                "`s: t 'a'`",
                "`s: 'b'`",
                "s → t → s",
                "--remove-left-recursion",
            ],
        ),
        (
            "%% s: n s 'a' | 'b'; n: %empty;",
            &["(left recursion) in `s`"],
        ),
        (
            "%% s: 'i' s e | 'x'; e: %empty | 'e' s;",
            &["Example: 'i' 'i' 'x' • 'e'", "declare `%expect 1`"],
        ),
        (
            "%expect 2 %% s: 'i' s e | 'x'; e: %empty | 'e' s;",
            &["1 found, 2 expected"],
        ),
        (
            "%expect 1 %left '+' %% e: e '+' e | 'n';",
            &["precedence declarations cannot settle"],
        ),
        (
            "%define parse.recovery repair %% s: 'a';",
            &["`parse.recovery repair` does not apply"],
        ),
        (
            "%define parse.lac full %% s: 'a';",
            &["`parse.lac full` does not apply"],
        ),
    ];
    for ((grammar, phrases), algorithm) in cases.into_iter().zip(TOP_DOWN.iter().cycle()) {
        let scratch = Scratch::with(&[("g.y", grammar)]);
        let output = scratch.oxyacc(&["g.y", &format!("-Dparse.algorithm={algorithm}")]);
        phrases
            .iter()
            .fold(output.exits(1), |output, phrase| output.says(phrase));
        assert_eq!(scratch.names(), ["g.y"]);
    }
}

#[test]
fn the_dangling_else_can_be_declared_in_three_ways() {
    for (head, empty) in [
        ("%expect 1", ""),
        ("", "%expect 1"),
        ("%precedence 'i' %precedence 'e'", "%prec 'i'"),
    ] {
        let grammar = format!("{head} %% s: 'i' s e | 'x'; e: %empty {empty} | 'e' s;");
        let arguments = [
            "run",
            "g.y",
            "-Dparse.algorithm=ll1",
            "--derivation",
            "--text",
            "iixex",
        ];
        let output = Scratch::with(&[("g.y", &grammar)])
            .oxyacc(&arguments)
            .ok()
            .quiet();
        let rules: String = output
            .stdout
            .lines()
            .filter_map(|line| line.chars().next().filter(char::is_ascii_digit))
            .collect();
        assert_eq!(rules, "112423", "{grammar}");
    }
}

/// For each nonterminal, its rules. A digit is a nonterminal, a letter a token, and `!` an action.
type Rules = Vec<Vec<String>>;

fn random_rules(random: &mut Random) -> Rules {
    let count = 2 + random.below(3);
    let symbol = |random: &mut Random| match random.below(7) {
        0..=1 => char::from(b'0' + random.below(count) as u8),
        2 => '!',
        _ => char::from(b'a' + random.below(8) as u8),
    };
    let rule = |lhs: usize, random: &mut Random| {
        let recursion = if random.one_in(4) {
            lhs.to_string()
        } else {
            String::new()
        };
        recursion
            + &(0..random.below(4))
                .map(|_| symbol(random))
                .collect::<String>()
    };
    (0..count)
        .map(|lhs| (0..=random.below(3)).map(|_| rule(lhs, random)).collect())
        .collect()
}

/// Each action logs itself, and gives the text of all that it can see.
fn rules_text(rules: &Rules, prefix: &str, has_spans: bool) -> String {
    let mut text = String::new();
    for (lhs, alternatives) in rules.iter().enumerate() {
        text += &format!("%type <String> {prefix}{lhs};\n");
        for (number, rhs) in alternatives.iter().enumerate() {
            text += &format!("{prefix}{lhs}:");
            let mut seen = String::from(if has_spans { "@$," } else { "" });
            for (symbol, at) in rhs.chars().chain(['.']).zip(1..) {
                let action = format!("{{ note(log, \"{lhs}.{number}.{at}\", ({seen})) }}");
                text += &match symbol {
                    '.' => format!(" {action};\n"),
                    '!' => format!(" <String>{action}"),
                    'a'.. => format!(" '{symbol}'"),
                    _ => format!(" {prefix}{symbol}"),
                };
                seen += &if symbol < 'a' {
                    format!("&${at},")
                } else if has_spans {
                    format!("@{at},")
                } else {
                    String::new()
                };
            }
        }
    }
    text
}

fn random_sentence(rules: &Rules, random: &mut Random) -> Option<String> {
    let (mut sentence, mut pending) = (String::new(), vec!['0']);
    for _ in 0..60 {
        match pending.pop() {
            None => return Some(sentence),
            Some('!') => {}
            Some(token @ 'a'..) => sentence.extend([token, ' ']),
            Some(digit) => pending.extend(
                random
                    .pick(&rules[digit as usize - '0' as usize])
                    .chars()
                    .rev(),
            ),
        }
    }
    None
}

const RANDOM_HEAD: &str = r#"%parse-param {log: &mut String}
%code { fn note(log: &mut String, rule: &str, seen: impl std::fmt::Debug) -> String {
    *log += rule;
    format!("{rule}{seen:?}").replace(['"', '\\'], "")
} }
%%
"#;

/// For each line, the first error, or else the value and the order of actions; then all errors.
const RANDOM_MAIN: &str = r#"
macro_rules! describe { ($module:ident, $input:expr) => {{
    let mut log = String::new();
    let (value, errors) = $module::parse_recovering($input, &mut log);
    let first = errors.first().map(|it| format!("{:?} {:?}", it.span(), it.expected().collect::<Vec<_>>()));
    let errors: Vec<String> = errors.iter().map(|it| it.to_string()).collect();
    (first.unwrap_or(format!("{value:?} {log}")), format!("{value:?} {log}"), errors.join("|"))
}} }
fn main() {
    for line in std::io::stdin().lines().map(Result::unwrap) {
        let (lr, ll1, descent) = match line.starts_with(|c| c < 'M') {
            true => (describe!(m0_0, &line), describe!(m0_1, &line), describe!(m0_2, &line)),
            false => (describe!(m1_0, &line), describe!(m1_1, &line), describe!(m1_2, &line)),
        };
        assert_eq!(lr.0, ll1.0, "{line}");
        assert_eq!(ll1, descent, "{line}");
        println!("{}\t{}", lr.2, ll1.2);
    }
}"#;

/// Twelve grammars share each module, with a capital letter to choose among them. The second dozen
/// has spans.
#[test]
#[ignore = "slow"]
fn random_grammars_behave_alike_under_all_back_ends_and_the_interpreter() {
    const FLAGS: [&str; 3] = [
        "-Dlr.type=ielr",
        "-Dparse.algorithm=ll1",
        "-Dparse.algorithm=recursive-descent",
    ];
    let (mut krate, mut random, scratch) = (Crate::new(), Random(7), Scratch::new());
    let mut inputs: Vec<(String, bool)> = Vec::new();
    for (dozen, letters) in ["ABCDEFGHIJKL", "MNOPQRSTUVWX"].into_iter().enumerate() {
        let mut grammar = format!("%type <String> top\n%start top\n{RANDOM_HEAD}");
        for letter in letters.chars() {
            let (rules, text) = loop {
                let rules = random_rules(&mut random);
                let text = rules_text(&rules, &format!("n{letter}"), dozen == 1);
                let sentences = (0..9).filter_map(|_| random_sentence(&rules, &mut random));
                scratch.write("g.y", format!("%%\n{text}"));
                let passes = |flag: &&str| {
                    scratch
                        .oxyacc(&["check", "g.y", "-Werror", "-Wno-counterexamples", flag])
                        .status
                        == Some(0)
                };
                if sentences.filter(|it| it.len() > 8).count() > 1
                    && FLAGS[..2].iter().rev().all(passes)
                {
                    break (rules, text);
                }
            };
            grammar += &format!("top: '{letter}' n{letter}0 {{ $2 }};\n{text}");
            for _ in 0..30 {
                let Some(mut sentence) = random_sentence(&rules, &mut random) else {
                    continue;
                };
                inputs.push((format!("{letter}{sentence}"), true));
                for _ in 0..3 {
                    let at = random.below(sentence.len() + 1);
                    let end = sentence.len().min(at + random.below(3));
                    sentence.replace_range(
                        at..end,
                        random.pick::<&str>(&["", "a", "b", "c", "d", "ef", "g", "h", "?"]),
                    );
                    inputs.push((format!("{letter}{sentence}"), false));
                }
            }
        }
        let specs = [
            ("g.y", &*grammar),
            ("g.l", "%%\n\" \" ;\n. { return yytext; }\n"),
        ];
        for (index, flag) in FLAGS.iter().enumerate() {
            krate
                .generate(&format!("m{dozen}_{index}"), &specs, &[flag])
                .ok();
        }
    }
    let program = krate.compile(RANDOM_MAIN);
    let lines: String = inputs
        .iter()
        .map(|(input, _)| format!("{input}\n"))
        .collect();
    let found = program.run(&[], lines.as_bytes()).ok().stdout;
    assert_eq!(found.lines().count(), inputs.len());
    assert!(found.lines().filter(|errors| errors.contains('|')).count() > 20);
    for (index, ((input, is_valid), errors)) in inputs.iter().zip(found.lines()).enumerate() {
        assert!(!is_valid || errors == "\t", "{input}: {errors}");
        for (flag, errors) in FLAGS
            .iter()
            .zip(errors.split('\t'))
            .filter(|_| index % 101 == 0)
        {
            let [y, l] =
                ["y", "l"].map(|it| format!("m{}_0/g.{it}", usize::from(input.as_str() >= "M")));
            let output = program
                .scratch
                .oxyacc(&["run", "-w", &y, &l, flag, "--text", input]);
            let output = output.exits(i32::from(!errors.is_empty()));
            let shown: Vec<&str> = output
                .stderr
                .lines()
                .filter_map(|it| it.strip_prefix("<text>:"))
                .collect();
            assert_eq!(shown.join("|"), errors, "{input} {flag}");
        }
    }
}
