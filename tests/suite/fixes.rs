//! The fixes of conflicts, applied as an editor would: by the lines and columns of `--format json`.

use crate::support::{Crate, ROOT, Scratch, checkout_file};
use serde_json::Value;
use std::fs;

fn check(scratch: &Scratch, arguments: &[&str]) -> Vec<Value> {
    let said = scratch.oxyacc(&[&["check", "--format", "json"], arguments].concat());
    serde_json::from_str(&said.stderr).unwrap()
}

fn fixes(diagnostics: &[Value]) -> Vec<&Value> {
    let lists = diagnostics.iter().map(|it| it["fixes"].as_array().unwrap());
    lists.flatten().collect()
}

fn apply(scratch: &Scratch, fixes: &[&Value]) {
    let mut edits = Vec::from_iter(fixes.iter().flat_map(|it| it["edits"].as_array().unwrap()));
    let keys = ["line", "column", "end_line", "end_column"];
    let range = |edit: &Value| keys.map(|key| edit[key].as_u64().unwrap() as usize - 1);
    edits.sort_by_key(|it| range(it));
    for edit in edits.into_iter().rev() {
        let name = edit["file"].as_str().unwrap();
        let (mut text, [line, column, end_line, end_column]) = (scratch.read(name), range(edit));
        let offset = |line, column| {
            let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
            start
                + text[start..]
                    .chars()
                    .take(column)
                    .map(char::len_utf8)
                    .sum::<usize>()
        };
        let range = offset(line, column)..offset(end_line, end_column);
        text.replace_range(range, edit["text"].as_str().unwrap());
        scratch.write(name, text);
    }
}

/// The tree that `oxyacc run` draws, in brackets.
fn tree(scratch: &Scratch, text: &str) -> String {
    let drawn = scratch.oxyacc(&["run", "g.y", "--text", text]).ok().stdout;
    let nodes = drawn.lines().map(|line| {
        let name = line.trim_start_matches([' ', '│', '├', '└', '─']);
        ((line.chars().count() - name.chars().count()) / 3, name)
    });
    let (nodes, mut words) = (Vec::from_iter(nodes), Vec::new());
    for (index, &(depth, name)) in nodes.iter().enumerate() {
        words.push(match nodes.get(index + 1).map_or(0, |next| next.0) {
            next if next > depth => format!("({name}"),
            next => format!("{name}{}", ")".repeat(depth - next)),
        });
    }
    words.join(" ")
}

/// A case can tell the trees that its inputs have once all its fixes are applied.
#[test]
fn the_fixes_of_each_case_apply_together() {
    let mut applied = 0;
    for entry in fs::read_dir(format!("{ROOT}/tests/cases/conflicts")).unwrap() {
        let text = fs::read_to_string(entry.unwrap().path()).unwrap();
        let demands = |kind: &'static str| text.lines().filter_map(move |it| it.strip_prefix(kind));
        let scratch = Scratch::with(&[("g.y", &text)]);
        let arguments = Vec::from_iter(["g.y"].into_iter().chain(demands("// flags: ")));
        let before = check(&scratch, &arguments);
        apply(&scratch, &fixes(&before));
        let after = check(&scratch, &arguments);
        for fixed in before.iter().filter(|it| it["fixes"][0].is_object()) {
            assert!(
                after.iter().all(|it| it["message"] != fixed["message"]),
                "{text}"
            );
            let is_new_error = |it: &Value| {
                it["severity"] == "error" && !it["message"].to_string().contains("expected")
            };
            assert!(!after.iter().any(is_new_error), "{text}");
            applied += 1;
        }
        for (input, expected) in demands("// fixed: ").filter_map(|it| it.split_once(" = ")) {
            assert_eq!(tree(&scratch, input), expected, "{text}");
        }
    }
    assert!(applied > 15, "{applied}");
}

#[test]
fn fixes_reach_into_included_files_and_know_the_tokens_of_the_lexer() {
    let scratch = Scratch::with(&[
        (
            "g.y",
            "%left '+'\r\n%include \"parts/e.y\"\r\n%start s\r\n%%\r\n/* é */ s: 'é'? ID e | ID ':';",
        ),
        (
            "parts/e.y",
            "%left '*'\n%%\ne: e op e | ID;\nop: '+' | '*' | '^';\n",
        ),
        (
            "g.l",
            "%token ID\n%%\n[a-z] return ID;\n[+*^:é] return yytext;\n",
        ),
    ]);
    let before = check(&scratch, &["g.y", "g.l"]);
    let mut rewrites = fixes(&before);
    rewrites.retain(|it| !it["title"].to_string().contains("%glr-parser"));
    assert_eq!(rewrites.len(), 2, "{before:?}");
    apply(&scratch, &rewrites);
    scratch.oxyacc(&["check", "g.y", "g.l"]).ok().quiet();
    let included = "%left '*'\n%right '^'\n%%\ne: e op e | ID;\n%inline op: '+' | '*' | '^';\n";
    assert_eq!(scratch.read("parts/e.y"), included);
}

#[test]
fn values_are_the_same_after_a_fix() {
    let mut program = Crate::new();
    for (module, case) in [
        ("moved", "moved-action-with-values"),
        ("list", "list-whose-value-is-used"),
    ] {
        let text = checkout_file(&format!("tests/cases/conflicts/{case}.y"));
        let scratch = Scratch::with(&[("g.y", &text)]);
        apply(&scratch, &fixes(&check(&scratch, &["g.y"])));
        let lexer = "%%\n[0-9] return N(yytext.parse().unwrap());\n[()ab] return yytext;\n";
        program
            .generate(
                module,
                &[("g.y", scratch.read("g.y").as_str()), ("g.l", lexer)],
                &[],
            )
            .ok()
            .quiet();
    }
    let main = r#"fn main() {
        print!("{:?}", (moved::parse("23(").ok(), list::parse("a").ok(), list::parse("77a").ok()));
    }"#;
    let printed = program.compile(main).run(&[], b"").ok().stdout;
    assert_eq!(printed, "(Some(1231), Some(0), Some(2))");
}
