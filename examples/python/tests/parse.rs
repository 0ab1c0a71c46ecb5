mod cases;

use python::ast;
use std::io::Write;
use std::process::{Command, Stdio};

#[test]
fn valid_programs_parse_with_any_line_ends() {
    for text in cases::valid() {
        for line_end in ["\n", "\r\n", "\r"] {
            let text = text.replace('\n', line_end);
            if let Err(errors) = python::parse(&text) {
                panic!("{}", errors.render("case", &text));
            }
        }
    }
}

#[test]
fn invalid_programs_get_an_error_at_the_fault() {
    for (text, expected) in cases::invalid() {
        let error = python::parse(&text).expect_err(&text)[0].to_string();
        assert!(error.starts_with(expected), "{text}\n{error}");
    }
}

#[test]
fn operators_nest_by_precedence() {
    let tree = python::parse("not a | b + -c ** d * e < f or g").unwrap();
    let inner = tree.syntax().nodes().map(|node| node.text());
    let inner: Vec<_> = inner.filter(|text| text.len() > 1).take(5).collect();
    let expected = [
        "c ** d",
        "-c ** d",
        "-c ** d * e",
        "b + -c ** d * e",
        "a | b + -c ** d * e",
    ];
    assert_eq!(inner, expected);
}

#[test]
fn parentheses_after_with_hold_items_if_they_can() {
    for (header, count) in [
        ("(a, b)", 2),
        ("(a, b) as c", 1),
        ("(a, *b)", 1),
        ("(a), b", 2),
    ] {
        let text = format!("with {header}: pass");
        let tree = python::parse(&text).unwrap();
        let with = tree.syntax().nodes().find_map(ast::With::cast).unwrap();
        assert_eq!(with.header().items().len(), count, "{header}");
    }
}

#[test]
fn deep_nesting_needs_no_deep_stack() {
    let text = format!("{}a{} = b", "[".repeat(20_000), "]".repeat(20_000));
    assert!(python::parse(&text).is_ok());
}

#[test]
fn the_command_prints_an_outline() {
    let text = "class A(B):\n    @cached\n    async def f(self, /, *a, b=1):\n        if b:\n            \
                def g(**c): pass\n\ndef h(): pass\n";
    let mut command = Command::new(env!("CARGO_BIN_EXE_python"));
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(text.as_bytes())
        .unwrap();
    let expected = "    1 class A
    3     async def f(self, /, *a, b)
    5         def g(**c)
    7 def h()
";
    assert_eq!(
        String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap(),
        expected
    );
}
