//! Compares the parser with `ast.parse` of the installed `python3`, which must be 3.11 and have its
//! test suite. On Debian that is the package libpython3.11-testsuite.

mod cases;

use python::SyntaxKind as Kind;
use python::ast::{CompoundStatement, SimpleStatement};
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// Reads texts, each after a line with its length, and prints their counts, or `refused`.
const ORACLE: &str = "
import ast, collections, gc, sys
gc.disable()
kinds = (ast.FunctionDef, ast.AsyncFunctionDef), ast.ClassDef, ast.Call, ast.stmt
for length in sys.stdin.buffer:
    try: found = collections.Counter(map(type, ast.walk(ast.parse(sys.stdin.buffer.read(int(length))))))
    except (SyntaxError, ValueError): print('refused')
    else: print([sum(n for it, n in found.items() if issubclass(it, kind)) for kind in kinds])
";
const REFUSED: &str = "refused";

/// The numbers of functions, classes, calls and statements, as the oracle prints them.
fn counts(text: &str) -> String {
    let Ok(tree) = python::parse(text) else {
        return REFUSED.to_owned();
    };
    let mut counts = [0; 4];
    for node in tree.syntax().nodes() {
        let kind = node.kind();
        // To CPython, an `elif` is an `if` inside an `else`.
        let is_statement = kind == Kind::Elif
            || SimpleStatement::cast(node).is_some()
            || CompoundStatement::cast(node).is_some();
        let facts = [
            kind == Kind::Function,
            kind == Kind::Class,
            kind == Kind::Call,
            is_statement,
        ];
        for (count, fact) in counts.iter_mut().zip(facts) {
            *count += usize::from(fact);
        }
    }
    format!("{counts:?}")
}

/// For each text, our counts and CPython's.
fn compare(texts: &[String]) -> Vec<(String, String)> {
    let mut command = Command::new("python3");
    command.args(["-W", "ignore", "-c", ORACLE]);
    let mut oracle =
        (command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()).expect("python3 runs");
    let (mut input, output) = (oracle.stdin.take().unwrap(), oracle.stdout.take().unwrap());
    let pairs: Vec<_> = std::thread::scope(|scope| {
        scope.spawn(move || {
            (texts.iter()).try_for_each(|text| write!(input, "{}\n{text}", text.len()))
        });
        let theirs = BufReader::new(output).lines().map(Result::unwrap);
        texts.iter().map(|text| counts(text)).zip(theirs).collect()
    });
    assert!(oracle.wait().unwrap().success() && pairs.len() == texts.len());
    pairs
}

/// The UTF-8 files of the library and the test suite.
fn library() -> (Vec<PathBuf>, Vec<String>) {
    let script = "import os, sys; assert sys.version_info[:2] == (3, 11); print(os.path.dirname(os.__file__))";
    let output = Command::new("python3")
        .args(["-c", script])
        .output()
        .expect("python3 runs");
    assert!(output.status.success(), "python3 is not 3.11");
    let root = Path::new(str::from_utf8(&output.stdout).unwrap().trim_end());
    assert!(
        root.join("test/test_grammar.py").exists(),
        "Python's test suite is not installed"
    );
    let (mut files, mut folders) = (Vec::new(), vec![root.to_owned()]);
    while let Some(folder) = folders.pop() {
        for path in folder
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path())
        {
            if path.is_dir() && !path.ends_with("site-packages") {
                folders.push(path);
            } else if path.extension().is_some_and(|it| it == "py")
                && let Ok(text) = std::fs::read_to_string(&path)
            {
                files.push((path, text));
            }
        }
    }
    files.sort();
    files.into_iter().unzip()
}

#[test]
#[ignore = "needs Python 3.11 and its test suite"]
fn the_library_has_the_same_counts() {
    let (paths, texts) = library();
    let pairs = paths.iter().zip(compare(&texts));
    let accepted: Vec<_> = pairs.filter(|(_, (_, theirs))| theirs != REFUSED).collect();
    let differing: Vec<_> = accepted
        .iter()
        .filter(|(_, (ours, theirs))| ours != theirs)
        .collect();
    println!(
        "CPython accepts {} of {} files",
        accepted.len(),
        paths.len()
    );
    assert!(
        accepted.len() > 1000 && differing.is_empty(),
        "{differing:#?}"
    );
}

#[test]
#[ignore = "needs Python 3.11"]
fn cpython_agrees_with_the_small_cases() {
    let texts: Vec<_> = cases::valid()
        .chain(cases::invalid().map(|case| case.0))
        .collect();
    for (text, (ours, theirs)) in texts.iter().zip(compare(&texts)) {
        assert_eq!(ours, theirs, "{text}");
    }
}

/// Deletes, repeats or replaces a token, or deletes one character of it. `below` gives random numbers.
fn damage(
    text: &str,
    tokens: &[python::Node<'_>],
    below: &mut impl FnMut(usize) -> usize,
) -> String {
    let (token, other) = (tokens[below(tokens.len())], tokens[below(tokens.len())]);
    let own = token.text();
    let replacement = match below(5) {
        0 => String::new(),
        1 => format!("{own} {own}"),
        2 => format!("{} {own}", other.text()),
        3 => other.text().to_owned(),
        _ => {
            let mut characters: Vec<_> = own.chars().collect();
            characters.remove(below(characters.len()));
            characters.into_iter().collect()
        }
    };
    [
        &text[..token.span().start],
        &replacement,
        &text[token.span().end..],
    ]
    .concat()
}

#[test]
#[ignore = "needs Python 3.11 and its test suite"]
fn damaged_files_are_refused() {
    let mut state = 1u64;
    let mut below = |bound: usize| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (state >> 33) as usize % bound
    };
    let small = library()
        .1
        .into_iter()
        .filter(|text| (200..5000).contains(&text.len()));
    let mut damaged = Vec::new();
    for (text, copies) in small
        .map(|it| (it, 5))
        .chain(cases::valid().map(|it| (it, 100)))
    {
        let Ok(tree) = python::parse(&text) else {
            continue;
        };
        let nodes = tree.syntax().walk().map(|(_, node)| node);
        let tokens: Vec<_> = nodes
            .filter(|it| it.is_token() && !it.span().is_empty())
            .collect();
        damaged.extend((0..copies).map(|_| damage(&text, &tokens, &mut below)));
    }
    let (mut refused, mut missed) = (0, Vec::new());
    for (text, (ours, theirs)) in damaged.iter().zip(compare(&damaged)) {
        if theirs == REFUSED {
            refused += 1;
            missed.extend((ours != REFUSED).then_some(text));
        } else {
            assert_eq!(ours, theirs, "{text}");
        }
    }
    println!(
        "CPython refuses {refused} of {}, and {} of those are missed: {missed:#?}",
        damaged.len(),
        missed.len()
    );
    assert!(refused > 1000 && missed.len() * 100 <= refused);
}
