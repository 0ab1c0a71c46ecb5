//! The flags of yacc, Bison, lex and flex. The cases are in `tests/cases/flags.txt`.

use super::{GRAMMAR, words};
use crate::support::{Output, Scratch, checkout_file};

/// Its first line is kept free for an `%option`. Every switch that has an effect has one on it.
const LEXER: &str = "\n%%\nab{2} ;\n";
const LEXER_OF_GRAMMAR: &str = "%%\nab{2} return N;\n\"+\" return '+';\n";
const SPECS: [(&str, &str); 3] = [("g.y", GRAMMAR), ("g.l", LEXER_OF_GRAMMAR), ("s.l", LEXER)];

struct Case {
    tool: String,
    line: String,
    outcome: String,
    /// What standard error must hold. If this is empty, so must that be.
    message: String,
}

/// A case with `{a b}` in it stands for one with each word.
fn cases() -> Vec<Case> {
    let text = checkout_file("tests/cases/flags.txt");
    let mut cases = Vec::new();
    for row in text
        .lines()
        .filter(|row| !row.is_empty() && !row.starts_with('#'))
    {
        let columns: Vec<_> = row.split(" | ").map(str::trim).chain([""]).collect();
        let (tool, line) = columns[0].split_once(' ').unwrap();
        let (before, rest) = line.split_once('{').unwrap_or((line, ""));
        let (choices, after) = rest.split_once('}').unwrap_or_default();
        cases.extend(choices.split(' ').map(|choice| Case {
            tool: tool.to_owned(),
            line: format!("{before}{choice}{after}"),
            outcome: columns[1].to_owned(),
            message: columns[2].to_owned(),
        }));
    }
    cases
}

/// What a command line says, and the names and texts of the files that it makes.
fn effects(line: &str, option: Option<&str>) -> (Output, Vec<(String, String)>) {
    let scratch = Scratch::with(&SPECS);
    if let Some(option) = option {
        scratch.write("s.l", format!("%option {option}{LEXER}"));
    }
    let output = scratch.oxyacc(&words(line));
    let mut files: Vec<_> = (scratch.names().into_iter())
        .map(|name| (name.clone(), scratch.read(&name)))
        .collect();
    files.retain(|(name, text)| {
        !SPECS.contains(&(name, text)) && (option.is_none() || name != "s.l")
    });
    (output, files)
}

fn holds(case: &Case) -> bool {
    let (output, files) = effects(&case.line, None);
    let (verb, rest) = case.outcome.split_once(' ').unwrap_or((&case.outcome, ""));
    let is_as = |line, option| {
        let (other, other_files) = effects(line, option);
        (other.status, &other.stdout, &other_files) == (Some(0), &output.stdout, &files)
    };
    let is_right = match verb {
        "as" => is_as(rest, None),
        "option" => is_as("s.l", Some(rest)),
        "writes" => files.iter().map(|(name, _)| name).eq(words(rest)),
        "prints" => output.stdout.contains(rest) && files.is_empty(),
        "refused" => files.is_empty(),
        _ => panic!("no such outcome: {verb}"),
    };
    is_right
        && output.status == Some(if verb == "refused" { 2 } else { 0 })
        && output.stderr.contains(&case.message)
        && output.stderr.is_empty() == case.message.is_empty()
}

#[test]
fn each_flag_works_has_no_effect_or_is_refused_with_its_reason() {
    let wrong: Vec<_> = (cases().iter().filter(|case| !holds(case)))
        .map(|case| format!("{}: {}", case.line, effects(&case.line, None).0.stderr))
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn the_flags_for_compatibility_repeat_the_whole_pattern() {
    let scratch = Scratch::with(&SPECS);
    let accepts = |line: &str, text| {
        let line = format!("run -s --text {text} {line}");
        scratch.oxyacc(&words(&line)).status == Some(0)
    };
    for (line, repeats_all) in [
        ("s.l", false),
        ("-l s.l", true),
        ("-X s.l", true),
        ("-l g.y g.l", false),
        ("--lex-compat g.y g.l", true),
    ] {
        assert_eq!(
            [accepts(line, "abab"), accepts(line, "abb")],
            [repeats_all, !repeats_all],
            "{line}"
        );
    }
}

#[test]
fn a_flag_wins_over_the_specs_option() {
    let code = |line, option| effects(line, Some(option)).1;
    assert_eq!(code("-i s.l", "caseful"), code("s.l", "caseless"));
    assert_ne!(code("-i s.l", "caseful"), code("s.l", "caseful"));
}

/// The flags in a text, without their values.
fn flags_in(text: &str) -> Vec<&str> {
    let words = text.split([' ', '\n', ',', '[', '=', '`', ')']);
    let is_flag = |word: &&str| word.starts_with('-') && !word.trim_matches('-').is_empty();
    let flags = words.filter(is_flag);
    flags
        .map(|flag| {
            if flag.starts_with("--") {
                flag
            } else {
                &flag[..2]
            }
        })
        .collect()
}

#[test]
fn the_porting_guides_list_every_flag() {
    let help = Scratch::new().oxyacc(&["-h"]).ok().stdout;
    let guides = ["yacc", "lex"].map(|it| checkout_file(&format!("docs/porting-{it}.md")));
    let listed = [flags_in(&guides[0]), flags_in(&guides[1])];
    for case in cases() {
        let Some(guide) = ["bison", "flex"].iter().position(|tool| *tool == case.tool) else {
            continue;
        };
        for flag in flags_in(&case.line) {
            assert!(
                listed[guide].iter().any(|it| it.starts_with(flag)),
                "{flag}"
            );
        }
    }
    for line in help.lines().filter(|line| line.starts_with("  --")) {
        for flag in flags_in(line) {
            assert!(listed.concat().contains(&flag), "{flag}");
        }
    }
}

#[test]
#[ignore = "needs Bison and flex"]
fn the_cases_are_command_lines_of_bison_and_flex_and_miss_no_flag() {
    for tool in ["bison", "flex"] {
        let mut tried = String::new();
        for case in cases().iter().filter(|case| case.tool == tool) {
            let said = Scratch::with(&SPECS)
                .run(tool, &words(&case.line))
                .stderr
                .to_lowercase();
            let said = said.lines().next().unwrap_or("");
            let complaints = [
                "unrecognized",
                "invalid option",
                "invalid argument",
                "ambiguous",
                "operand",
                "can't open",
            ];
            assert!(
                !complaints.iter().any(|it| said.contains(it)),
                "{tool} {}: {said}",
                case.line
            );
            tried += &format!("{}\n", case.line);
        }
        let help = Scratch::new().run(tool, &["--help"]).ok().stdout;
        for flag in flags_in(&help) {
            assert!(
                flags_in(&tried).contains(&flag) || flag == "--noFUNCTION",
                "{tool} {flag}"
            );
        }
    }
}
