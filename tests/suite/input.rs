//! Generated code on input as editors save it (a byte-order mark, UTF-16, CRLF) and on hostile
//! input. The checks are in `tests/cases/input/checks.rs`.

use crate::support::{Crate, Program, checkout_file};
use std::sync::OnceLock;

const SUMS: &str = r#"%%
[0-9]+    return NUM(str::from_utf8(AsRef::<[u8]>::as_ref(yytext))?.parse()?);
[+\n]     return yytext;
^#.*\n    ;
";;"$     ;
\\\n      ;
"#;

/// Lexers for `sums.y`: a name, options, and the last rule.
const LEXERS: [(&str, &str, &str); 4] = [
    ("strict", "", ""),
    ("literal", "", ". return yytext;\n"),
    ("failing", "", ". return Err(format!(\"bad {yytext}\"));\n"),
    ("bytes", "%option 8bit\n", ". return yytext[0];\n"),
];

const LONE_LEXERS: [(&str, &str); 9] = [
    (
        "fields",
        "%token <String> FIRST FIELD\n%%\n@ yypush_buffer_state(\"\\u{feff}n\");\n\
         ^[^,]+ return FIRST(yytext.into());\n[^,]+ return FIELD(yytext.into());\n, ;\n",
    ),
    (
        "spelled",
        "%token MARK FIRST OTHER\n%%\n\\u{feff} return MARK;\n^a return FIRST;\n. return OTHER;\n",
    ),
    ("echoing", "%%\n^#.*\\n ;\n"),
    ("lines", "%%\n^#.*\\n ;\n.*\\n ECHO;\n"),
    (
        "byte_lines",
        "%option 8bit\n%%\n^#.*\\n ;\n.*\\n |\n. ECHO;\n",
    ),
    ("rejecting", "%%\n^#.*\\n REJECT;\n^#[a-z]\\n ;\n"),
    (
        "words",
        "%%\n[^ ]+ output(format!(\"<{yyleng}>\"));\n\" \" ;\n",
    ),
    ("picky", "%option nodefault\n%%\n^a output('^');\na ECHO;\n"),
    (
        "fussy",
        "%option 8bit\n%%\n^a output('^');\na ECHO;\n. return Err(\"bad\");\n",
    ),
];

fn program() -> &'static Program {
    static PROGRAM: OnceLock<Program> = OnceLock::new();
    PROGRAM.get_or_init(|| {
        let mut krate = Crate::new();
        let mut add = |module: &str, grammar: &str, lexer: &str| {
            let specs = [("g.y", grammar), ("s.l", lexer)];
            let specs = &specs[usize::from(grammar.is_empty())..];
            krate.generate(module, specs, &[]).ok();
        };
        let sums = checkout_file("tests/cases/input/sums.y");
        for shape in ["direct", "tables"] {
            let code = format!("%option code=\"{shape}\"\n");
            for (name, options, last_rule) in LEXERS {
                let lexer = format!("{code}{options}{SUMS}{last_rule}");
                add(&format!("{name}_{shape}"), &sums, &lexer);
            }
            for (name, lexer) in LONE_LEXERS {
                add(&format!("{name}_{shape}"), "", &format!("{code}{lexer}"));
            }
        }
        add(
            "top_down",
            &format!("%define parse.algorithm ll1\n{sums}"),
            SUMS,
        );
        add(
            "tree",
            "%define api.tree\n%%\ns: 'a';\n",
            "%%\na return yytext;\n",
        );
        add(
            "junk",
            "%token NUM JUNK\n%%\ns: %empty | s NUM;\n",
            "%option 8bit\n%%\n[0-9] return NUM;\n\\n ;\n. return JUNK;\n",
        );
        let [grammar, lexer] =
            ["y", "l"].map(|it| checkout_file(&format!("tests/cases/parsers/repair.{it}")));
        add("repair", &grammar[..grammar.rfind("%%").unwrap()], &lexer);
        let checks = checkout_file("tests/cases/input/checks.rs");
        krate.scratch.write("checks.rs", checks);
        krate.compile("mod checks; fn main() { checks::run(&std::env::args().nth(1).unwrap()) }")
    })
}

macro_rules! tests {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            program().run(&[stringify!($name)], b"").ok();
        }
    )*};
}

tests! {
    marked_input_parses_as_clean
    spans_count_the_mark
    the_mark_and_the_rules
    filters_keep_the_mark
    utf_16_is_named
    crlf_is_named
    nothing_unsafe_is_shown
    rendering_reads_only_nearby_text
    repair_gives_up_on_noise_only
}

#[test]
fn run_notes_a_dollar_that_crlf_defeats() {
    let scratch = crate::support::Scratch::new();
    let is_noted = |pattern: &str, text: &str| {
        let spec = format!("%token A\n%%\n{pattern} return A;\n.|\\n ;\n");
        scratch.write("case.l", spec);
        let said = scratch.oxyacc(&["run", "case.l", "--text", text]).ok();
        said.stderr.contains("CRLF")
    };
    assert!(is_noted("a$", "a\r\n"));
    assert!(!is_noted("a$", "a\n"));
    for pattern in [r"a\r?$", r"a/\r?\n", r"a\$"] {
        assert!(!is_noted(pattern, "a\r\n"), "{pattern}");
    }
}
