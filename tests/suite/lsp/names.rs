//! References and rename, on the cases of `tests/cases/rename.txt`.

use super::client::{Client, offset};
use crate::support::checkout_file;
use serde_json::json;

fn plain(marked: &str) -> String {
    marked.replace(['«', '»', '‹', '›'], "")
}

fn renamed(marked: &str, new: &str) -> String {
    let (mut parts, mut text) = (marked.split(['«', '»']), String::new());
    while let Some(before) = parts.next() {
        text += before;
        text += parts.next().map_or("", |_| new);
    }
    match new.contains('.') {
        true => text.replace("‹$", "$[").replace('›', "]"),
        false => plain(&text),
    }
}

/// Each mark is tried with only its own file open.
fn check(case: &str, line_end: &str) {
    let (mut files, mut trials) = (Vec::<(&str, String)>::new(), Vec::new());
    for line in case.lines().skip(1).filter(|it| !it.is_empty()) {
        match line.split_at_checked(3) {
            Some(("-- ", name)) => files.push((name, String::new())),
            Some(("=> ", new)) => trials.push((new, None)),
            Some(("!! ", rest)) => {
                trials.extend(rest.split_once(": ").map(|it| (it.0, Some(it.1))))
            }
            _ => files.last_mut().unwrap().1.extend([line, line_end]),
        }
    }
    let (mut client, mut marks) = (Client::new(&[]), Vec::new());
    for (name, text) in &files {
        client.folder.write(name, plain(text));
        marks.extend(
            text.match_indices('«')
                .map(|it| (*name, plain(&text[..it.0]).len())),
        );
    }
    for (index, &mark) in marks.iter().enumerate() {
        client.open(mark.0);
        let context = json!({"context": {"includeDeclaration": true}});
        let found = client.ask("references", mark, context).unwrap();
        let found = found.as_array().unwrap().iter().map(|it| {
            let name = client.name(it["uri"].as_str().unwrap());
            (offset(&client.text(&name), &it["range"]["start"]), name)
        });
        let is_name = |it: &(usize, String)| !client.text(&it.1)[it.0..].starts_with('"');
        let found: Vec<_> = found.filter(is_name).collect();
        let found: Vec<_> = found.iter().map(|it| (&*it.1, it.0)).collect();
        let is_own = |it: &&(&str, usize)| it.0 == mark.0;
        assert!(
            found.iter().all(|it| marks.contains(it)),
            "{case}\n{found:?}"
        );
        assert!(
            marks.iter().filter(is_own).all(|it| found.contains(it)),
            "{case}\n{found:?}"
        );
        for &(new, refusal) in trials.iter().take(if index == 0 { usize::MAX } else { 1 }) {
            match (client.ask("rename", mark, json!({"newName": new})), refusal) {
                (Ok(edit), None) => {
                    for (name, text) in &files {
                        let edited = client.edited(name, &edit["changes"][client.uri(name)]);
                        assert_eq!(edited, renamed(text, new), "{case}\nfrom {mark:?}");
                    }
                }
                (Err(error), Some(reason)) if error.to_string().contains(reason) => {}
                (other, _) => panic!("{case}\n`{new}` from {mark:?}: {other:?}"),
            }
        }
        client.close(mark.0);
    }
}

#[test]
fn every_occurrence_is_found_and_renamed_and_nothing_else() {
    let cases = checkout_file("tests/cases/rename.txt");
    for (index, case) in cases.split("\n## ").skip(1).enumerate() {
        check(case, ["\n", "\r\n"][index % 2]);
    }
}

#[test]
fn what_is_built_in_or_has_no_name_is_not_renamed() {
    let grammar = "%%\ns: list('a') | error ;\n";
    let mut client = Client::new(&[("g.y", grammar)]);
    client.open("g.y");
    for (piece, reason) in [
        ("list", "built in"),
        ("error", "built in"),
        ("'a'", "literal"),
        ("%%", "no name"),
    ] {
        let at = ("g.y", grammar.find(piece).unwrap());
        let error = client
            .ask("rename", at, json!({"newName": "x"}))
            .unwrap_err();
        assert!(error.to_string().contains(reason), "{piece}: {error}");
    }
    let range = client.ask_at("prepareRename", "g.y", "s‸:");
    assert_eq!(client.marked("g.y", &range), "s");
}
