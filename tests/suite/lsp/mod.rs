//! `oxyacc lsp`, as editors use it.

mod client;
mod names;
mod programs;

use crate::support::{OXYACC, Random, Scratch};
use client::{Client, offset};
use serde_json::{Value, json};
use std::process::Command;

const GRAMMAR: &str = "\
%include \"tokens.y\"
%type <f64> sum term
%left '+'
%%
sum: sum[left] '+' term { $left + $3 }
   | term ;
term: sign NUM { $2 } | '(' sum ')' { $sum } ;
%inline sign: %empty | '-' ;
";
const TOKENS: &str = "%token <f64> NUM\n%%\n";
const LEXER: &str = "\
DIGIT [0-9]
%x NOTE
%%
{DIGIT}+  { return NUM(yytext.parse()?); }
[-+()]    return yytext;
#         BEGIN(NOTE);
<NOTE>\\n  BEGIN(INITIAL);
";
const AMBIGUOUS: &str = "%token NUM\n%%\ne: e '+' e | NUM ;\n";

fn calculator() -> Client {
    let mut client = Client::new(&[("g.y", GRAMMAR), ("tokens.y", TOKENS), ("g.l", LEXER)]);
    client.open("g.y");
    client.open("g.l");
    client
}

fn column(list: &Value, key: &str) -> Vec<String> {
    let items = list.as_array().unwrap().iter();
    items
        .map(|it| it[key].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn the_life_of_a_server_follows_the_protocol() {
    let mut client = Client::spawn(Scratch::new(), Command::new(OXYACC));
    let code = |client: &mut Client, method| {
        client.request(method, json!({})).unwrap_err()["code"].clone()
    };
    assert_eq!(code(&mut client, "textDocument/hover"), -32002);
    client.initialize(Value::Null);
    assert_eq!(code(&mut client, "initialize"), -32600);
    assert_eq!(code(&mut client, "textDocument/unknown"), -32601);
    assert_eq!(code(&mut client, "textDocument/hover"), -32602);
    client.send("{ no JSON");
    assert_eq!(client.receive()["error"]["code"], -32700);
    client.notify("textDocument/didOpen", json!(7));
    client.notify("$/unknown", json!({}));
    let far = json!({"textDocument": {"uri": client.uri("g.y")}, "position": {"line": 99, "character": 99}});
    assert_eq!(
        client.request("textDocument/hover", far.clone()),
        Ok(Value::Null)
    );
    client.set("g.y", "%%\ns: ;\n");
    assert_eq!(client.request("textDocument/hover", far), Ok(Value::Null));
    assert_eq!(client.request("shutdown", Value::Null), Ok(Value::Null));
    assert_eq!(code(&mut client, "textDocument/hover"), -32600);
    assert_eq!(client.exit(), Some(0));
    assert_eq!(Client::new(&[]).exit(), Some(1));
    Scratch::new().oxyacc(&["lsp", "--stdio"]).exits(1).quiet();
}

#[test]
fn diagnostics_go_to_their_own_file_and_are_cleared() {
    let mut client = calculator();
    client.diagnostics("g.y", "[]");
    client.set("tokens.y", "%token <f64> NUMS\n%%\n");
    let found = client.diagnostics("g.y", "is not a declared token");
    assert_eq!(client.marked("g.y", &found[0]["range"]), "NUM");
    client.close("tokens.y");
    client.diagnostics("g.y", "[]");

    client.close("g.l");
    client.set(
        "g.y",
        &GRAMMAR
            .replace("%include \"tokens.y\"", "%token <f64> NUMBER")
            .replace("NUM ", "NUMBER "),
    );
    let found = client.diagnostics("g.l", "`NUM` is not a declared token");
    assert_eq!(client.marked("g.l", &found[0]["range"]), "NUM");
    client.folder.write("tokens.y", "%tokn <f64> NUM\n%%\n");
    client.set("g.y", GRAMMAR);
    client.diagnostics("tokens.y", "unknown directive");
    client.diagnostics("g.l", "[]");
    client.close("g.y");
    client.diagnostics("tokens.y", "[]");
}

#[test]
fn the_build_scripts_settings_count() {
    let script = r#"fn main() { oxyacc::Build::new().define("parse.algorithm", "ll1").run() }"#;
    let mut client = Client::new(&[("Cargo.toml", ""), ("build.rs", script)]);
    client.set("src/unsaved.y", "%%\ns: 'a' 'b' | 'a' 'c' ;\n");
    client.diagnostics("src/unsaved.y", "LL(1)");
}

#[test]
fn a_conflict_has_examples_and_a_fix_that_removes_it() {
    let mut client = Client::new(&[]);
    client.set(
        "g.y",
        &format!("\u{feff}/* 𝄞 */ {}", AMBIGUOUS.replace('\n', "\r\n")),
    );
    let found = client.diagnostics("g.y", "shift/reduce");
    assert!(
        found[0]["message"]
            .as_str()
            .unwrap()
            .contains("e '+' e • '+' e"),
        "{found:?}"
    );
    let asked = json!({"range": found[0]["range"], "context": {"diagnostics": []}});
    let fixes = client.ask("codeAction", ("g.y", 0), asked).unwrap();
    let fixed = client.edited("g.y", &fixes[0]["edit"]["changes"][client.uri("g.y")]);
    assert_eq!(fixes[0]["title"], "rank the operators: `%left '+'`");
    assert!(fixed.contains("%left '+'\r\n%%"), "{fixed:?}");
    client.set("g.y", &fixed);
    client.diagnostics("g.y", "[]");
    client.set("g.y", &fixed.replace("%token", "%tokn"));
    let found = client.diagnostics("g.y", "unknown directive");
    assert_eq!(client.marked("g.y", &found[0]["range"]), "%tokn");
    client.set("g.y", &AMBIGUOUS.replace('|', "| e '*' e |"));
    assert_eq!(client.diagnostics("g.y", "4 alike").len(), 1);
}

#[test]
fn changes_of_ranges_are_applied_in_order() {
    let mut client = Client::new(&[]);
    client.set("g.y", "\u{feff}%token A\r\n%%\r\ns: \"𝄞\" A ;\r\n");
    let change = |line: u32, [start, end]: [u32; 2], text: &str| {
        let [start, end] = [start, end].map(|it| json!({"line": line, "character": it}));
        json!({"range": {"start": start, "end": end}, "text": text})
    };
    let changes = [
        change(2, [8, 9], "\r\n  B"),
        change(0, [8, 9], "B"),
        change(3, [3, 3], " c"),
    ];
    let document = json!({"uri": client.uri("g.y"), "version": 77});
    client.notify(
        "textDocument/didChange",
        json!({"textDocument": document, "contentChanges": changes}),
    );
    let found = client.diagnostics("g.y", "`c` is not a declared token");
    assert_eq!(found.len(), 1, "{found:?}");
    assert_eq!(
        found[0]["range"]["start"],
        json!({"line": 3, "character": 4})
    );
    assert_eq!(client.published.last().unwrap().1["version"], 77);
}

/// A grammar this large is reported in stages.
#[test]
fn a_conflict_stays_on_show_while_the_grammar_is_analyzed_again() {
    let tokens = String::from_iter((0..600).map(|it| format!(" \"{it}\"")));
    let grammar = format!("{AMBIGUOUS}e: {} ;\n", tokens.trim().replace(' ', " | "));
    let mut client = Client::new(&[]);
    client.set("g.y", &grammar);
    let before = client.diagnostics("g.y", "•");
    client.published.clear();
    client.set("g.y", &format!("\n{grammar}unused: ;\n"));
    while client.published.len() < 2 {
        client.receive();
    }
    for (_, params) in &client.published {
        let all = params["diagnostics"].as_array().unwrap();
        assert!(params.to_string().contains("unused"), "{params}");
        let conflicts = Vec::from_iter(all.iter().filter(|it| it["code"] == "conflicts-sr"));
        assert_eq!(conflicts.len(), 1, "{params}");
        assert_eq!(conflicts[0]["message"], before[0]["message"]);
        assert_eq!(conflicts[0]["range"]["start"]["line"], 3);
    }
}

/// The lexer's DFA grows until it meets the limit on states, which takes seconds.
#[test]
fn a_slow_analysis_holds_up_neither_answers_nor_the_next_version() {
    let mut client = Client::new(&[]);
    client.set(
        "g.l",
        "%option noinput c++\nAB [ab]\n%%\n{AB}*a{AB}{30} ;\n",
    );
    client.diagnostics("g.l", "without effect");
    assert!(client.ask_at("hover", "g.l", "‸AB").is_object());
    client.set("g.l", "%%\na ;\n");
    client.diagnostics("g.l", "[]");
    assert!(!format!("{:?}", client.published).contains("limit"));
}

#[test]
fn definitions_are_found_across_files() {
    let mut client = calculator();
    for (from, piece, file, wanted) in [
        ("g.y", "sign N‸UM", "tokens.y", "NUM\n"),
        ("g.l", "return NUM‸(", "tokens.y", "NUM\n"),
        ("g.y", "| ‸term", "g.y", "term: sign"),
        ("g.y", "‸$left", "g.y", "left] '+'"),
        ("g.y", "$‸3", "g.y", "term { $left"),
        ("g.y", "tok‸ens.y", "tokens.y", "%token"),
        ("g.l", "{DIG‸IT}", "g.l", "DIGIT [0-9]"),
        ("g.l", "BEGIN(‸NOTE)", "g.l", "NOTE\n"),
    ] {
        let found = client.ask_at("definition", from, piece);
        assert_eq!(found["uri"], client.uri(file), "{piece}");
        let text = client.text(file);
        assert!(
            text[offset(&text, &found["range"]["start"])..].starts_with(wanted),
            "{piece}: {found}"
        );
    }
    client.folder.write("tokens.y", format!("\n\n{TOKENS}"));
    assert_eq!(
        client.ask_at("definition", "g.y", "sign ‸NUM")["range"]["start"]["line"],
        2
    );
}

#[test]
fn hover_tells_types_sets_and_examples_also_after_an_error() {
    let mut client = calculator();
    for text in [GRAMMAR.to_owned(), format!("{GRAMMAR}broken: ) missing {{")] {
        client.set("g.y", &text);
        for (file, piece, wanted) in [
            (
                "g.y",
                "‸term:",
                "`term` is a nonterminal, of type `f64`\n\nFIRST: `NUM`, `'('`, `'-'`",
            ),
            (
                "g.y",
                "‸term:",
                "FOLLOW: `$end`, `'+'`, `')'`\n\nShortest example: `NUM`",
            ),
            (
                "g.y",
                "‸sign:",
                "FIRST: `'-'`, ε\n\nFOLLOW: `NUM`\n\nShortest example: the empty text",
            ),
            ("g.y", "$‸2", "`$2` is the value of `NUM`, of type `f64`"),
            (
                "g.y",
                "$le‸ft",
                "`$left` is the value of `sum`, of type `f64`",
            ),
            ("g.y", "%left ‸'+'", "FOLLOW: `NUM`"),
            ("g.l", "return ‸NUM", "`NUM` is a token, of type `f64`"),
            ("g.l", "{‸DIGIT}", "`DIGIT` is the pattern `[0-9]`"),
        ] {
            let hover = client.ask_at("hover", file, piece)["contents"]["value"].clone();
            assert!(hover.as_str().unwrap().contains(wanted), "{piece}: {hover}");
        }
    }
}

#[test]
fn a_value_in_a_parameterized_rule_is_given_no_type() {
    let mut client = Client::new(&[]);
    client.set(
        "g.y",
        "%token <u8> N\n%%\ns: one(N) ;\none(X): X { drop($1); } ;\n",
    );
    let hover = client.ask_at("hover", "g.y", "‸$1");
    assert_eq!(hover["contents"]["value"], "`$1` is the value of `X`");
}

#[test]
fn a_tree_has_attributes_in_place_of_yaccs_values() {
    let grammar = "%define api.tree typed\n%attribute synthesized {size: u8} s\n%%\n\
        s: 'a' %node A %where { $$.size = 1; } | 'b' s[rest] %node B %where { $$.size = $rest.size; } ;\n";
    let mut client = Client::new(&[]);
    client.set("g.y", grammar);
    for (piece, wanted) in [
        (
            "‸s:",
            "`s` is a nonterminal. Its node is `ast::S`, one of `A`, `B`\n",
        ),
        ("‸$rest", "`$rest` is the value of `s`\n"),
        (
            "$$.‸size",
            "`size` is a synthesized attribute of `s`, of type `u8`",
        ),
    ] {
        let hover = client.ask_at("hover", "g.y", piece)["contents"]["value"].clone();
        assert!(hover.as_str().unwrap().starts_with(wanted), "{hover}");
    }
    for piece in ["$$.‸", "$rest.si‸"] {
        assert_eq!(
            column(&client.ask_at("completion", "g.y", piece), "label"),
            ["size"]
        );
    }
}

#[test]
fn a_buffer_whose_name_does_not_tell_is_what_the_editor_takes_it_for() {
    let mut client = Client::new(&[]);
    client.set("Untitled-1", AMBIGUOUS);
    client.diagnostics("Untitled-1", "shift/reduce");
}

#[test]
fn with_no_root_the_package_is_searched_and_a_cargo_that_fails_is_reported() {
    let lexer = "%%\n1 return NUM;\n";
    let files = [
        ("Cargo.toml", "["),
        ("src/a/g.y", AMBIGUOUS),
        ("src/b/g.l", lexer),
    ];
    let mut command = Command::new(OXYACC);
    command.stderr(std::process::Stdio::null());
    let mut client = Client::spawn(Scratch::with(&files), command);
    let params = json!({"capabilities": {}, "initializationOptions": {"checkOnSave": true}});
    client.request("initialize", params).unwrap();
    client.open("src/b/g.l");
    let found = client.ask_at("definition", "src/b/g.l", "‸NUM");
    assert_eq!(found["uri"], client.uri("src/a/g.y"));
    client.save("src/b/g.l");
    while client.receive()["method"] != "window/showMessage" {}
}

#[test]
fn completion_offers_what_fits_the_place() {
    let mut client = calculator();
    for (file, old, new, wanted, unwanted) in [
        (
            "g.y",
            "| term ;",
            "| term te‸",
            "term NUM separated_list",
            "%left",
        ),
        ("g.y", "%left '+'", "%le‸", "%left %token", "term"),
        ("g.y", "%left '+'", "%define lr.‸", "lr.type", "term"),
        (
            "g.y",
            "$left + $3",
            "$‸",
            "$$ $1 $3 $left $term $sum",
            "$4 term",
        ),
        (
            "g.y",
            "{ $2 } | '(' sum ')' { $sum } ;",
            "{ $N‸",
            "$NUM $2",
            "$3",
        ),
        ("g.y", "%left '+'", "%define lr.type ‸", "", "term"),
        ("g.y", "{ $sum }", "%node ‸", "", "term"),
        ("g.y", "{ $sum }", "{ @‸ }", "@$ @2 @sum", "$2"),
        ("g.y", "{ $sum }", "{ \"$‸\" }", "", "$2"),
        ("g.y", "{ $sum }", "/* s‸ */", "", "sum"),
        ("g.l", "return yytext;", "return N‸", "NUM", "sum NOTE"),
        ("g.l", "BEGIN(NOTE);", "BEGIN(‸", "NOTE INITIAL", "NUM"),
        ("g.l", "<NOTE>\\n", "<N‸", "NOTE", "NUM"),
        ("g.l", "[-+()]", "a{D‸", "DIGIT", "NOTE"),
        ("g.l", "%x NOTE", "%option ‸", "yylineno", "NUM"),
    ] {
        let original = client.text(file);
        let text = original.replace(old, new);
        client.set(file, &text.replace('‸', ""));
        let items = client.ask("completion", (file, text.find('‸').unwrap()), json!({}));
        let labels = column(&items.unwrap(), "label");
        let has = |word: &str| labels.iter().any(|it| it == word);
        assert!(
            wanted.split_whitespace().all(has) && !unwanted.split(' ').any(has),
            "{new}: {labels:?}"
        );
        client.set(file, &original);
    }
}

#[test]
fn an_outline_lists_what_a_file_defines() {
    let mut client = calculator();
    for (file, wanted) in [
        ("g.y", "sum term sign"),
        ("tokens.y", "NUM"),
        ("g.l", "DIGIT NOTE {DIGIT}+ [-+()] # <NOTE>\\n"),
    ] {
        let symbols = client.ask("documentSymbol", (file, 0), json!({})).unwrap();
        assert_eq!(column(&symbols, "name").join(" "), wanted);
    }
}

#[test]
fn formatting_does_what_the_command_does() {
    let untidy = "\u{feff}%token   A /* 𝄞 */\r\n%%\r\ns:A|'é';";
    let mut client = Client::new(&[("g.y", untidy)]);
    client.open("g.y");
    client.folder.oxyacc(&["fmt", "g.y"]).ok();
    let edits = client.ask("formatting", ("g.y", 0), json!({})).unwrap();
    assert_eq!(client.edited("g.y", &edits), client.folder.read("g.y"));
    client.set("g.y", &client.folder.read("g.y"));
    assert_eq!(
        client.ask("formatting", ("g.y", 0), json!({})),
        Ok(json!([]))
    );
    client.set("g.y", "%%\ns:  ) ;");
    assert_eq!(
        client.ask("formatting", ("g.y", 0), json!({})),
        Ok(Value::Null)
    );
}

#[test]
fn every_request_is_answered_whatever_has_been_typed() {
    let (mut client, mut random) = (calculator(), Random(1));
    let methods = "completion definition references documentSymbol formatting hover rename";
    for round in 0..60 {
        let (file, whole) = [("g.y", GRAMMAR), ("g.l", LEXER)][round % 2];
        let (cut, mut text) = (random.below(whole.len()), whole.to_owned());
        let typed = ["", "{", "'", "\"", "%%", "/*", "<", "$", "é"][random.below(9)];
        text.replace_range(cut..whole.len().min(cut + random.below(20)), typed);
        client.set(file, &text);
        for method in methods.split(' ') {
            let answer = client.ask(method, (file, cut), json!({"newName": "x"}));
            let is_refused = |error: &Value| method == "rename" && error["code"] == -32803;
            assert!(
                answer.as_ref().err().is_none_or(is_refused),
                "{method} at {cut}: {answer:?}\n{text}"
            );
        }
    }
    assert!(!format!("{:?}", client.published).contains("has a bug"));
}
