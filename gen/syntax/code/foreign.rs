//! Tells C, C++, Java and Go from Rust, so that such code gets one hint in place of rustc's
//! hundreds of errors.
//!
//! Code is called foreign only for a sequence of tokens that Rust's grammar has no place for. A
//! name proves nothing, since the user may define it. So C that also reads as Rust, such as a bare
//! call of `printf`, is left to rustc.

use super::{Dialect, Kind, Tokens};
use std::ops::Range;

impl Dialect {
    /// Judges a whole spec by its preprocessor lines and package clauses. These may stand in a
    /// string or a comment, so this only says which reading to try first.
    pub fn guess(spec: &str) -> Self {
        for line in spec.lines() {
            let line = line.trim_start();
            let directive = line.strip_prefix('#').unwrap_or("").trim_start();
            let words = &["include", "define ", "ifdef ", "ifndef "];
            let is_c = !directive.is_empty() && words.iter().any(|it| directive.starts_with(it));
            if is_c && !directive.contains("YY_USER_ACTION")
                || line.starts_with("import java")
                || line.starts_with("package main")
            {
                return Self::CFamily;
            }
        }
        Self::Rust
    }
}

/// Texts that tell the language of code that is known not to be Rust, and is no C or C++.
const LANGUAGES: [(&str, &str); 3] = [
    (
        "Java",
        "import java|System.out.|System.err.|public class |public static |new ArrayList| throws ",
    ),
    (
        "Go",
        "package main|\nfunc |import (|import \"|fmt.| := |yylex.(|append($|interface{}",
    ),
    ("OCaml", "\nopen | open Ast|let rec "),
];

pub fn foreign_language(code: &str) -> Option<&'static str> {
    if code.contains("#include") {
        return None;
    }
    for line in code.lines() {
        if line.trim_start().starts_with("package ") {
            return Some(if line.contains(';') { "Java" } else { "Go" });
        }
    }
    for &(language, signs) in &LANGUAGES {
        if signs.split('|').any(|sign| code.contains(sign)) {
            return Some(language);
        }
    }
    None
}

/// The first thing in `code` that cannot be Rust, and that C, C++, Java or Go would have.
pub fn foreign_sign(code: &str) -> Option<Range<usize>> {
    let mut tokens = Tokens::new(code, 0, Dialect::Rust);
    let mut first = tokens.next_in_code()?;
    // The arguments of a macro or an attribute may be any tokens.
    let (mut depth_in_macro, mut follows_name) = (0, false);
    while let Some(second) = tokens.next_in_code() {
        let is_sign = match (first.text, second.text) {
            ("macro_rules", "!") => return None,
            _ if depth_in_macro > 0 => {
                depth_in_macro += second.nesting();
                false
            }
            ("!" | "#", _) if second.nesting() > 0 && (follows_name || first.text == "#") => {
                depth_in_macro = 1;
                false
            }
            ("#", word) => matches!(word, "include" | "define" | "if" | "ifdef" | "ifndef"),
            ("(", word) => word == "struct",
            (":", "=") => first.end() == second.start,
            (".", "(") => !code[..first.start].ends_with('.'),
            ("import", _) if second.kind == Kind::String => true,
            (_, "-") if matches!(first.kind, Kind::Word | Kind::Number) => {
                code[second.end()..].starts_with('>')
            }
            ("int" | "void" | "double" | "unsigned" | "typedef", word)
            | ("new" | "goto" | "import" | "package" | "func" | "public" | "open", word) => {
                second.kind == Kind::Word
                    && !matches!(word, "as" | "in" | "if" | "else" | "for" | "where")
            }
            _ => false,
        };
        if is_sign {
            return Some(first.start..second.end() + usize::from(second.text == "-"));
        }
        follows_name = first.kind == Kind::Word || first.text == "#";
        first = second;
    }
    None
}

#[test]
fn only_what_cannot_be_rust_is_foreign() {
    for (code, sign) in [
        ("sizeof(1) + printf(\"%d\", nullptr) + fprintf(a, b)", ""),
        (
            "m_ ! (int x, a->b); #[tag(new T)] #![tag(a->b)] fn f() {}",
            "",
        ),
        ("\"\n#include <a>\nint main\n\" /* /* */ int x */", ""),
        ("match new { int if int > 0 => void as u8 }", ""),
        ("for _ in 0..(n) { let open: u8 = 1; }", ""),
        ("yylex.(*lexer).result = 1", ".("),
        ("malloc(sizeof(struct node))", "(struct"),
        ("if (!(a)) b->c = m!(d);", "b->"),
        ("m!(int x); int y;", "int y"),
    ] {
        assert_eq!(foreign_sign(code).map_or("", |it| &code[it]), sign);
    }
}
