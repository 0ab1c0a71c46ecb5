//! `%describe`: each back end and `oxyacc run` give the same message.

use crate::support::{Crate, Scratch};

const GRAMMAR: &str = r#"%token NAME "name" NUM "number"
%keyword "let" "fn" "return" "pub"
%describe expr "an expression" atom "an atom" statement "a statement"
%describe function "a \"function\"" path "a path" arguments "arguments" type "a type"
%%
file: statement* ;
statement: "let" NAME '=' expr ';' | "return" expr? ';' | '{' statement* '}' | '!' function | expr ';'
         | '@' path ';' | '<' either '>' ;
function: attribute* visibility "fn" NAME ;
attribute: '#' ;
visibility: %empty | "pub" ;
path: NAME ;
either: type | NUM ;
type: '&' | '*' ;
expr: sign atom | expr '+' sign atom ;
sign: %empty | '-' ;
atom: NUM | NAME call | '(' expr ')' ;
call: %empty | '[' arguments ']' ;
arguments: separated_list(',', expr) ;
"#;

const LEXER: &str = "%%\n[a-z]+ return NAME;\n[0-9]+ return NUM;\n\" \" ;\n. return yytext;\n";

/// An input, and what its message says is expected.
const CASES: [(&str, &str); 15] = [
    (")", "a statement or end of input"),
    ("1; { 2; )", "a statement or '}'"),
    ("let a = ;", "an expression"),
    ("return )", "an expression or ';'"),
    ("(;", "an expression"),
    ("-;", "an atom"),
    ("1 + ;", "an atom or '-'"),
    ("1 )", "'+' or ';'"),
    // A name is all that a path is, but here none is due.
    ("let 1", "name"),
    ("@ 1", "a path"),
    ("! 1", "a \"function\""),
    ("! pub 1", "'fn'"),
    ("<;", "a type or number"),
    ("f[;", "arguments or ']'"),
    ("f[1, ;", "an expression"),
];

const BACK_ENDS: [&str; 6] = [
    "-Dparse.code=direct",
    "-Dparse.code=tables",
    "-Dlr.type=canonical-lr",
    "-Dparse.lac=full",
    "-Dparse.algorithm=recursive-descent",
    "-Dparse.algorithm=ll1",
];

#[test]
fn generated_parsers_name_what_is_due() {
    let (mut krate, mut calls) = (Crate::new(), String::new());
    for (index, flag) in BACK_ENDS.iter().enumerate() {
        let (module, specs) = (format!("m{index}"), [("d.y", GRAMMAR), ("d.l", LEXER)]);
        krate
            .generate(&module, &specs, &[flag, "--no-actions"])
            .ok();
        for (text, expected) in CASES {
            calls += &format!("check({module}::parse({text:?}), {expected:?}, {flag:?});\n");
        }
        calls += &format!("lists_tokens({module}::parse(\"(;\"));\n");
    }
    let checks = r#"
        fn check(result: Result<(), oxyacc_runtime::Errors>, expected: &str, flag: &str) {
            let errors = result.unwrap_err();
            assert_eq!(errors[0].message().split_once(", expected ").unwrap().1, expected, "{flag}");
        }
        fn lists_tokens(result: Result<(), oxyacc_runtime::Errors>) {
            assert!(result.unwrap_err()[0].expected().eq(["\"name\"", "\"number\"", "'('", "'-'"]));
        }"#;
    let program = krate.compile(&format!("{checks}\nfn main() {{\n{calls}}}"));
    program.run(&[], b"").ok();
}

#[test]
fn run_names_what_is_due() {
    let scratch = Scratch::new();
    scratch.write("d.y", GRAMMAR);
    scratch.write("d.l", LEXER);
    for flag in [BACK_ENDS[1], BACK_ENDS[5]] {
        for (text, expected) in CASES {
            let said = scratch.oxyacc(&["run", "d.y", "d.l", flag, "--text", text]);
            said.says(&format!(", expected {expected}\n"));
        }
    }
}

#[test]
fn only_a_nonterminal_is_described_and_only_once() {
    let scratch = Scratch::new();
    for (line, message) in [
        ("%describe A \"an a\"", "`A` is a token"),
        (
            "%describe t \"a t\"",
            "`t` is not a declared token and has no rules",
        ),
        (
            "%describe s \"one\" s \"two\"",
            "`s` already has a description",
        ),
        ("%describe s \"\"", "the description is empty"),
        ("%describe s", "expected a description in double quotes"),
    ] {
        scratch.write("d.y", format!("%token A\n{line}\n%%\ns: A ;\n"));
        assert_eq!(
            scratch.oxyacc(&["check", "d.y"]).says(message).status,
            Some(1)
        );
    }
}
