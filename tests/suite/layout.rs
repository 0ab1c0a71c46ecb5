//! `%indent` beside other features and against a naive reference, and the warning about `BEGIN`.
//!
//! The rules themselves are cases in `tests/cases/actions/layout.txt` and `switches.txt`.

use crate::support::{Crate, Scratch};

const GRAMMAR: &str = "%indent NEWLINE INDENT DEDENT '(' ')'
%token WORD
%trivia COMMENT
%%
file: line* ;
line: item+ NEWLINE block? ;
block: INDENT line+ DEDENT ;
item: WORD | '(' item* ')' ;
";

const LEXER: &str = "%%
[a-z]+ return WORD;
[()] return yytext;
\"#\".* return COMMENT;
\\n return NEWLINE;
[ \\t\\f]+ ;
";

const BACK_ENDS: [&str; 4] = [
    "-Dparse.code=direct",
    "-Dparse.code=tables",
    "-Dparse.algorithm=recursive-descent",
    "-Dparse.algorithm=ll1",
];

const TEXT: &str = "a # one\n# two\n  b (c\n # three\nd)\n\n     # four\n    e\nf\n\tg";

/// Lays out random lines by the book, up to the first error, and compares that with both lexers.
const REFERENCE: &str = r##"
fn by_the_book(text: &str) -> Vec<String> {
    let (mut levels, mut tokens, mut depth) = (vec![(0, 0)], Vec::new(), 0usize);
    for line in text.split('\n') {
        let code = line.split('#').next().unwrap();
        let margin = &code[..code.len() - code.trim_start().len()];
        let margin = margin.rsplit('\x0c').next().unwrap();
        let wide = margin.chars().fold(0, |at, c| if c == '\t' { at / 8 * 8 + 8 } else { at + 1 });
        if depth == 0 && code.trim().is_empty() {
            continue;
        } else if depth == 0 {
            let top = *levels.last().unwrap();
            if wide > top.0 && margin.len() > top.1 {
                levels.push((wide, margin.len()));
                tokens.push("INDENT");
            } else if let Some(at) = levels.iter().position(|&it| it == (wide, margin.len())) {
                tokens.extend(levels.drain(at + 1..).map(|_| "DEDENT"));
            } else {
                return vec![format!("error after {}", tokens.iter().filter(|&&it| it == "NEWLINE").count())];
            }
        }
        for word in code.split_whitespace() {
            depth = (depth + usize::from(word == "(")).saturating_sub(usize::from(word == ")"));
            tokens.push("item");
        }
        tokens.extend((depth == 0).then_some("NEWLINE"));
    }
    tokens.extend((depth > 0).then_some("NEWLINE"));
    tokens.extend(levels[1..].iter().map(|_| "DEDENT"));
    tokens.into_iter().map(String::from).collect()
}

fn shown(lexer: impl Iterator<Item = Result<(m0::Token, oxyacc_runtime::Span), oxyacc_runtime::Error>>) -> Vec<String> {
    let mut tokens: Vec<String> = Vec::new();
    for item in lexer {
        match item.map(|it| it.0) {
            Ok(m0::Token::COMMENT) => {}
            Ok(it @ (m0::Token::NEWLINE | m0::Token::INDENT | m0::Token::DEDENT)) => tokens.push(format!("{it:?}")),
            Ok(_) => tokens.push("item".into()),
            Err(_) => return vec![format!("error after {}", tokens.iter().filter(|&it| it == "NEWLINE").count())],
        }
    }
    tokens
}

struct Trickle<'a>(&'a [u8], usize);

impl std::io::Read for Trickle<'_> {
    fn read(&mut self, room: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut room[..self.1])
    }
}

fn main() {
    let margins = ["", "", "", " ", "  ", "  ", "\t", "\t ", "        ", " \x0c", "                  "];
    let rests = ["a", "a", "bc d", "a # x", "# x", "", "a (", ") a", ")", "( a )"];
    let (mut seed, mut errors) = (1u64, 0);
    let mut below = |count: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % count
    };
    for _ in 0..3000 {
        let lines = (0..below(9)).map(|_| [margins[below(margins.len())], rests[below(rests.len())]].concat());
        let text = lines.collect::<Vec<_>>().join("\n");
        let right = by_the_book(&text);
        errors += right.iter().filter(|it| it.starts_with("error")).count();
        assert_eq!(shown(m0::Lexer::new(&text)), right, "{text:?}");
        assert_eq!(shown(m0::ReadLexer::new(Trickle(text.as_bytes(), 1 + below(5)))), right, "{text:?}");
    }
    assert!((300..2000).contains(&errors), "{errors}");
}
"##;

#[test]
fn the_layout_of_random_lines_is_that_of_a_naive_reference() {
    let mut krate = Crate::new();
    (krate.generate("m0", &[("l.y", GRAMMAR), ("l.l", LEXER)], &["--no-actions"])).ok();
    krate.compile(REFERENCE).run(&[], b"").ok();
}

#[test]
fn a_tree_holds_all_the_text_and_the_added_tokens() {
    let (mut krate, mut calls) = (Crate::new(), String::new());
    for (index, flag) in BACK_ENDS.iter().enumerate() {
        let (module, specs) = (format!("m{index}"), [("l.y", GRAMMAR), ("l.l", LEXER)]);
        (krate.generate(&module, &specs, &[flag, "-Dapi.tree=typed"])).ok();
        calls += &format!("check!({module});\n");
    }
    let check = r#"macro_rules! check { ($module:ident) => {
        for (text, error_count) in [(TEXT, 0), ("a\n    b\n c\n", 1)] {
            let (tree, errors) = $module::parse_recovering(text);
            let nodes = tree.root().syntax().walk().map(|it| it.1);
            let tokens: Vec<_> = nodes.filter(|it| it.is_token()).collect();
            assert_eq!(tokens.iter().map(|it| it.text()).collect::<String>(), text);
            assert!(errors.len() == error_count && tokens.iter().all(|it| !it.is_missing()));
            let added = tokens.iter().filter(|it| it.text().is_empty()).count();
            assert_eq!(added, [7, 2][error_count]);
        }
    } }"#;
    let main = format!("const TEXT: &str = {TEXT:?};\n{check}\nfn main() {{\n{calls}}}");
    krate.compile(&main).run(&[], b"").ok();
}

#[test]
fn a_recognizer_keeps_the_layout_and_the_grammars_start_conditions() {
    let grammar = "%indent NEWLINE INDENT DEDENT\n%token ELSE NAME RAW\n%%\nfile: line* ;
        line: NAME NEWLINE | ':' NEWLINE INDENT line+ DEDENT (ELSE NEWLINE)?
            | '<' { yy_push_state(IN); } RAW { yy_pop_state(); let _ = 1; } NEWLINE ;";
    let lexer = "%x IN\n%%\nelse if yyexpects(ELSE) { return ELSE; } else { return NAME; }
[:<] return yytext;\n\\n return NEWLINE;\n\" \" ;\n<IN>.+ return RAW;\n";
    let (text, specs) = (
        ":\n else\n <: else\nelse\nelse",
        [("r.y", grammar), ("r.l", lexer)],
    );
    let (mut krate, mut calls) = (Crate::new(), String::new());
    for (index, flag) in BACK_ENDS.iter().enumerate() {
        let module = format!("m{index}");
        krate
            .generate(&module, &specs, &[flag, "--no-actions"])
            .ok();
        calls += &format!("{module}::parse({text:?}).unwrap();\n");
        calls += &format!("assert!({module}::parse(\":\\nelse\").is_err());\n");
    }
    let said = (krate.scratch).oxyacc(&["run", "m0/r.y", "m0/r.l", "--no-actions", "--text", text]);
    assert_eq!(said.ok().stdout.matches("ELSE \"else\"").count(), 1);
    let program = krate.compile(&format!("fn main() {{\n{calls}}}"));
    program.run(&[], b"").ok();
}

#[test]
fn a_start_condition_warns_just_where_a_token_can_be_held() {
    // `@` is the action. The flags say whether it warns under LR, and under LL(1).
    let cases = [
        ("s: 'a' @ 'b' ;", false, false),
        ("s: @ 'a' ;", false, false),
        ("s: @ 'a' | 'b' ;", true, true),
        ("s: 'a' @ 'b' | 'b' ;", false, false),
        ("s: 'a' 'b'? @ 'c' ;", true, true),
        ("s: 'a'+ @ 'c' ;", true, true),
        ("s: t @ 'c' ; t: 'a' | 'b' ;", false, false),
        ("s: 'b'? t @ 'c' ; t: 'a' ;", false, false),
        ("s: 'b'? t 'c' ; t: u @ 'a' ; u: %empty ;", true, true),
        ("s: 'b'? u 'c' u @ 'a' ; u: %empty ;", false, false),
        ("s: t 'c' ; t: 'a' @ | t 'b' ;", false, false),
        ("s: 'a' t 'c' ; t: @ | t 'b' ;", false, false),
        ("s: 'a' INDENT @ 'b' ;", true, true),
        ("s: 'a' NEWLINE @ 'b' ;", false, false),
        ("s: 'a' t 'c' ; %inline t: 'b' @ ;", false, false),
        // This is not LL(1).
        ("s: 'a' @ | 'a' 'b' ;", true, false),
    ];
    let scratch = Scratch::new();
    scratch.write(
        "w.l",
        "%x X\n%%\n<*>[abc] return yytext;\n\\n return NEWLINE;\n",
    );
    for (rules, under_lr, under_ll) in cases {
        let text = rules.replace('@', "{ BEGIN(X); }");
        scratch.write(
            "w.y",
            format!("%indent NEWLINE INDENT DEDENT\n%%\n{text}\n"),
        );
        for (flag, warns) in [(BACK_ENDS[1], under_lr), (BACK_ENDS[3], under_ll)] {
            let said = scratch.oxyacc(&["check", "w.y", "w.l", flag]).stderr;
            assert_eq!(
                said.contains("may already have read"),
                warns,
                "{rules} {flag}: {said}"
            );
        }
    }
}

#[test]
fn any_start_condition_warns_if_a_glr_parser_can_split() {
    let scratch = Scratch::new();
    scratch.write("w.l", "%x X\n%%\n<*>[abc] return yytext;\n");
    for (rules, warns) in [
        ("s: x 'a' { BEGIN(X); } 'b' | 'c' ; x: 'a' ;", false),
        (
            "s: x 'a' { BEGIN(X); } 'b' | y 'a' 'c' ; x: 'a' ; y: 'a' ;",
            true,
        ),
    ] {
        scratch.write("w.y", format!("%glr-parser\n%%\n{rules}\n"));
        let said = scratch.oxyacc(&["check", "w.y", "w.l"]).stderr;
        assert_eq!(said.contains("may already have read"), warns, "{said}");
    }
}

#[test]
fn a_rule_for_blanks_that_takes_line_ends_warns() {
    let scratch = Scratch::new();
    for (declarations, blanks, warns) in [
        ("%indent END INDENT DEDENT", "[ \\t\\n]+ ;", true),
        ("%contextual END", "[[:space:]]+", true),
        ("%contextual END", "[ \\n] ;", false),
        ("%contextual END", "\\n\" \"+ ;", false),
        ("%indent END INDENT DEDENT", "\" \"*\\n return END;", false),
        ("%token END", "[ \\t\\n]+ ;", false),
    ] {
        scratch.write("w.y", format!("{declarations}\n%%\ns: END ;\n"));
        scratch.write("w.l", format!("%%\n\\r?\\n return END;\n{blanks}\n"));
        let said = scratch.oxyacc(&["check", "w.y", "w.l"]).ok().stderr;
        assert_eq!(said.contains("skips a line end"), warns, "{blanks}: {said}");
    }
}

/// The lines `x` and `y` start alike, so that a GLR parser is split over their blocks.
const LOGGING_GRAMMAR: &str = r#"%indent NEWLINE INDENT DEDENT
%code { use crate::log; }
%%
file: line* ;
line: word NEWLINE | ':' NEWLINE INDENT line+ DEDENT { log("block") } | error NEWLINE SPLIT ;
word: 'a' { log("a") } | 'b' { log("b") } ;
"#;

const LOGGING_CHECK: &str = r#"
thread_local!(static LOG: std::cell::RefCell<String> = Default::default());
fn log(text: &str) {
    LOG.with_borrow_mut(|it| *it += &format!("{text} "));
}
macro_rules! check { ($module:ident, $is_glr:expr) => {
    let parser = || $module::Parser::new().on_error(|it| log(&format!("<{}>", it.position().unwrap().line)));
    let split = ("x\n    a\n b\na\n", "a <3> x a ");
    let plain = [(":\n    a\n b\na\n", "a block <3> b a "), (":\n\ta\n        b\na", "a <3> b block a ")];
    for (text, right) in plain.into_iter().chain($is_glr.then_some(split)) {
        parser().parse_recovering(text);
        assert_eq!(LOG.take(), right, "{} {text:?}", stringify!($module));
    }
    parser().max_errors(1).parse_recovering(plain[0].0);
    assert_eq!(LOG.take(), "a block <3> ");
    // A repair of the first line reads past the others.
    let (_, errors) = parser().parse_recovering("a a\nb\nb\nb b\n:\n    a\n b\n");
    assert_eq!(Vec::from_iter(errors.iter().map(|it| it.position().unwrap().line)), [1, 4, 7]);
    LOG.take();
} }
"#;

#[test]
fn errors_of_indentation_come_in_order_with_the_actions_and_other_errors() {
    let lexer = "%%\n[abx:] return yytext;\n\\n return NEWLINE;\n[ \\t]+ ;\n";
    let split = r#"| x INDENT line DEDENT 'b' NEWLINE { log("x") } | y INDENT line DEDENT ':' NEWLINE ;
        x: 'x' NEWLINE ; y: 'x' NEWLINE"#;
    let others = [
        "-Dparse.recovery=repair",
        "-Dapi.tree=typed",
        "-Dparse.algorithm=glr",
    ];
    let (mut krate, mut calls) = (Crate::new(), String::new());
    for (index, flag) in BACK_ENDS.iter().chain(&others).enumerate() {
        let (module, is_glr) = (format!("m{index}"), flag.ends_with("glr"));
        let grammar = LOGGING_GRAMMAR.replace("SPLIT", if is_glr { split } else { "" });
        (krate.generate(&module, &[("l.y", &grammar), ("l.l", lexer)], &[flag])).ok();
        calls += &format!("check!({module}, {is_glr});\n");
    }
    let main = format!("{LOGGING_CHECK}\nfn main() {{\n{calls}}}");
    krate.compile(&main).run(&[], b"").ok();
}
