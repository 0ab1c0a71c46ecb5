//! Runs the cases of `tests/cases/grammar/`.
//!
//! A case starts with `## title`. Then come `-- setting` lines, the spec, any files to include
//! (each after `-- file NAME`), and the outcome on lines that start with `=> `. The outcome is the
//! diagnostics, and with `-- show` the tokens, the typed symbols and the rules.

mod expansions;
mod model;

use crate::model::Model;
use crate::{Grammar, Request, SymbolId, check};
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Diagnostics, Severity};
use oxyacc_syntax::source::{self, Sources};
use oxyacc_syntax::spec::{lex, yacc};
use oxyacc_syntax::util::random::Random;

fn outcome(case: &str) -> Vec<String> {
    let (mut files, mut settings) = (vec![("main.y", String::new())], Vec::new());
    for line in case.lines().filter(|line| !line.starts_with("=> ")) {
        match (line.strip_prefix("-- file "), line.strip_prefix("-- ")) {
            (Some(name), _) => files.push((name, String::new())),
            (_, Some(setting)) => settings.push(setting),
            _ => files.last_mut().unwrap().1 += &format!("{line}\n"),
        }
    }
    let define = |it: &&str| it.split_once('=').map(|(a, b)| (a.into(), b.into()));
    let request = Request {
        defines: &settings.iter().filter_map(define).collect::<Vec<_>>(),
        no_actions: settings.contains(&"no-actions"),
        generates: !settings.contains(&"check"),
        ..Request::default()
    };
    let (_, grammar, sources, diagnostics) = run(&files, &request);
    let is_shown = |it: &&Diagnostic| match it.severity {
        Severity::Warning(Category::Other | Category::Deprecated) => true,
        Severity::Warning(_) => settings.contains(&"all warnings"),
        severity => severity != Severity::GenerationError || request.generates,
    };
    let shown = diagnostics.list.iter().filter(is_shown);
    let mut lines: Vec<String> = shown.map(|it| describe(it, &sources)).collect();
    if settings.contains(&"show") {
        lines.extend(grammar.iter().flat_map(show));
    }
    lines
}

fn run(
    files: &[(&str, String)],
    request: &Request<'_>,
) -> (Model, Option<Grammar>, Sources, Diagnostics) {
    let (mut sources, mut found) = Default::default();
    let mut decode = |(name, text): &(&str, String)| {
        source::decode(name, text.as_bytes(), &mut sources, &mut found).unwrap()
    };
    let file = decode(&files[0]);
    let lexer = files.iter().find(|it| it.0 == "main.l").map(decode);
    let lexer = lexer.map(|it| lex::read(it, &sources).tokens(&sources));
    let mut load = |_: &str, path: &str| match files.iter().find(|it| it.0 == path) {
        Some((name, text)) => Ok((name.to_string(), text.clone().into_bytes())),
        None => Err("no such file".to_owned()),
    };
    let spec = yacc::read(file, &mut sources, &mut load, &mut found);
    let (model, grammar) = check(spec, request, lexer.as_ref(), &mut found);
    assert_eq!(grammar.is_none(), found.has_errors(), "{files:?}");
    for (place, _) in found.list.iter().flat_map(|it| &it.labels) {
        assert!(sources.files[place.file].text.get(place.range()).is_some());
    }
    model::assert_lossless(&model.syntax, &sources);
    model::assert_linked(&model, grammar.as_ref(), &sources);
    (model, grammar, sources, found)
}

fn describe(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let places = diagnostic.labels.iter().map(|&(place, _)| {
        let text = sources.text(place).lines().next().unwrap_or_default();
        format!(" {}«{text}»", sources.line(place))
    });
    let hints = diagnostic.notes.iter().filter(|it| it.starts_with("did"));
    let hints: String = hints.map(|hint| format!("; {hint}")).collect();
    let (severity, places) = (diagnostic.severity, places.collect::<String>());
    format!("{severity:?}{places} {}{hints}", diagnostic.message)
}

fn show(grammar: &Grammar) -> Vec<String> {
    let tokens = grammar.vocabulary.tokens.iter();
    let tokens: Vec<_> = tokens
        .map(|it| format!("{}={}", it.spelling, it.code))
        .collect();
    let mut lines = vec![tokens.join(" ")];
    for (index, rust_type) in grammar.vocabulary.types.iter().enumerate() {
        let has_it = |&it: &SymbolId| grammar.value_type(it).is_some_and(|it| it.index() == index);
        let symbols = SymbolId::all(grammar.symbol_count()).filter(has_it);
        let names: Vec<_> = symbols.map(|it| grammar.name(it)).collect();
        lines.push(
            format!("<{rust_type}> {}", names.join(" "))
                .trim_end()
                .to_owned(),
        );
    }
    for rule in &grammar.rules {
        let spell = |&it: &SymbolId| format!(" {}", grammar.name(it));
        let rhs: String = rule.rhs.iter().map(spell).collect();
        let prec = rule
            .precedence_token
            .filter(|&it| grammar.precedence[it].is_some());
        let prec = prec.map_or(String::new(), |it| format!(" %prec{}", spell(&it)));
        lines.push(format!("{}:{rhs}{prec}", grammar.name(rule.lhs)));
    }
    lines
}

const FILES: [&str; 4] = [
    include_str!("../../../tests/cases/grammar/syntax.txt"),
    include_str!("../../../tests/cases/grammar/symbols.txt"),
    include_str!("../../../tests/cases/grammar/values.txt"),
    include_str!("../../../tests/cases/grammar/additions.txt"),
];

fn cases() -> impl Iterator<Item = (&'static str, &'static str)> {
    let cases = FILES.iter().flat_map(|file| file.split("## ").skip(1));
    cases.map(|case| case.trim_end().split_once('\n').unwrap())
}

#[test]
fn cases_have_their_outcomes() {
    let mut failures = String::new();
    for (title, case) in cases() {
        let wanted = case.lines().filter_map(|line| line.strip_prefix("=> "));
        let found = outcome(case);
        if !wanted.eq(&found) {
            failures += &format!("## {title}\n=> {}\n", found.join("\n=> "));
        }
    }
    assert!(failures.is_empty(), "other outcomes:\n{failures}");
}

#[test]
fn no_actions_keeps_the_rules() {
    let rules = |case: &str, setting| {
        let mut lines = outcome(&format!("-- show\n{setting}{case}"));
        lines.retain(|line| !line.starts_with(['<', 'W', 'N', 'G']));
        lines
    };
    for (title, case) in cases() {
        assert_eq!(rules(case, ""), rules(case, "-- no-actions\n"), "{title}");
    }
}

/// `run` asserts that a spec gives a grammar or an error, that its syntax loses nothing, and that
/// places and links are sound.
#[test]
fn damaged_specs_give_a_grammar_or_an_error() {
    let cases: Vec<Vec<char>> = cases().map(|(_, case)| case.chars().collect()).collect();
    let mut random = Random(1);
    for _ in 0..3000 {
        let mut text = random.pick(&cases).clone();
        for _ in 0..=random.below(3) {
            let (donor, at) = (random.pick(&cases), random.below(text.len() + 1));
            let piece = donor.iter().skip(random.below(donor.len()));
            let end = (at + random.below(8)).min(text.len());
            text.splice(at..end, piece.take(random.below(12)).copied());
        }
        outcome(&String::from_iter(text));
    }
}

#[test]
fn limits_are_named() {
    let wide = "%inline x: 'a' | 'b' | 'c' | 'd';";
    let doubling = "%type <(X, X, X, X)> f(X)\n%token <u8> A\n%%\nf(X): X { todo!() };\ns:";
    for (spec, said) in [
        (
            format!("%%\ns: {}'a';", "(".repeat(100_000)),
            "nest more than 32",
        ),
        (
            format!("%%\ns: 'a'{};", "?".repeat(100_000)),
            "nest more than 32",
        ),
        (
            format!("%%\ns: {};{wide}", "x ".repeat(40)),
            "inlining adds more",
        ),
        (
            format!("{doubling} {}A{};", "f(".repeat(30), ")".repeat(30)),
            "type is longer",
        ),
        (
            "%%\ns: f('a'); f(X): X | f(X?);".into(),
            "limit of 200 levels",
        ),
        (
            "%%\ns: f('a'); f(X): X | f(pair(X, X));".into(),
            "limit of 200 levels",
        ),
        (
            "%%\ns: f('a'); f(X): X | f(X?) f(X+) f(X*);".into(),
            "limit of 20000 instances",
        ),
    ] {
        let lines = outcome(&spec);
        assert!(lines.iter().any(|it| it.contains(said)), "{lines:?}");
    }
}

#[test]
fn limits_are_exact() {
    let list = |count: usize, item: &str| {
        String::from_iter((0..count).map(|n| item.replace('#', &n.to_string())))
    };
    let limits: [(usize, &dyn Fn(usize) -> String); 5] = [
        (32, &|n| {
            let [arguments, names] = [", 'a'", ", X#"].map(|it| list(n - 1, it));
            format!("%%\ns: f('a'{arguments}); f(X{names}): X;")
        }),
        (32, &|n| {
            let include = |n| format!("%include \"{n}\"\n-- file {n}\n");
            format!("%%\ns: 'a';\n{}", String::from_iter((0..n).map(include)))
        }),
        (100, &|n| {
            format!("%%\ns: {} t; t: {{ $-{n}; }};", list(200, " 'a'"))
        }),
        (500_000, &|n| {
            let (uses, f, g) = (
                list(499, " f(\"#\")"),
                list(1000, " X"),
                list(n - 499_000, " X"),
            );
            format!("%%\ns: {uses} g('a'); f(X): {f}; g(X): {g};")
        }),
        (1_000_000, &|n| {
            let (uses, i, j) = (
                list(999, " i"),
                list(1001, " 'a'"),
                list(n - 998_999, " 'a'"),
            );
            format!("%%\ns: {uses} j; %inline i: {i}; %inline j: {j};")
        }),
    ];
    for (limit, spec) in limits {
        assert_eq!(outcome(&spec(limit)), [""; 0]);
        let past = outcome(&spec(limit + 1));
        assert!(
            matches!(&past[..], [only] if only.contains(&format!(" {limit} "))),
            "{past:?}"
        );
    }
}

#[test]
fn long_specs_need_no_stack() {
    let chain = (0..20_000).map(|n| format!("n{n}: n{} {{ $1; }} 'a';\n", n + 1));
    let long_rule = "'a' {} ".repeat(10_000);
    let spec = format!("%%\n{}n20000: {long_rule};", String::from_iter(chain));
    assert_eq!(crate::from_text(&spec).rules.len(), 50_001);
}

#[test]
fn latin_1_is_doubted_outside_comments() {
    let (mut sources, mut found) = Default::default();
    let bytes = b"%%\n/* \xe9 */ s: '\xe9' { f(\"\xe8\"); /* \xe9 */ };";
    let file = source::decode("", bytes, &mut sources, &mut found).unwrap();
    yacc::read(file, &mut sources, &mut |_, _| unreachable!(), &mut found);
    let doubted = found.list.iter().map(|it| sources.text(it.labels[0].0));
    assert!(doubted.eq(["é", "\"è\""]));
}
