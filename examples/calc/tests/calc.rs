use calc::{Memory, by_hand, generated};
use std::io::Write;
use std::process::{Command, Stdio};

#[path = "../../../gen/syntax/util/random.rs"]
mod random;
use random::Random;

/// Standard output, standard error and the exit status.
fn calc(arguments: &[&str], input: &str) -> (String, String, i32) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_calc"));
    command.args(arguments).stdin(Stdio::piped());
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (out, err, output.status.code().unwrap())
}

#[test]
fn arguments_are_lines() {
    let lines = [
        "x = 2 + 3 * 4",
        "x",
        "-2^2",
        "2^3^2",
        "10 - 4 - 3",
        "max(1, sqrt(x + 2))",
    ];
    assert_eq!(
        calc(&lines, ""),
        ("14\n-4\n512\n3\n4\n".into(), String::new(), 0)
    );
}

#[test]
fn a_bad_line_does_not_stop_the_others() {
    let lines = ["1", "2 + * 3", "4 # 5", "6 / 0", "y", "7"];
    for (out, err, status) in [calc(&lines, ""), calc(&[], &lines.join("\n"))] {
        assert_eq!((&*out, status), ("1\n7\n", 1));
        assert_eq!(
            err.lines().filter(|line| line.contains('^')).count(),
            4,
            "{err}"
        );
        for message in [
            "unexpected '*'",
            "'#'",
            "division by zero",
            "`y` has no value",
        ] {
            assert!(err.contains(message), "{err}");
        }
    }
}

#[test]
fn an_incomplete_line_is_continued_and_a_wrong_one_is_not() {
    let (out, err, _) = calc(&[], "x = (1 +\n\n2\n) *\n3\nx\n(1 +\n)\n5\n6 +");
    assert_eq!(out, "9\n5\n");
    assert!(err.contains("input:2:1: unexpected ')'"), "{err}");
    assert!(err.contains("input:1:4: unexpected end"), "{err}");
}

fn expression(random: &mut Random, depth: usize) -> String {
    if depth == 0 || random.one_in(5) {
        return random
            .pick(&[
                "0", "1", "2", "17", "2.5", ".5", "3.", "1e2", "4E-1", "x", "pi",
            ])
            .to_string();
    }
    let (a, b) = (expression(random, depth - 1), expression(random, depth - 1));
    match random.below(10) {
        0 => format!("({a})"),
        1 => format!("-{a}"),
        2 => format!("sin({a})"),
        3 => format!("max({a}, {b})"),
        _ => format!("{a}{}{b}", random.pick(&["+", " - ", "*", " / ", "%", "^"])),
    }
}

#[test]
fn both_calculators_agree_on_random_statements() {
    let (mut ours, mut theirs) = (Memory::default(), Memory::default());
    let (mut random, mut accepted) = (Random(1), 0);
    for _ in 0..5000 {
        let mut text = expression(&mut random, 4);
        if random.one_in(8) {
            text = format!("x = {text}");
        }
        if random.one_in(4) {
            let at = random.below(text.len());
            text.replace_range(
                at..=at,
                random.pick::<&str>(&["", "(", ")", "-", ".", "e", ",", "=", "?"]),
            );
        }
        // As text, so that NaN equals NaN.
        let generated = generated::parse_statement(&text, &mut ours).ok();
        let by_hand = by_hand::statement(&text, &mut theirs).ok();
        assert_eq!(format!("{generated:?}"), format!("{by_hand:?}"), "{text}");
        accepted += usize::from(generated.is_some());
    }
    assert!((2500..4800).contains(&accepted), "{accepted}");
}

#[test]
fn the_tutorial_quotes_these_sources() {
    let sources = [
        include_str!("../build.rs"),
        include_str!("../src/by_hand.rs"),
        include_str!("../src/calc.l"),
        include_str!("../src/calc.y"),
        include_str!("../src/lib.rs"),
        include_str!("../src/main.rs"),
    ];
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let sources = words(&sources.concat());
    // Other tests check the rest of the page.
    let tutorial = include_str!("../../../docs/tutorial.md");
    let (_, tutorial) = tutorial.split_once("\n## A calculator").unwrap();
    let (calculator, _) = tutorial.split_once("\n## A language").unwrap();
    let blocks = calculator.split("```").skip(1).step_by(2);
    let quotes: Vec<_> = (blocks.filter_map(|block| block.split_once('\n')))
        .filter(|(language, _)| ["rust", "yacc", "lex"].contains(language))
        .collect();
    assert!(quotes.len() > 8);
    for (_, quote) in quotes {
        assert!(sources.contains(&words(quote)), "{quote}");
    }
}
