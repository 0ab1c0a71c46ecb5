//! The attribute language: the cases of `tests/cases/attribute-language.txt`, graphs and limits.

use crate::support::{Scratch, checkout_file, squeezed};

const CASES: &str = "tests/cases/attribute-language.txt";

/// A folder with the file of the first case, which is the course's decimal numbers.
fn decimal() -> Scratch {
    let cases = checkout_file(CASES);
    let text = &cases[cases.find("ALPHABET").unwrap()..cases.find("\n$ run").unwrap()];
    Scratch::with(&[("case.ag", text)])
}

#[test]
fn each_case_gives_what_it_says() {
    for case in checkout_file(CASES).split("\n=== ").skip(1) {
        let (name, rest) = case.split_once('\n').unwrap();
        let mut parts = rest.split("\n$ ");
        let specs = ["case.ag", "case.l"]
            .into_iter()
            .zip(parts.next().unwrap().split("\n--- lexer\n"));
        let specs = Vec::from_iter(specs);
        let scratch = Scratch::with(&specs);
        for part in parts {
            let (line, expected) = part.split_once('\n').unwrap_or((part, ""));
            let (command, text) = line.split_once(' ').unwrap_or((line, ""));
            let mut arguments = vec![command];
            arguments.extend(specs.iter().map(|it| it.0));
            arguments.extend(match command {
                "run" => vec!["--text", text],
                "analyze" => vec!["--only", "classes"],
                _ => Vec::new(),
            });
            let output = scratch.oxyacc(&arguments);
            let context = format!("{name}: {line}\n{}{}", output.stdout, output.stderr);
            let marked = |mark| expected.lines().filter_map(move |it| it.strip_prefix(mark));
            assert_eq!(
                output.status,
                Some(marked("! ").count().min(1) as i32),
                "{context}"
            );
            let last = String::from_iter(marked("= ").map(|it| format!("\n{it}")));
            assert!(output.stdout.trim_end().ends_with(&last), "{context}");
            for (mark, stream) in [
                ("| ", &output.stdout),
                ("? ", &output.stderr),
                ("! ", &output.stderr),
            ] {
                for wanted in marked(mark) {
                    assert!(
                        squeezed(stream).contains(wanted),
                        "no `{wanted}` in {context}"
                    );
                }
            }
        }
    }
}

#[test]
fn the_graph_has_a_vertex_for_each_attribute() {
    let scratch = decimal();
    scratch
        .oxyacc(&["run", "case.ag", "--text", "12.34", "--graph", "out.gv"])
        .ok()
        .quiet();
    let graph = scratch.read("out.gv");
    assert_eq!(
        (
            graph.matches("[label=").count(),
            graph.matches(" -> ").count()
        ),
        (17, 18)
    );
    let vertex = |label: &str| {
        let line = graph.lines().find(|it| it.contains(label)).unwrap();
        line.split_whitespace().next().unwrap()
    };
    assert!(graph.contains(&format!(
        "{} -> {};",
        vertex("Frac.P = 2"),
        vertex("Frac.V = 0.04")
    )));
}

#[test]
fn the_attributes_of_a_typed_tree_have_the_same_classes() {
    for (equations, members) in [
        ("", [true, true, true]),
        (
            "first $item.at = 0; next $item.at = $item.v;",
            [false, true, true],
        ),
        ("$item.at = $$.count;", [false, false, true]),
        ("$item.at = $$.v;", [false, false, false]),
    ] {
        let (declaration, value) = match equations {
            "" => ("", "1"),
            _ => ("%attribute inherited {at: i32} item", "$$.at"),
        };
        let spec = format!(
            "%define api.tree typed\n%token NUM\n{declaration}
            %attribute synthesized {{v: i32}} list item
            %attribute synthesized {{count: i32}} list\n%%
            list : item* %where {{ $$.v = $item.v.sum(); $$.count = 1; {equations} }} ;
            item : NUM %where {{ $$.v = {value}; }} ;"
        );
        let scratch = Scratch::with(&[("list.y", &spec)]);
        let rows = squeezed(
            &scratch
                .oxyacc(&["analyze", "list.y", "--only", "classes"])
                .ok()
                .stdout,
        );
        let classes = ["S-attributed", "L-attributed", "well defined"];
        assert_eq!(
            classes.map(|it| rows.contains(&format!("{it} yes"))),
            members,
            "{rows}"
        );
    }
}

#[test]
fn the_docs_show_what_the_command_prints() {
    let (scratch, docs) = (decimal(), checkout_file("docs/attribute-language.md"));
    assert!(docs.contains(&scratch.read("case.ag")));
    assert!(
        docs.contains(
            &scratch
                .oxyacc(&["run", "case.ag", "--text", "12.34"])
                .stdout
        )
    );
}

#[test]
fn a_deep_tree_is_evaluated_and_deep_statements_are_refused() {
    let scratch = decimal();
    let text = format!("0.5{}", "0".repeat(20_000));
    let output = scratch.oxyacc(&["run", "case.ag", "--text", &text]).ok();
    assert!(output.stdout.ends_with("\nV = 0.5\n"));
    for (start, part) in [
        ("V<0> =", "("),
        ("V<0> =", "1+"),
        ("V<0> =", "2**"),
        ("", "if (1) "),
    ] {
        scratch.write(
            "deep.ag",
            format!("RULE S ::= e SEMANTICS {start} {}", part.repeat(20_000)),
        );
        scratch
            .oxyacc(&["check", "deep.ag"])
            .exits(1)
            .says("nests deeper than the limit");
    }
}

#[test]
#[ignore = "it takes all the steps"]
fn an_endless_loop_reaches_the_limit() {
    let scratch = Scratch::with(&[("loop.ag", "RULE S ::= e SEMANTICS while (true) {}.")]);
    let output = scratch.oxyacc(&["run", "loop.ag", "--text", ""]);
    output.exits(1).says("more steps than the limit");
}

/// No `.y` grammar could spell such a token.
#[test]
fn a_quoted_token_holds_no_nul() {
    for token in ["\0", "a\0b"] {
        let scratch = Scratch::with(&[("case.ag", &format!("RULE S ::= '{token}'."))]);
        let output = scratch.oxyacc(&["transform", "case.ag"]);
        output.exits(1).says("this holds a NUL character");
    }
}
