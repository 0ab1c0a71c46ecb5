//! One corpus of actions, through every back end and `oxyacc run`, and through edits that must
//! not change what an action does.

mod case;
mod mutation;

use crate::support::{Crate, Output, Scratch, checkout_file};
use case::{Case, Question};
use mutation::Mutation;

const FILES: [&str; 6] = [
    "expects.txt",
    "layout.txt",
    "switches.txt",
    "grammar.txt",
    "lexer.txt",
    "recovery.txt",
];

/// The flag for a grammar, and the shape of the lexer.
type BackEnd = (&'static str, &'static str);

const BACK_ENDS: [BackEnd; 4] = [
    ("-Dparse.code=direct", "direct"),
    ("-Dparse.code=tables", "tables"),
    ("-Dparse.algorithm=recursive-descent", "direct"),
    ("-Dparse.algorithm=ll1", "tables"),
];

impl Case {
    fn back_ends(&self) -> &'static [BackEnd] {
        let has_all = self.grammar.is_some() && !self.is_lr_only;
        &BACK_ENDS[..if has_all { 4 } else { 2 }]
    }

    fn specs(&self, mutation: Mutation, lexer_shape: &str) -> Vec<(&'static str, String)> {
        let grammar = (self.grammar.iter()).map(|text| ("case.y", mutation.apply(text, "grammar")));
        let lexer = self.lexer.iter().map(|text| {
            let text = mutation.apply(text, "lexer");
            ("case.l", format!("%option code=\"{lexer_shape}\"\n{text}"))
        });
        grammar.chain(lexer).collect()
    }

    fn generate(&self, krate: &mut Crate, module: &str, variant: (BackEnd, Mutation)) -> Output {
        let ((flag, lexer_shape), mutation) = variant;
        let specs = self.specs(mutation, lexer_shape);
        let specs: Vec<_> = specs.iter().map(|(name, text)| (*name, &**text)).collect();
        let mut flags: Vec<&str> = self.flags.iter().map(String::as_str).collect();
        flags.extend(self.grammar.as_ref().map(|_| flag));
        krate.generate(module, &specs, &flags)
    }

    /// The case as written under each back end, then each mutation under the back ends in turn.
    fn variants(&self, mutations: &[Mutation], turn: usize) -> Vec<(BackEnd, Mutation)> {
        let specs = || self.grammar.iter().chain(&self.lexer);
        let spellings = specs().map(|spec| mutation::spellings(spec)).max();
        let is_marked = specs().any(|spec| spec.contains('«'));
        let mutations = (1..spellings.unwrap())
            .map(Mutation::Spelling)
            .chain(mutations.iter().copied().filter(|_| is_marked));
        let back_ends = self.back_ends().iter().copied();
        let as_written = back_ends.clone().map(|it| (it, Mutation::None));
        as_written
            .chain(back_ends.cycle().skip(turn).zip(mutations))
            .collect()
    }

    /// A function that gives the answers, to stand in the generated module.
    fn asker(&self) -> String {
        let answer = |(question, _): &(Question, String)| match question {
            Question::Parse(text) => format!("crate::parsed(parse_recovering({text:?})),"),
            Question::Lex(text) => format!("crate::lexed(Lexer::new({text:?})),"),
            Question::Eval(code) => format!("format!(\"{{:?}}\", {code}),"),
        };
        let answers: String = self.questions.iter().map(answer).collect();
        format!(
            "\npub fn answers() -> ::std::vec::Vec<::std::string::String> {{ vec![{answers}] }}\n"
        )
    }
}

/// Checks the cases as written, in each spelling, and under all edits at once.
fn check_file(file: &str) {
    check_answers(file, |it| !mutation::SINGLE.contains(&it), &[]);
}

/// Compiles the chosen variants of the cases into one program, and compares its answers.
fn check_answers(file: &str, is_chosen: fn(Mutation) -> bool, rustc_flags: &[&'static str]) {
    let mutations = [&[Mutation::All][..], &mutation::SINGLE].concat();
    let cases = case::read(file);
    let mut krate = Crate::new();
    krate.flags = [&["-Awarnings"], rustc_flags].concat();
    let (mut calls, mut expected) = (String::new(), Vec::new());
    for (number, case) in cases.iter().enumerate() {
        if case.refusal.is_some() {
            continue;
        }
        let variants = case.variants(&mutations, number).into_iter();
        for (index, variant) in variants.filter(|it| is_chosen(it.1)).enumerate() {
            let name = case
                .title
                .replace(|c: char| !c.is_ascii_alphanumeric(), "_");
            let module = format!("case_{number}_{name:.40}_{index}");
            let label = format!("{}, {variant:?}", case.title);
            let said = case.generate(&mut krate, &module, variant);
            assert_eq!(said.status, Some(0), "{label}: {}", said.stderr);
            match &case.warning {
                Some(_) if variant.1 != Mutation::None => {}
                Some(warning) => drop(said.says(warning)),
                None => assert!(!said.stderr.contains("warning"), "{label}: {}", said.stderr),
            }
            let path = format!("{module}/mod.rs");
            (krate.scratch).write(&path, krate.scratch.read(&path) + &case.asker());
            calls += &format!("ask({module}::answers);\n");
            let answers: Vec<&str> = case.questions.iter().map(|it| &*it.1).collect();
            expected.push((label, answers.join("\n")));
        }
    }
    let support = checkout_file("tests/cases/actions/support.rs");
    let program = krate.compile(&format!("{support}\nfn main() {{\n{calls}}}"));
    let output = program.run(&[], b"").ok().stdout;
    let found: Vec<&str> = output.split_terminator('\x0c').collect();
    assert_eq!(found.len(), expected.len());
    let wrong: String = (expected.iter().zip(found))
        .filter(|((_, right), found)| right != found)
        .map(|((label, right), found)| format!("{label}\n--- gives\n{found}\n--- not\n{right}\n\n"))
        .collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn grammar_actions_do_what_they_mean() {
    check_file("grammar.txt");
}

#[test]
fn lexer_actions_do_what_they_mean() {
    check_file("lexer.txt");
}

#[test]
#[ignore = "slow"]
fn a_lexer_can_ask_the_parser() {
    check_file("expects.txt");
}

#[test]
#[ignore = "compiles many modules"]
fn indentation_makes_tokens() {
    check_file("layout.txt");
}

#[test]
#[ignore = "compiles many modules"]
fn actions_set_conditions_and_place_errors() {
    check_file("switches.txt");
}

#[test]
fn every_engine_recovers_alike() {
    check_file("recovery.txt");
}

#[test]
#[ignore = "compiles many modules"]
fn each_edit_alone_changes_nothing() {
    for file in FILES {
        check_answers(file, |it| mutation::SINGLE.contains(&it), &[]);
    }
}

/// rustc 1.95 has miscompiled a pattern that oxyacc used, and only when it optimized.
#[test]
#[ignore = "takes minutes to compile"]
fn optimized_actions_do_the_same() {
    for file in FILES {
        check_answers(file, |it| it == Mutation::None, &["-O"]);
    }
}

#[test]
fn actions_with_no_one_meaning_are_refused() {
    let cases: Vec<Case> = FILES.into_iter().flat_map(case::read).collect();
    for (number, case) in cases.iter().enumerate() {
        let Some(refusal) = &case.refusal else {
            continue;
        };
        let variants = case.variants(&[], number);
        let spellings = variants.iter().filter(|it| it.1 != Mutation::None);
        for &variant in spellings.chain(&variants[..1]) {
            let mut krate = Crate::new();
            let mut said = case.generate(&mut krate, "case", variant);
            if said.status == Some(0) {
                said = krate.check(&checkout_file("tests/cases/actions/support.rs"));
            }
            let says_all = refusal.lines().all(|phrase| said.stderr.contains(phrase));
            let label = format!("{}, {variant:?}", case.title);
            assert!(
                said.status == Some(1) && says_all,
                "{label}: {}",
                said.stderr
            );
        }
    }
}

/// `run` executes no action, so it may decline. What it does tell must be what compiled code gives.
#[test]
fn run_agrees_with_compiled_code_or_says_that_it_cannot_tell() {
    let cases: Vec<Case> = FILES.into_iter().flat_map(case::read).collect();
    let mut compared = 0;
    for case in cases.iter().filter(|case| case.lexer.is_some()) {
        let mut mutations = vec![Mutation::None];
        let variants = case.variants(&mutation::SINGLE, 0).into_iter();
        mutations.extend(variants.map(|it| it.1).filter(|&it| it != Mutation::None));
        for mutation in mutations {
            let (specs, scratch) = (case.specs(mutation, "auto"), Scratch::new());
            (specs.iter()).for_each(|(name, text)| scratch.write(name, text));
            let mut command = vec!["run", "-w"];
            command.extend(specs.iter().map(|(name, _)| name));
            command.extend(case.flags.iter().map(String::as_str));
            for (question, answer) in &case.questions {
                let label = format!("{}, {mutation:?}", case.title);
                compared += usize::from(compare_run(&scratch, &command, question, answer, &label));
            }
        }
    }
    assert!(compared > 0 || std::env::var("CASE").is_ok());
}

/// Returns whether `run` could tell.
fn compare_run(
    scratch: &Scratch,
    command: &[&str],
    question: &Question,
    answer: &str,
    label: &str,
) -> bool {
    let said = match question {
        Question::Parse(text) => scratch.oxyacc(&[command, &["--text", text]].concat()),
        Question::Lex(text) => scratch.oxyacc(&[command, &["--tokens", "--text", text]].concat()),
        Question::Eval(_) => return false,
    };
    if said.stderr.contains("cannot tell") {
        return false;
    }
    let context = format!("{label}: `run` gives\n{}{}", said.stdout, said.stderr);
    if let Question::Lex(_) = question {
        // Compiled code spells a token by its variant, so the spans are what can be compared.
        let tokens = answer.lines().filter(|line| !line.starts_with("error"));
        let right = tokens.map(|line| line.split(' ').next());
        let found = (said.stdout.lines()).map(|line| line.split_whitespace().nth(1));
        assert!(found.eq(right), "{context}");
    } else {
        let has_error = answer.contains("error Syntax") || answer.contains("error Lexical");
        assert_eq!(said.status, Some(i32::from(has_error)), "{context}");
    }
    true
}
