//! Random rule sets must do under oxyacc what they do under flex: in both shapes, from memory and
//! from a reader, on bytes and on characters.

use crate::support::Random;
use crate::support::{Crate, Scratch, checkout_file, run};

const SPECS: u64 = 32;
const INPUTS: usize = 60;
const TOKENS: usize = 20;
const SYMBOLS: &str = "+=<>!%&(),;:-";

/// Actions beyond printing the rule and the length, in C and in Rust.
const ACTIONS: [(&str, &str); 10] = [
    ("BEGIN(SHARED);", "BEGIN(SHARED);"),
    ("BEGIN OWN;", "BEGIN OWN;"),
    ("BEGIN 0;", "BEGIN 0;"),
    ("ECHO;", "ECHO;"),
    ("yyless(1);", "yyless(1);"),
    (
        "if (yyleng > 1) yyless(yyleng - 1);",
        "if length > 1 { yyless(yyleng - 1); }",
    ),
    (
        "if (yyleng > 1) unput('b');",
        "if length > 1 { unput('b'); }",
    ),
    (
        "{ int next = input(); if (next > 0) putchar(next); }",
        "if let Some(next) = input() { output(next); }",
    ),
    ("yymore();", "yymore();"),
    ("REJECT;", "REJECT;"),
];

/// `x` and `X` stand for letters that are not ASCII in every other spec.
const ATOMS: [&str; 14] = [
    "a",
    "b",
    "x",
    "A",
    "\\n",
    "\" \"",
    ".",
    "(?s:.)",
    "[abx]",
    "[^a]",
    "[^x\\n]",
    "\"ab\"",
    "[abAxX]{-}[bX]",
    "[a]{+}[[:space:]]",
];

fn pattern(random: &mut Random, depth: usize) -> String {
    let kind = if depth == 0 { 0 } else { random.below(10) };
    if kind < 2 {
        return (*random.pick(&ATOMS)).to_owned();
    }
    let inner = pattern(random, depth - 1);
    match kind {
        2..=4 => inner + &pattern(random, depth - 1),
        5 => format!("({inner}|{})", pattern(random, depth - 1)),
        6 if !inner.contains("{-}") => format!("(?i:{inner})"),
        _ => format!(
            "({inner}){}",
            random.pick(&["*", "+", "+", "?", "{2}", "{1,3}"])
        ),
    }
}

/// flex loops on an empty head, and misplaces a context that overlaps its head.
fn anchored_pattern(random: &mut Random) -> String {
    let (first, rest) = (*random.pick(&ATOMS), pattern(random, 3));
    match random.below(12) {
        0 => format!("^{rest}"),
        1 => format!("{first}{rest}$"),
        2 => format!("{first}{rest}/{}", random.pick(&ATOMS)),
        3 => format!("{first}/{rest}"),
        4 => format!("[ab]+/{}", random.pick(&["x+", "x[ x]*A", "\" \"+x?"])),
        _ => rest,
    }
}

/// Enough keywords and punctuation to be looked up in tables. Their actions read alike in both
/// languages.
fn plain_rules(random: &mut Random) -> String {
    let word = |_| {
        (0..1 + random.below(4))
            .map(|_| *random.pick(&["a", "b", "ab", "x", "A"]))
            .collect()
    };
    let words: Vec<String> = (0..12).map(word).collect();
    let symbols = SYMBOLS
        .chars()
        .map(String::from)
        .chain(["+=", "<<=", "a a"].map(String::from));
    let long = ["a".repeat(15), "a".repeat(16), "b".repeat(20)];
    let texts = words.into_iter().chain(symbols).chain(long);
    let rule = |text| format!("\"{text}\" return T{};\n", random.below(TOKENS));
    texts.map(rule).collect::<String>()
        + *random.pick(&["[a-zA-Z]+ return T0;\n", "[a-zA-Z]+ ECHO;\n"])
}

/// The rules section, in C and in Rust.
fn rules(random: &mut Random) -> (String, String) {
    // Each of the last few changes the code of the whole lexer, so most specs go without.
    let actions = &ACTIONS[..[4, 6, 8, 9, 10, 10][random.below(6)]];
    let (mut c, mut rust) = (String::new(), String::new());
    for rule in 0..3 + random.below(7) {
        let conditions = random.pick(&["", "", "", "<*>", "<OWN>", "<SHARED>", "<INITIAL,OWN>"]);
        let head = format!("{conditions}{}", anchored_pattern(random));
        let action = actions
            .get(random.below(2 * actions.len()))
            .unwrap_or(&("", ""));
        if random.one_in(7) {
            c += &format!("{head} ;\n");
            rust += &format!("{head} ;\n");
        } else {
            c += &format!(
                "{head} {{ printf(\"[{rule}:%d]\", (int) yyleng); {} }}\n",
                action.0
            );
            rust += &format!(
                "{head} {{ let length = LENGTH; output(format!(\"[{rule}:{{length}}]\")); {} }}\n",
                action.1
            );
        }
    }
    (c, rust)
}

/// Long runs reach the wide scanning and the memo of failures.
fn input(random: &mut Random) -> String {
    let piece = |_| {
        let times = if random.one_in(8) {
            random.below(60)
        } else {
            1
        };
        let symbol = &SYMBOLS[random.below(SYMBOLS.len())..][..1];
        random
            .pick(&[
                "a", "a", "b", "ab", "x", "A", "X", "B", " ", " ", "\n", symbol,
            ])
            .repeat(times)
    };
    (0..20).map(piece).collect()
}

/// The output for each spec and input, with `|` after each.
fn under_flex(specs: &[String], inputs: &str) -> String {
    let scratch = Scratch::new();
    let (mut main, mut files) = (String::new(), vec!["main.c".to_owned()]);
    for (index, spec) in specs.iter().enumerate() {
        let driver = format!(
            "void run{index}(FILE *file) {{ yyin = file; for (int it; (it = yylex());) printf(\"<T%d>\", it - 1); yylex_destroy(); }}"
        );
        scratch.write("spec.l", format!("%option noyywrap\n{spec}%%\n{driver}\n"));
        files.push(format!("{index}.c"));
        scratch
            .run(
                "flex",
                &[
                    &format!("-Pscan{index}_"),
                    "-o",
                    &files[index + 1],
                    "spec.l",
                ],
            )
            .ok();
        main += &format!(
            "void run{index}(FILE *); for (int i = 0; i < {INPUTS}; i++) \
            {{ run{index}(fmemopen(inputs[i], strlen(inputs[i]), \"r\")); putchar('|'); }}\n"
        );
    }
    let head = format!("#include <stdio.h>\n#include <string.h>\nchar *inputs[] = {{{inputs}}};");
    scratch.write("main.c", format!("{head}\nint main(void) {{ {main} }}\n"));
    run(
        scratch
            .command("cc")
            .args(files)
            .args(["-w", "-o", "flex.exe"]),
        b"",
    )
    .ok();
    run(&mut scratch.command(scratch.path("flex.exe")), b"")
        .ok()
        .stdout
}

#[test]
#[ignore = "needs flex and a C compiler"]
fn random_rule_sets_agree_with_flex() {
    let first_seed = std::env::var("OXYACC_SEED").map_or(0, |seed| seed.parse().unwrap());
    let mut random = Random(first_seed);
    let inputs: Vec<String> = (0..INPUTS).map(|_| input(&mut random)).collect();
    let list: String = inputs.iter().map(|input| format!("{input:?},")).collect();

    let tokens: String = (0..TOKENS).map(|number| format!(" T{number}")).collect();
    let (mut krate, mut specs, mut main) = (Crate::new(), Vec::new(), String::new());
    for index in 0..SPECS {
        let (mut c, mut rust) = rules(&mut random);
        if index % 4 == 0 {
            let plain = plain_rules(&mut random);
            // One rule more can keep many words out of the table.
            let kept = |rules: &str| {
                rules
                    .split_inclusive('\n')
                    .take(index as usize % 3)
                    .collect::<String>()
            };
            (c, rust) = (
                plain.replace("return T", "return 1 + ") + &kept(&c),
                plain + &kept(&rust),
            );
        }
        let folds = if index % 5 == 0 && !c.contains("{-}") {
            "%option caseless\n"
        } else {
            ""
        };
        let head = format!("{folds}%s SHARED\n%x OWN\n%%\n");
        specs.push(format!("{head}{c}"));
        let (spec, text) = match index % 2 {
            0 => (
                format!("%option 8bit\n{head}{}", rust.replace("LENGTH", "yyleng")),
                "input.as_bytes()",
            ),
            _ => {
                let rust = rust
                    .replace('x', "é")
                    .replace('X', "É")
                    .replace("LENGTH", "yytext.chars().count()");
                (
                    format!("{head}{rust}"),
                    "&*input.replace('x', \"é\").replace('X', \"É\")",
                )
            }
        };
        for shape in ["direct", "tables"] {
            let spec = format!("%option default code=\"{shape}\"\n%token{tokens}\n{spec}");
            krate
                .generate(&format!("{shape}{index}"), &[("spec.l", &spec)], &[])
                .ok();
        }
        main += &format!(
            "for input in INPUTS {{ let text = {text}; compare!(direct{index}, tables{index}, text); }}\n"
        );
    }
    krate
        .scratch
        .write("harness.rs", checkout_file("tests/cases/lexers/harness.rs"));
    let program = krate.compile(&format!(
        "mod harness; const INPUTS: &[&str] = &[{list}]; {COMPARE} fn main() {{ {main} }}"
    ));

    let ours = program
        .run(&[], b"")
        .ok()
        .stdout
        .replace('é', "x")
        .replace('É', "X");
    let theirs = under_flex(&specs, &list);
    assert_eq!(theirs.matches('|').count(), specs.len() * INPUTS);
    for (case, (ours, theirs)) in ours.split('|').zip(theirs.split('|')).enumerate() {
        assert!(
            ours == theirs,
            "{}on {:?}\noxyacc: {ours:?}\nflex:   {theirs:?}",
            specs[case / INPUTS],
            inputs[case % INPUTS]
        );
    }
    assert_eq!(ours.len(), theirs.len());
}

const COMPARE: &str = r#"
    macro_rules! output_of {
        ($lexer:expr) => {{
            let (mut lexer, mut output) = ($lexer.keep_output(), Vec::new());
            while let Some(result) = lexer.next() {
                output.extend(lexer.take_output());
                output.extend(format!("<{:?}>", result.unwrap().0).bytes());
            }
            String::from_utf8([output, lexer.take_output()].concat()).unwrap()
        }};
    }
    macro_rules! compare {
        ($direct:ident, $tables:ident, $text:expr) => {
            let output = output_of!($direct::Lexer::new($text));
            let others = [
                output_of!($tables::Lexer::new($text)),
                output_of!($direct::ReadLexer::new(harness::Trickle($text.as_ref()))),
            ];
            assert_eq!(others, [&*output; 2], "{} on {:?}", stringify!($direct), $text);
            print!("{output}|");
        };
    }
"#;
