//! `oxyacc run`, `analyze` and `transform`, beyond the textbook cases.

use crate::support::{Output, Scratch, checkout_file};

fn run(files: &[(&str, &str)], text: &str, flags: &[&str]) -> Output {
    let names: Vec<&str> = files.iter().map(|(name, _)| *name).collect();
    Scratch::with(files).oxyacc(&[&["run", "--text", text], &names[..], flags].concat())
}

/// The names of the tokens that `--tokens` lists.
fn names(output: Output) -> String {
    let names = output
        .stdout
        .lines()
        .filter_map(|line| line.split_whitespace().nth(2));
    names.collect::<Vec<_>>().join(" ")
}

/// A block of a page is a file if its first line is a comment with the name, and a session if it
/// is marked `console`. There, `$ oxyacc` is followed by all that it prints.
#[test]
fn the_docs_show_what_the_commands_print() {
    for page in [
        "docs/tutorial.md",
        "docs/workbench.md",
        "docs/notations.md",
        "docs/lookahead.md",
        "docs/automata.md",
        "docs/top-down.md",
        "docs/conflicts.md",
    ] {
        let (scratch, text, mut commands) = (Scratch::new(), checkout_file(page), 0);
        for block in text.split("```").skip(1).step_by(2) {
            let (language, body) = block.split_once('\n').unwrap();
            if let Some((name, _)) = body
                .strip_prefix("/* ")
                .and_then(|it| it.split_once(" */\n"))
            {
                scratch.write(name, body);
            }
            for session in body
                .split("$ oxyacc ")
                .skip(1)
                .filter(|_| language == "console")
            {
                let (line, shown) = session.split_once('\n').unwrap();
                let (words, quoted) = line
                    .split_once(" \"")
                    .map_or((line, None), |(a, b)| (a, b.strip_suffix('"')));
                let output = scratch.oxyacc(
                    &words
                        .split(' ')
                        .map(|it| it.trim_matches('\''))
                        .chain(quoted)
                        .collect::<Vec<_>>(),
                );
                let found = output.stderr + &output.stdout;
                let [found, shown] = [&*found, shown]
                    .map(|it| Vec::from_iter(it.trim_end().lines().map(str::trim_end)));
                assert_eq!(found, shown, "{page}: {line}");
                commands += 1;
            }
        }
        assert!(commands > 0, "{page}");
    }
}

#[test]
fn run_follows_start_conditions_anchors_and_trailing_context() {
    let lexer = r##"%token WORD HEAD CALL END '('
%x COMMENT
%%
"/*"            { yy_push_state(COMMENT); }
<COMMENT>"/*"   { yy_push_state(COMMENT); }
<COMMENT>"*/"   { yy_pop_state(); }
<COMMENT>.|\n   ;
<COMMENT><<EOF>> { BEGIN(INITIAL); return END; }
^"#"[a-z]+      { return HEAD; }
[a-z]+/" "*"("  { return CALL; }
[a-z]+          { return WORD; }
[()]            { return yytext; }
[ \n]           ;
"?"             { if yyleng > 1 { return WORD; } return END; }
"##;
    let files = [("l.l", lexer)];
    assert_eq!(
        names(run(&files, "a /* b /* c */ d */ f (\n#x /* open", &[]).ok()),
        "WORD CALL '(' HEAD END"
    );
    let output = run(&files, "a #b !", &[])
        .exits(1)
        .says("1:3: unexpected character '#'");
    assert_eq!(
        names(output.says("1:6: unexpected character '!'")),
        "WORD WORD"
    );
    let output = run(&files, "a ? b", &[])
        .exits(1)
        .says("cannot tell what this action does");
    assert_eq!(
        names(output.says("l.l:14:").says("matches \"?\" at 1:3")),
        "WORD"
    );
    run(&files, "a", &["--trace"]).exits(2);
}

#[test]
fn run_converts_numbers_and_says_what_else_it_assumes() {
    let lexer = r#"%token <u8> BYTE NAME
%%
[0-9]+  return BYTE(yytext.parse()?);
[a-z]+  return NAME(look_up(yytext)?);
"!"     return Err("no shouting");
" "     ;
"#;
    let files = [("l.l", lexer)];
    assert_eq!(names(run(&files, "255", &[]).ok().quiet()), "BYTE");
    let output = run(&files, "256 ! 1", &[])
        .exits(1)
        .says("number too large");
    assert_eq!(names(output.says("1:5: no shouting")), "BYTE");
    let output = run(&files, "a b", &[]).ok().says("l.l:4:");
    assert_eq!(output.stderr.matches("whether this `?` fails").count(), 1);
}

#[test]
fn run_reads_names_and_literals_without_a_lexer() {
    let files = [(
        "g.y",
        r#"%token NUM "number" LE "<=" ab %% s: NUM | s LE NUM | s '<' NUM | s ab | s 'a' 'b' 'b';"#,
    )];
    let output = run(
        &files,
        r#"NUM<=number '<' "number" LE NUM ab abb"#,
        &["--tokens", "--tree"],
    )
    .ok();
    let tokens = output.stdout.split("\n\n").next().unwrap().to_owned();
    let wanted = r#""number" "<=" "number" '<' "number" "<=" "number" ab 'a' 'b' 'b'"#;
    assert_eq!(
        names(Output {
            stdout: tokens,
            ..output
        }),
        wanted
    );
    run(&files, "NUMM", &[])
        .exits(1)
        .says("\"NUMM\" is not the name of a token; did you mean `NUM`?");
    run(&files, "NUM NUM", &[])
        .exits(1)
        .says("1:5: unexpected number, expected");
}

#[test]
fn run_takes_any_start_symbol_and_recovery() {
    let files = [(
        "g.y",
        "%start l p %% l: %empty | l p ';' | l error ';'; p: '(' 'x' ')';",
    )];
    for algorithm in ["-Dparse.algorithm=lr", "-Dparse.algorithm=ll1"] {
        let output = run(
            &files,
            "(x)",
            &[algorithm, "--start=p", "--trace", "--tree"],
        )
        .ok();
        assert!(
            output
                .stdout
                .ends_with("accept\n\np\n├─ '('\n├─ 'x'\n└─ ')'\n"),
            "{}",
            output.stdout
        );
        let output = run(&files, "(x x;(x);", &[algorithm, "--trace", "--tree"]).exits(1);
        assert!(
            output.stdout.contains("skip 'x'\n") && output.stdout.contains("├─ error\n"),
            "{}",
            output.stdout
        );
    }
    let output = run(
        &files,
        "(x",
        &["--start=p", "-Dparse.recovery=repair", "--trace"],
    )
    .exits(1)
    .says("insert ')'");
    assert!(
        output.stdout.contains("insert ')', shift"),
        "{}",
        output.stdout
    );
    run(&files, "", &["--start=q"])
        .exits(2)
        .says("the grammar has: l, p");
}

#[test]
fn run_does_not_recurse_on_the_depth_of_its_input() {
    let input = format!("{}x{}", "[ ".repeat(20_000), " ]".repeat(20_000));
    let scratch = Scratch::with(&[("g.y", "%% v: '[' v ']' | 'x';"), ("in", &input)]);
    let run = |flag| scratch.oxyacc(&["run", "g.y", "--input", "in", flag]);
    assert!(run("--tree").ok().stdout.contains("(depth 20001) 'x'"));
    assert!(run("--tree=dot").ok().stdout.contains("n60001 "));
    run("-Dparse.algorithm=recursive-descent")
        .exits(1)
        .says("nested too deeply");
}

#[test]
fn text_from_the_spec_stays_text() {
    let grammar = r#"%token A "|<b>\"&" %% s: A '\\' '*';"#;
    let scratch = Scratch::with(&[("g.y", grammar)]);
    let shown = |arguments: &[&str]| scratch.oxyacc(&[arguments, &["g.y"]].concat()).ok().stdout;
    assert!(shown(&["analyze", "--format=markdown"]).contains(r#"| "\|\<b>\\"\&" '\\\\' '\*' |"#));
    assert!(shown(&["analyze", "--format=json"]).contains(r#"["\"|<b>\\\"&\"", "'\\\\'", "'*'"]"#));
    assert!(
        shown(&["run", "--tree=dot", "--text", r"A \ *"]).contains(r#"label="\"|<b>\\\"&amp;\"""#)
    );
}

#[test]
fn analyze_gives_json() {
    let grammar =
        "%token U %% s: a 'x' | dead; a: %empty | b 'y'; b: a; dead: dead 'z'; lost: 'x';";
    let scratch = Scratch::with(&[("g.y", grammar), ("g.l", "%%\n[xy] { return yytext; }\n")]);
    let output = scratch
        .oxyacc(&["analyze", "g.y", "g.l", "--format", "json"])
        .ok();
    let json: serde_json::Value = serde_json::from_str(&output.stdout).unwrap();
    let wanted = [
        (
            "/sets/1",
            r#"{"first":["'y'"],"follow":["'x'","'y'"],"nonterminal":"a","nullable":true}"#,
        ),
        ("/ll1_table/a", r#"{"'x'":[2],"'y'":[2,3]}"#),
        ("/lr_table/0/'x'", r#"["r2"]"#),
        ("/useless/0", r#"{"reason":"unproductive","symbol":"dead"}"#),
        ("/useless/1", r#"{"reason":"unreachable","symbol":"lost"}"#),
        ("/left_recursion/0/cycle", r#"["a","b","a"]"#),
        ("/classes/2/member", "false"),
        ("/automata/2", r#"{"automaton":"minimal DFA","states":2}"#),
        ("/transitions/1", r#"{"[xy]":2}"#),
    ];
    for (path, value) in wanted {
        assert_eq!(
            json.pointer(path),
            Some(&serde_json::from_str(value).unwrap()),
            "{path}"
        );
    }
}

fn transform(grammar: &str, steps: &[&str]) -> Output {
    Scratch::with(&[("g.y", grammar)]).oxyacc(&[&["transform", "g.y"], steps].concat())
}

#[test]
fn transform_keeps_what_it_can_and_says_what_it_dropped() {
    let grammar = r#"%{ use std::mem; %}
%code top { const ONE: i64 = 1; }
%token <i64> NUM 300 "number"
%type <i64> sum term lost
%left '+'
%expect 0
%name-prefix = "x"
%%
sum: sum '+' term { $1 + $3 } | term;
term[t]: "number"[n] { $t = $n; } | '-' { println!(); } term %prec '+' { -$3 } | '=' { $<i64>0 };
lost: NUM;
%%
fn helper() {}
"#;
    let output = transform(grammar, &["--remove-useless", "--remove-left-recursion"]).ok();
    let output = output
        .says("dropped the actions of 2 rules")
        .says("precedence no longer applies to 1 rule");
    let output = output.says("the count of conflicts was dropped");
    let wanted = r#"%{ use std::mem; %} %code top { const ONE: i64 = 1; } %token <i64> NUM 300 "number"
        %type <i64> sum term %left '+' %name-prefix = "x" %% sum : term sum_1 { todo!() } ; sum_1 : '+' term sum_1 | %empty ;
        term[t] : "number"[n] { $t = $n; } | '-' { println!(); } term %prec '+' { -$3 } | '=' { todo!() } ;
        %% fn helper() {}"#;
    assert!(
        output
            .stdout
            .split_whitespace()
            .eq(wanted.split_whitespace()),
        "{}",
        output.stdout
    );
    Scratch::with(&[("g.y", &output.stdout)])
        .oxyacc(&["g.y"])
        .ok();
    let output = transform(grammar, &["--remove-useless"]).ok().quiet();
    assert!(output.stdout.contains("%expect 0") && output.stdout.contains("{ $<i64>0 }"));
}

#[test]
fn transform_spells_out_operators_and_attributes() {
    let grammar = "%token x %inherit {n: u8} t %inline sign %% s: x* (',' sign t %with {n: 1})? s_1; t: x; sign: '+' | '-'; s_1: 'a' | 'a' x;";
    let output = transform(grammar, &["--left-factor"])
        .ok()
        .says("`%inherit` was dropped");
    run(&[("g.y", &output.stdout)], "x x , - x a x", &[]).ok();
    assert!(
        !output.stdout.contains(['*', '?', '(', '@', '{']),
        "{}",
        output.stdout
    );
}

#[test]
fn transform_applies_steps_in_the_order_given() {
    let grammar = "%% s: t; t: 'x';";
    let chain = |steps: &[&str]| transform(grammar, steps).ok().stdout.contains("\nt\n");
    assert!(chain(&["--remove-useless", "--remove-chains"]));
    assert!(!chain(&[
        "--remove-useless",
        "--remove-chains",
        "--remove-useless"
    ]));
    transform(grammar, &[]).exits(2);
    transform(
        "%% s: n s 'a' | 'b'; n: %empty | 'n';",
        &["--remove-left-recursion"],
    )
    .ok()
    .says("needed `--remove-empty` first");
}

#[test]
fn transform_refuses_to_explode() {
    let names: Vec<String> = (0..40).map(|number| format!("n{number}")).collect();
    let optional: String = names
        .iter()
        .map(|name| format!("{name}: %empty | 'x';"))
        .collect();
    let output = transform(
        &format!("%% s: {}; {optional}", names.join(" ")),
        &["--remove-empty"],
    );
    assert_eq!(
        output
            .exits(1)
            .says("more than 2000000 symbols")
            .says("the rules of `s`")
            .stdout,
        ""
    );
}

#[test]
fn the_workbench_writes_the_reports_of_check() {
    let scratch = Scratch::with(&[("g.y", "%%\ns: s s | 'a';\n")]);
    scratch
        .oxyacc(&[
            "check",
            "g.y",
            "--report-file",
            "want",
            "--html",
            "want.html",
        ])
        .ok();
    for command in [
        &["run", "--text", "a"][..],
        &["analyze"],
        &["transform", "--left-factor"],
    ] {
        let html = format!("{}.html", command[0]);
        scratch.write("g.output", "");
        scratch
            .oxyacc(&[command, &["g.y", "-v", "--html", &html]].concat())
            .ok();
        assert_eq!(scratch.read("g.output"), scratch.read("want"));
        assert_eq!(scratch.read(&html), scratch.read("want.html"));
        scratch
            .oxyacc(&[command, &["g.y", "--report-file", "g.y"]].concat())
            .exits(2);
    }
}
