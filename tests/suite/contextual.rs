//! `%contextual`: random grammars and lexers against a naive reference, cases as data, and its diagnostics.

use crate::support::{Crate, Random, Scratch, checkout_file};

const TOKENS: [char; 5] = ['A', 'B', 'C', 'D', 'E'];
const PATTERNS: [&str; 16] = [
    "a", "b", "c", "_", "ab", "ab", "cc", "cc", "a+", "c+", "_+", "c.+c", "a.+d", "a/b", "c/.+d",
    "a+/b+",
];

/// Each token has a rule of its own, whose action logs it as soon as it is shifted.
fn grammar(random: &mut Random, is_lr: bool) -> String {
    let mut text = String::new();
    for lhs in 0..3 {
        let first = random.below(TOKENS.len());
        for index in 0..2 + random.below(2) {
            let token =
                TOKENS[(first + index * usize::from(!is_lr || random.one_in(2))) % TOKENS.len()];
            text += &match random.below(6) {
                0 if index == 0 && lhs > 0 => format!("n{lhs}: %empty"),
                1 if index > 0 => format!("n{lhs}: n{lhs} t{token}"),
                _ => format!("n{lhs}: t{token}"),
            };
            for _ in 0..if index == 0 { 0 } else { 1 + random.below(2) } {
                text += &match random.one_in(2) {
                    true => format!(" t{}", random.pick(&TOKENS)),
                    false => format!(" n{}", random.below(3)),
                };
            }
            text += ";\n";
        }
    }
    for token in TOKENS.iter().chain(&['Z']) {
        text +=
            &format!("t{token}: '{token}' {{ log.taken.push(('{token}', @1.start, @1.end)); }};\n");
    }
    text
}

/// The spec, and its rules as the reference has them. With `has_line_ends`, the token `E` gives way to a
/// rule with no action, as a line end does.
fn lexer(random: &mut Random, has_line_ends: bool) -> (String, String) {
    let mut rules = Vec::new();
    for _ in 0..7 {
        let token = (!random.one_in(8)).then(|| *random.pick(&TOKENS));
        let [condition, switch] = [(); 2].map(|()| random.one_in(6).then(|| random.below(2)));
        rules.push((*random.pick(&PATTERNS), condition, token, switch));
    }
    if has_line_ends {
        rules.retain(|rule| !rule.0.contains('_'));
        rules.insert(0, ("_", None, Some('E'), None));
    }
    let singles = ["a", "b", "c", "d", ";", "_"].into_iter();
    let tokens = ['A', 'B', 'C', 'D', 'Z']
        .map(Some)
        .into_iter()
        .chain([None]);
    rules.extend(
        singles
            .zip(tokens)
            .map(|(pattern, token)| (pattern, None, token, None)),
    );
    let mut text = "%s S\n%%\n".to_owned();
    for (index, (pattern, condition, token, switch)) in rules.iter().enumerate() {
        let names = ["INITIAL", "S"];
        text.extend(condition.map(|it| format!("<{}>", names[it])));
        text += &format!("{pattern} {{ ");
        if random.one_in(2) && !(has_line_ends && *pattern == "_") {
            text += &format!("log.actions.push([{index}, YY_START, yyspan.start, yyspan.end]); ");
        }
        text.extend(switch.map(|it| format!("BEGIN({}); ", names[it])));
        text.extend(token.map(|it| format!("return '{it}'; ")));
        text += "}\n";
    }
    (text, format!("&{rules:?}"))
}

/// `OXYACC_SEED` and `OXYACC_CASES` ask for other and more grammars.
#[test]
#[ignore = "slow: it repairs random input in unoptimized code"]
fn tokens_are_those_of_a_naive_scanner_also_after_errors() {
    let back_ends: [&[(&str, &str)]; 2] = [
        &[
            ("rule", "-Dparse.code=direct"),
            ("repair", "-Dparse.recovery=repair"),
            ("rule", "-Dparse.code=tables"),
        ],
        &[
            ("rule", "-Dparse.algorithm=ll1"),
            ("panic", "-Dparse.algorithm=recursive-descent"),
            ("rule", "-Dparse.algorithm=recursive-descent"),
        ],
    ];
    let setting = |name, usual| std::env::var(name).map_or(usual, |it| it.parse().unwrap());
    let (mut krate, mut calls, random) = (
        Crate::new(),
        String::new(),
        &mut Random(setting("OXYACC_SEED", 1)),
    );
    krate.flags.push("-Awarnings");
    let mut flags = std::collections::HashMap::new();
    for (family, back_ends) in back_ends.into_iter().enumerate() {
        let mut made = 0;
        for attempt in 0..500 {
            let rules = grammar(random, family == 0);
            let (lexer, reference) = lexer(random, made % 2 == 0);
            // One back end gets its line ends from an action that asks, which must come to the same.
            let asking = (made % 2 == 0).then_some(2 - made as usize / 2 % 3);
            let contextual: String = TOKENS
                .iter()
                .filter(|&&it| it == 'E' || random.one_in(2))
                .collect();
            let names: String = contextual.chars().map(|it| format!(" '{it}'")).collect();
            for (index, (recovery, flag)) in back_ends.iter().enumerate() {
                let error_rule = match *recovery {
                    "rule" => "| top error { log.taken.push(('!', 0, 0)); } n0 tZ",
                    _ => "",
                };
                let grammar = format!(
                    "%contextual{names}\n%param {{log: &mut crate::Log}}\n%%\ntop: %empty | top n0 tZ {error_rule};\n\
                     {rules}%%\ncrate::check!({reference}, {contextual:?});\n"
                );
                let shape = if index == 2 {
                    "%option code=tables\n"
                } else {
                    ""
                };
                let lexer = lexer.replacen(
                    "\n_ { return 'E'; }",
                    "\n_ { if yyexpects('E') { return 'E'; } }",
                    usize::from(asking == Some(index)),
                );
                let specs = [("g.y", &*grammar), ("g.l", &format!("{shape}{lexer}"))];
                let module = format!("g{family}_{attempt}_{index}_{recovery}");
                let said = krate.generate(&module, &specs, &[flag, "-Wnone"]);
                if said.status != Some(0) {
                    assert!(family == 1, "{}", said.stderr);
                    break;
                }
                calls += &format!("{module}::check(), ");
                flags.insert(module, *flag);
                made += u64::from(index == 0);
            }
            if made == setting("OXYACC_CASES", 2) {
                break;
            }
        }
    }
    let reference = checkout_file("tests/cases/parsers/contextual.rs");
    let program = krate.compile(&format!(
        "{reference}\nfn main() {{ let counts = [{calls}];\n\
         for at in 0..2 {{ assert!(counts.iter().map(|it| it[at]).sum::<usize>() > 300, \"{{counts:?}}\"); }} }}"
    ));
    for line in program.run(&[], b"").ok().stdout.lines() {
        let [module, text, errors] = line.splitn(3, ' ').collect::<Vec<_>>()[..] else {
            panic!("{line}");
        };
        let module = module.trim_start_matches("main::");
        let [grammar, lexer] = ["y", "l"].map(|it| format!("{module}/g.{it}"));
        let said = (program.scratch).oxyacc(&[
            "run",
            &grammar,
            &lexer,
            flags[module],
            "-Wnone",
            "--text",
            text,
        ]);
        let shown = said
            .stderr
            .lines()
            .filter_map(|it| it.strip_prefix("<text>:"));
        let shown: Vec<_> = shown.map(|it| it.replace(" error:", "")).collect();
        assert_eq!(shown.join(" | "), errors, "{line}\n{}", said.stderr);
    }
}

/// A case is `=== name FLAGS`, a grammar, `---`, a lexer, `---`, and what follows from them.
fn cases(text: &str) -> impl Iterator<Item = (&str, Vec<&str>, [&str; 3])> {
    text.split("=== ").skip(1).map(|case| {
        let (head, body) = case.split_once('\n').unwrap();
        let (mut words, parts) = (head.split(' '), body.split("---\n").collect::<Vec<_>>());
        (
            words.next().unwrap(),
            words.collect(),
            parts.try_into().unwrap(),
        )
    })
}

#[test]
fn programs_hold_their_assertions() {
    let (mut krate, mut calls) = (Crate::new(), String::new());
    for (name, flags, [grammar, lexer, assertions]) in
        cases(&checkout_file("tests/cases/contextual/programs.txt"))
    {
        for (index, flags) in flags.iter().enumerate() {
            let module = format!("{name}_{index}");
            let specs = [("g.y", grammar), ("g.l", lexer)];
            krate
                .generate(&module, &specs, &flags.split(',').collect::<Vec<_>>())
                .ok()
                .quiet();
            let path = format!("{module}/mod.rs");
            let code = krate.scratch.read(&path);
            (krate.scratch).write(
                &path,
                format!("{code}\npub fn check() {{\n{assertions}}}\n"),
            );
            calls += &format!("{module}::check();\n");
        }
    }
    let errors = "pub fn said(errors: Vec<oxyacc_runtime::Error>) -> Vec<String> { errors.iter().map(|it| it.to_string()).collect() }";
    krate
        .compile(&format!("{errors}\nfn main() {{\n{calls}}}"))
        .run(&[], b"")
        .ok();
}

#[test]
fn generation_says_what_the_cases_list() {
    for (name, flags, [grammar, lexer, lines]) in
        cases(&checkout_file("tests/cases/contextual/diagnostics.txt"))
    {
        let scratch = Scratch::with(&[("g.y", grammar), ("g.l", lexer)]);
        let said = scratch
            .oxyacc(&[&["check", "g.y", "g.l"], &flags[..]].concat())
            .stderr;
        let heads =
            |text: &str| text.matches("warning: ").count() + text.matches("error: ").count();
        assert_eq!(heads(&said), heads(lines), "{name}: {said}");
        for line in lines.lines() {
            assert!(said.contains(line), "{name}: no `{line}` in {said}");
        }
    }
}
