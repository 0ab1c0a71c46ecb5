//! `--html`, `--graph`, and the lexer's section of `-v`.

use crate::support::{Scratch, checkout_file, squeezed};
use serde_json::Value;

/// A folder with the reports on the two specs of `tests/cases/report/` that have this stem.
fn reports(stem: &str) -> Scratch {
    let folder = Scratch::new();
    let [grammar, lexer] = ["y", "l"].map(|ending| format!("{stem}.{ending}"));
    for name in [&grammar, &lexer] {
        folder.write(name, checkout_file(&format!("tests/cases/report/{name}")));
    }
    let flags = ["--html", "page.html", "--graph", "graph.dot"];
    folder
        .oxyacc(&[&["check", &grammar, &lexer], &flags[..]].concat())
        .ok();
    folder
}

#[test]
fn the_text_report_shows_the_minimal_dfa() {
    let folder = Scratch::with(&[("a.l", "%x RAW\n%%\n^#[^\\n]* ;\n[0-9_]+ ;\n")]);
    folder.oxyacc(&["check", "-v", "a.l"]).ok();
    let report = folder.read("a.output");
    let lines: Vec<String> = (report.lines().skip_while(|&line| line != "Lexer rules"))
        .filter(|line| !line.is_empty())
        .map(squeezed)
        .collect();
    let expected = [
        "Lexer rules",
        "#1 at line 3: ^#[^\\n]*",
        "#2 at line 4: [0-9_]+",
        "Start conditions",
        "INITIAL starts in DFA state 1",
        "INITIAL ^ starts in DFA state 3",
        "RAW has no rules",
        "DFA state 1",
        "[0-9_] -> 2",
        "DFA state 2",
        "accepts #2: [0-9_]+",
        "[0-9_] -> 2",
        "DFA state 3",
        "[0-9_] -> 2",
        "[#] -> 4",
        "DFA state 4",
        "accepts #1: ^#[^\\n]*",
        "[^\\n] -> 4",
    ];
    assert_eq!(lines, expected);
    assert!(report.contains("minimal DFA states: 4\n"));
}

#[test]
fn the_graph_has_both_automata_and_marks_conflicts() {
    let graph = reports("statements").read("graph.dot");
    assert!(graph.contains(r#"s0 -> s1 [label="program", style=dashed]"#));
    assert!(graph.contains(r#""conflict on \"else\"\l", color=red"#));
    assert!(graph.contains("start0 -> d1\n") && graph.contains(r#"[label="[0-9]"]"#));
}

#[test]
fn text_from_a_spec_stays_text() {
    let folder = reports("hostile");
    let page = folder.read("page.html");
    assert_eq!(page.matches("</script").count(), 2);
    assert!(!page.contains("<img") && !page.contains("<!--"));
    assert!(page.contains("\\u003cimg src=x"));
    let graph = folder.read("graph.dot");
    assert!(
        graph.contains(r#"[label="\"<img src=x><!-- &amp;amp; \\\\N \\\" ]; x -> y\""]"#),
        "{graph}"
    );
}

/// Opens `page.html` in Chromium, and gives the values of `steps`, a list in JavaScript.
fn browse(folder: &Scratch, steps: &str) -> Vec<String> {
    let probe = checkout_file("tests/cases/report/probe.js");
    let script = format!("<script>{probe}\nprobe(() => [{steps}]);</script></body>");
    folder.write(
        "probed.html",
        folder.read("page.html").replace("</body>", &script),
    );
    let profile = format!("--user-data-dir={}", folder.path("profile").display());
    let page = folder.path("probed.html").display().to_string();
    let mut flags = vec![
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--dump-dom",
        &profile,
        &page,
    ];
    // Chromium's sandbox refuses to run as root.
    if folder.run("id", &["-u"]).stdout.trim() == "0" {
        flags.push("--no-sandbox");
    }
    let dom = folder.run("chromium", &flags).ok().stdout;
    let title = dom
        .split_once("<title>")
        .unwrap()
        .1
        .split_once("</title>")
        .unwrap()
        .0;
    title.split(" | ").map(str::to_owned).collect()
}

#[test]
#[ignore = "needs chromium"]
fn in_a_browser_links_lead_somewhere_and_search_finds() {
    let steps = r##"
        document.querySelector("section").id,
        count("#problem-0 svg"),
        count("#grammar svg"),
        textOf("#remarks").includes('never returns "while"'),
        textOf("#state-3 .facts").includes('Shortest pathprogram NAME'),
        find("ARGS"), find("state 7"), find("rule 4"), find("dangling"), find("[0-9]+"), find("dfa 3"),
        find("zebra"),
        (unfoldAll(), followLinks(1000))"##;
    let expected = [
        "conflicts",
        "2",
        "5",
        "true",
        "true",
        "symbol-23",
        "state-7",
        "rule-4",
        "problem-1",
        "pattern-4",
        "dfa-3",
        "nothing",
        "0 broken links",
    ];
    assert_eq!(browse(&reports("statements"), steps), expected);
}

#[test]
#[ignore = "needs chromium"]
fn in_a_browser_a_big_grammar_is_drawn_on_demand() {
    let rule = |n: usize| format!("n{n}: 'a' n{} 'b' | 'c' 'd';\n", n + 1);
    let grammar = format!("%%\n{}n1000: 'e';", (0..1000).map(rule).collect::<String>());
    let folder = Scratch::with(&[("big.y", &grammar)]);
    folder
        .oxyacc(&["check", "big.y", "--html", "page.html"])
        .ok();
    let steps = r##"count("#states .card"), find("state 2999"), count("#states .card"), find("n777"), find("rule 1500"), followLinks(12)"##;
    assert_eq!(
        browse(&folder, steps),
        [
            "0",
            "state-2999",
            "50",
            "symbol-786",
            "rule-1500",
            "0 broken links"
        ]
    );
}

#[test]
#[ignore = "needs chromium"]
fn in_a_browser_markup_in_a_spec_is_shown_and_not_run() {
    let steps = r##"(unfoldAll(), count("img, #owned")), find("<img"), textOf("#tokens").includes("<img src=x>"), textOf("#lexer").includes("<img src=x>")"##;
    assert_eq!(
        browse(&reports("hostile"), steps),
        ["0", "symbol-4", "true", "true"]
    );
}

#[test]
fn diagrams_have_loops_and_bypasses_for_what_the_user_wrote() {
    let grammar = "%%\ns: 'a'? { x(); } 'b'+ ('c' | op)* separated_list(',', 'd') twice('e');\n\
                   %inline op: '+' | '-';\n%inline twice(X): X X;";
    let folder = Scratch::with(&[("g.y", grammar)]);
    folder.oxyacc(&["check", "g.y", "--html", "page.html"]).ok();
    let page = folder.read("page.html");
    let data = &page[page.find(r#"{"files":"#).unwrap()..];
    let mut values = serde_json::Deserializer::from_str(data).into_iter::<Value>();
    let data = values.next().unwrap().unwrap();
    let symbols = data["parser"]["symbols"].as_array().unwrap();
    fn spelled(track: &Value, symbols: &[Value]) -> String {
        let Some([kind, parts @ ..]) = track.as_array().map(Vec::as_slice) else {
            return symbols[track.as_u64().unwrap() as usize]["name"]
                .as_str()
                .unwrap()
                .to_owned();
        };
        let parts = Vec::from_iter(parts.iter().map(|it| spelled(it, symbols)));
        match kind.as_str().unwrap() {
            "sequence" => parts.join(" "),
            kind => format!("{kind}({})", parts.join("|")),
        }
    }
    let start = symbols.iter().find(|it| it["name"] == "s").unwrap();
    let expected = "choice(choice(|'a') loop('b'|) choice(|loop(choice('c'|choice('+'|'-'))|)) \
                    choice(|loop('d'|',')) choice('e' 'e'))";
    assert_eq!(spelled(&start["diagram"], symbols), expected);
}
