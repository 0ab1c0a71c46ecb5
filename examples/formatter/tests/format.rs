//! Each `cases/NAME.in` must give `NAME.out`, which holds the formatted text or the errors.

use formatter::format;
use formatter::lang::Lexer;
use std::fs;

fn cases() -> Vec<(String, String)> {
    let files = fs::read_dir("tests/cases").unwrap();
    let paths = files.map(|file| file.unwrap().path());
    let read = |path| fs::read_to_string(path).unwrap();
    let cases: Vec<_> = (paths.filter(|path| path.extension().unwrap() == "in"))
        .map(|path| (read(path.clone()), read(path.with_extension("out"))))
        .collect();
    assert!(!cases.is_empty());
    cases
}

/// Tokens and comments come from the lexer here, so that the tree is not its own judge.
fn tokens(text: &str) -> Vec<&str> {
    let spans = Lexer::new(text).map(|token| token.unwrap().1);
    spans.map(|span| text[span.range()].trim_end()).collect()
}

fn assert_stable(text: &str) {
    let formatted = format(text).unwrap();
    assert_eq!(tokens(&formatted), tokens(text), "{text}");
    assert_eq!(format(&formatted).unwrap(), formatted, "{text}");
}

#[test]
fn cases_give_their_results() {
    for (text, expected) in cases() {
        let result =
            format(&text).unwrap_or_else(|errors| errors.render("input", &text).to_string());
        assert_eq!(result, expected);
    }
}

#[test]
fn comments_may_stand_anywhere() {
    let gaps = [" ", "\n", "\r\n\r\n", " /* a */", " /* b\n*/", " // c \n"];
    let mut seed = 1_u32;
    let mut random = |limit: usize| {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (seed >> 16) as usize % limit
    };
    for (text, _) in cases().iter().filter(|(text, _)| format(text).is_ok()) {
        assert_stable(text);
        for _ in 0..100 {
            let mut changed = String::new();
            for token in tokens(text).iter().filter(|it| !it.starts_with("//")) {
                (0..random(3)).for_each(|_| changed += gaps[random(gaps.len())]);
                changed += &format!(" {token}");
            }
            assert_stable(&changed);
        }
    }
}

#[test]
fn depth_takes_no_stack() {
    let shapes = [("(", "1", ")"), ("f(\n", "", ")"), ("-", "1", "+1")];
    for (open, middle, close) in shapes {
        let (open, close) = (open.repeat(10_000), close.repeat(10_000));
        assert_stable(&format!("fn f() {{ {open}{middle}{close}; }}"));
    }
    let (open, close) = ("if a {} else {".repeat(10_000), "}".repeat(10_000));
    assert_stable(&format!("fn f() {{ {open}{close} }}"));
}
