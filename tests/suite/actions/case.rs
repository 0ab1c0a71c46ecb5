//! Reads the cases of `tests/cases/actions/`, whose README describes their format.

use crate::support::checkout_file;

#[derive(Default)]
pub struct Case {
    pub title: String,
    pub grammar: Option<String>,
    pub lexer: Option<String>,
    pub flags: Vec<String>,
    pub is_lr_only: bool,
    pub questions: Vec<(Question, String)>,
    pub warning: Option<String>,
    /// What oxyacc or rustc must say in refusing the specs, a phrase on each line.
    pub refusal: Option<String>,
}

pub enum Question {
    Parse(String),
    Lex(String),
    /// A Rust expression in the generated module.
    Eval(String),
}

/// The cases of one file. The variable `CASE` keeps only those whose title holds it.
pub fn read(name: &str) -> Vec<Case> {
    let text = format!(
        "\n{}",
        checkout_file(&format!("tests/cases/actions/{name}"))
    );
    let mut cases: Vec<Case> = text.split("\n=== ").skip(1).map(parse).collect();
    assert!(!cases.is_empty(), "{name} has no case");
    let wanted = std::env::var("CASE").unwrap_or_default();
    cases.retain(|case| case.title.contains(&wanted));
    cases
}

fn parse(text: &str) -> Case {
    let mut sections = text.split("\n--- ");
    let mut case = Case {
        title: sections.next().unwrap().lines().next().unwrap().to_owned(),
        ..Case::default()
    };
    for section in sections {
        let (heading, body) = section.split_once('\n').unwrap_or((section, ""));
        let (word, argument) = heading.split_once(' ').unwrap_or((heading, ""));
        let body = body.trim_end().to_owned();
        let input = || serde_json::from_str::<String>(argument).expect("a JSON string");
        match word {
            "grammar" => case.grammar = Some(body + "\n"),
            "lexer" => case.lexer = Some(body + "\n"),
            "flags" => case.flags = argument.split(' ').map(str::to_owned).collect(),
            "lr-only" => case.is_lr_only = true,
            "parse" => case.questions.push((Question::Parse(input()), body)),
            "lex" => case.questions.push((Question::Lex(input()), body)),
            "eval" => (case.questions).push((Question::Eval(argument.to_owned()), body)),
            "warning" => case.warning = Some(body),
            "refused" => case.refusal = Some(body),
            _ => panic!("{}: unknown section `{word}`", case.title),
        }
    }
    let has_verdict = case.refusal.is_some() == case.questions.is_empty();
    assert!(has_verdict, "{}: questions or a refusal", case.title);
    case
}
