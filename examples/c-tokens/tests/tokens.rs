//! The program's tokens, beside those that flex finds with the same patterns.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const PROGRAM: &str = env!("CARGO_BIN_EXE_c-tokens");
const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");

/// What turns the spec into a C program with the same output.
const C_HEAD: &str = r#"%option noyywrap
%{
static long at;
#define YY_USER_ACTION at += yyleng;
#define SHOW(kind) { printf(#kind " %ld..%ld ", at - yyleng, at); ECHO; putchar('\n'); }
%}
"#;
const C_MAIN: &str = r#"%%
int main(int count, char **paths) {
    while (*++paths) { at = 0; yyin = fopen(*paths, "r"); yylex(); fclose(yyin); yylex_destroy(); }
}
"#;

fn output(command: &mut Command) -> String {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    output.stdout.into_iter().map(char::from).collect()
}

#[test]
fn a_small_file_is_listed() {
    let path = Path::new(SCRATCH).join("small.c");
    fs::write(&path, "#include <a.h>\nint i>>=1e+3/* */L'\\''").unwrap();
    let expected = "DIRECTIVE 0..8 #include\nHEADER 9..14 <a.h>\nKEYWORD 15..18 int\n\
        IDENTIFIER 19..20 i\nPUNCTUATOR 20..23 >>=\nNUMBER 23..27 1e+3\nCHARACTER 32..37 L'\\''\n";
    assert_eq!(output(Command::new(PROGRAM).arg(path)), expected);
}

#[test]
#[ignore = "needs flex, a C compiler and its headers"]
fn the_system_headers_agree_with_flex() {
    let in_c = |line: &str| match line.split_once(" return ") {
        _ if line.starts_with("%token") => String::new(),
        Some((before, after)) => format!("{before} SHOW({}\n", after.replacen(';', ");", 1)),
        None => line.replace("yyless(0)", "at -= yyleng; yyless(0)") + "\n",
    };
    let spec: String = include_str!("../src/tokens.l").lines().map(in_c).collect();
    let [lexer, source, program] =
        ["flex.l", "flex.c", "flex.exe"].map(|it| Path::new(SCRATCH).join(it));
    fs::write(&lexer, format!("{C_HEAD}{spec}{C_MAIN}")).unwrap();
    output(Command::new("flex").arg("-o").args([&source, &lexer]));
    output(Command::new("cc").arg("-o").args([&program, &source]));

    let folders = ["/usr/include", "/usr/include/linux"].map(fs::read_dir);
    let entries = folders.into_iter().flatten().flatten();
    let mut headers: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    headers.retain(|path| path.extension().is_some_and(|it| it == "h") && path.is_file());
    assert!(headers.len() > 20, "the C library's headers are missing");
    for headers in headers.chunks(100) {
        let (ours, theirs) = (
            output(Command::new(PROGRAM).args(headers)),
            output(Command::new(&program).args(headers)),
        );
        let difference = ours.lines().zip(theirs.lines()).find(|(a, b)| a != b);
        assert_eq!(
            (difference, ours.len()),
            (None, theirs.len()),
            "among {headers:?}"
        );
    }
}
