use std::io::Write;
use std::process::{Command, Stdio};

#[test]
fn valid_units_parse() {
    for unit in include_str!("cases/valid.c").split("\n\n") {
        if let Err(errors) = c::parse(unit) {
            panic!("{}", errors[0].render("valid.c", unit));
        }
    }
}

/// `@` marks the place of the error.
#[test]
fn invalid_units_fail_at_their_fault() {
    for unit in [
        "@T x;",
        "typedef int T; void f(void) { T @= 1; }",
        "typedef int T; void f(int T) { T @x; }",
        "void f(void) { typedef int T; } @T x;",
        "typedef int T; void f(void) { for (int T;;) { T @x; } }",
        "void f(void) { if (1) ; ; @else ; }",
        "void f(void) { 1 + 2 @= 3; }",
        "int a = (@static int) 1;",
        "int a @` 1;",
    ] {
        let errors = c::parse(&unit.replace('@', "")).map(drop).unwrap_err();
        assert_eq!(Some(errors[0].span().start), unit.find('@'), "{unit}");
    }
}

#[test]
fn the_tree_has_the_standards_shape() {
    for (unit, part) in [
        (
            "int x = a - b - c * d;",
            r#"Binary(Subtract, [Binary(Subtract, [Name("a"), Name("b")]), Binary(Multiply, [Name("c"), Name("d")])])"#,
        ),
        (
            "void f() { if (a) if (b) break; else continue; }",
            r#"Prefixed(If(Name("a")), Prefixed(IfElse(Name("b"), Break), Continue))"#,
        ),
        ("int *a[];", "[Array([], Unknown), Pointer([])]"),
        (
            "int (*const a)[];",
            "[Pointer([Const]), Array([], Unknown)]",
        ),
        ("int x = (a) * b;", "Binary(Multiply"),
        ("typedef int a; int x = (a) * b;", "Cast("),
    ] {
        let tree = format!("{:?}", c::parse(unit).unwrap());
        assert!(tree.contains(part), "{unit}\n{tree}");
    }
}

/// The standard output of a program that must succeed.
fn pipe(program: &str, arguments: &[&str], input: &str) -> String {
    let mut command = Command::new(program);
    command
        .args(arguments)
        .current_dir(env!("CARGO_TARGET_TMPDIR"));
    let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let mut child = child.unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input.as_bytes()));
        child.wait_with_output().unwrap()
    });
    assert!(output.status.success(), "{program} failed");
    String::from_utf8_lossy(&output.stdout).into_owned()
}

fn definitions(source: &str, flags: &[&str]) -> String {
    let preprocessed = pipe("gcc", &[flags, &["-E", "-"]].concat(), source);
    pipe(env!("CARGO_BIN_EXE_c"), &[], &preprocessed)
}

#[test]
#[ignore = "needs gcc"]
fn all_standard_headers_parse() {
    let headers = "assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp \
        signal stdalign stdarg stdatomic stdbool stddef stdint stdio stdlib stdnoreturn string \
        tgmath threads time uchar wchar wctype";
    let include = |name| format!("#include <{name}.h>\n");
    let source = headers.split(' ').map(include).collect::<String>()
        + "int main(void) { atomic_int n; assert(isalpha(pow(2, atomic_load(&n)))); }";
    for flags in [
        &["-std=c11"][..],
        &["-O2", "-D_GNU_SOURCE", "-D_FORTIFY_SOURCE=2"],
    ] {
        let found = definitions(&source, flags);
        for line in [
            "typedef size_t\n",
            "declare fopen: function, pointer\n",
            "define main: ",
        ] {
            assert!(found.contains(line), "{line}");
        }
    }
}

#[test]
#[ignore = "needs gcc, flex and Bison"]
fn programs_of_flex_and_bison_parse() {
    let scanner = pipe("flex", &["-t", "--reentrant"], "%%\na+/b REJECT;\n");
    assert!(definitions(&scanner, &["-O2"]).contains("define yylex: function\n"));
    for skeleton in ["yacc.c", "glr.c"] {
        let flags = ["-t", "-S", skeleton, "-o", "parser.c", "/dev/stdin"];
        pipe("bison", &flags, "%%\ns: 'a' s | 'b';\n");
        let parser = definitions("#include \"parser.c\"", &["-O2"]);
        assert!(parser.contains("define yyparse: function\n"));
    }
}
