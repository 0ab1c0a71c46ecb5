// Checks the typed trees of `lang.y` under each back end. The test adds `Random`, `TYPING` and `main`.

use oxyacc_runtime::{Error, ErrorKind};
use std::ops::Range;

/// A node or a token, in the order of `walk`.
#[derive(Debug, PartialEq)]
struct Item {
    kind: String,
    span: Range<usize>,
    is_token: bool,
    is_missing: bool,
}

#[derive(Clone, Copy)]
enum Way {
    Text,
    Push,
    MaxErrors(usize),
    MaxDepth(usize),
}

type Parse = fn(&str, Way) -> (Vec<Item>, Vec<Error>);

/// The `Parse` of a generated module.
macro_rules! back_end {
    ($module:ident) => {
        |text: &str, way| {
            let parser = $module::Parser::new();
            let (tree, errors) = match way {
                Way::Text => parser.parse_recovering(text),
                Way::MaxErrors(limit) => parser.max_errors(limit).parse_recovering(text),
                Way::MaxDepth(limit) => parser.max_depth(limit).parse_recovering(text),
                Way::Push => {
                    let mut parser = parser.source(text);
                    for (token, span) in $module::Lexer::new(text).flatten() {
                        parser.push(token, span);
                    }
                    parser.finish_recovering()
                }
            };
            let items = tree.syntax().walk().map(|(_, node)| Item {
                kind: format!("{:?}", node.kind()),
                span: node.span().range(),
                is_token: node.is_token(),
                is_missing: node.is_missing(),
            });
            (items.collect(), errors)
        }
    };
}

/// Parses, and demands a lossless tree.
fn parse(back_end: Parse, text: &str, way: Way) -> (Vec<Item>, Vec<Error>) {
    let (items, errors) = back_end(text, way);
    let mut end = 0;
    for token in items.iter().filter(|it| it.is_token) {
        assert_eq!((token.span.start, token.span.is_empty()), (end, token.is_missing), "{text}");
        end = token.span.end;
    }
    assert_eq!(end, text.len(), "{text}");
    (items, errors)
}

fn marked(text: &str, items: &[Item]) -> String {
    let spellings = [("RightParen", ")"), ("RightBracket", "]"), ("LeftBrace", "{"), ("RightBrace", "}"), ("Semicolon", ";")];
    let (mut shown, mut error_end) = (String::new(), 0);
    for item in items {
        if item.kind == "Error" {
            shown += &format!("«{}»", &text[item.span.clone()]);
            error_end = item.span.end;
        } else if item.is_token && item.is_missing {
            let spelling = spellings.iter().find(|it| it.0 == item.kind);
            shown += &format!("‹{}›", spelling.map_or(&*item.kind, |it| it.1));
        } else if item.is_token && item.span.end > error_end {
            shown += &text[item.span.clone()];
        }
    }
    shown.replace('\n', "⏎")
}

fn expression(random: &mut Random, depth: usize) -> String {
    let mut part = || expression(random, depth + 1);
    match if depth < 2 { part().len() % 7 } else { 7 } {
        0 => format!("{} + {}", part(), part()),
        1 => format!("( {} ) * {}", part(), part()),
        2 | 3 => format!("foo ( {} , {} )", part(), part()),
        4 => format!("[ {} ]", part()),
        _ => random.pick(&["a", "bc", "def", "1234", "\"str\"", "true", "length", "maximum"]).to_string(),
    }
}

/// One statement to a line, but for those with blocks. Blanks part the tokens.
fn block(random: &mut Random, depth: usize, lines: &mut Vec<String>) {
    for _ in 0..2 + random.below(3) {
        let value = expression(random, 0);
        match random.below(if depth < 2 { 7 } else { 5 }) {
            0 | 1 => lines.push(format!("let x = {value} ;")),
            2 | 3 => lines.push(format!("foo ( {value} ) ;")),
            4 => lines.push(format!("return {value} ;")),
            _ => {
                lines.push(format!("{} ( {value} ) {{", random.pick(&["if", "while"])));
                block(random, depth + 1, lines);
            }
        }
    }
    lines.push("}".into());
}

fn program(random: &mut Random) -> Vec<String> {
    let mut lines = Vec::new();
    for _ in 0..2 {
        lines.push("fn f ( a , b ) {".into());
        block(random, 0, &mut lines);
    }
    lines
}

/// Damages one simple statement, at the same length so that no span moves.
fn damage(line: &str, is_half_typed: bool, random: &mut Random) -> String {
    let mut tokens: Vec<&str> = line.split(' ').collect();
    let at = random.below(tokens.len() - 1);
    match is_half_typed {
        true => tokens.truncate(at + 1),
        false => tokens[at] = *random.pick(&["", "", "(", ")", "[", "]", "{", "}", ",", ";", "=", "+", "x", "\"", "@"]),
    }
    format!("{:1$}", tokens.join(" "), line.len())
}

/// Of 100 damaged statements, how many leave all other statements and the functions as they were.
fn locality(back_end: Parse, way: Way, is_half_typed: bool) -> usize {
    const CASES: usize = 100;
    let random = &mut Random(7);
    let mut is_local = || {
        let mut lines = program(random);
        let (before, _) = parse(back_end, &lines.join("\n"), Way::Text);
        let simple: Vec<usize> = (0..lines.len()).filter(|&at| lines[at].ends_with(';')).collect();
        let at = *random.pick(&simple);
        let start: usize = lines[..at].iter().map(|line| line.len() + 1).sum();
        lines[at] = damage(&lines[at], is_half_typed, random);
        let (after, _) = parse(back_end, &lines.join("\n"), way);
        let is_statement = |it: &&Item| ["Function", "Let", "If", "While", "Return", "Eval"].contains(&&*it.kind);
        let mut others = before.iter().filter(|it| !it.is_token && it.span.start != start).filter(is_statement);
        others.all(|it| after.contains(it))
    };
    (0..CASES).filter(|_| is_local()).count()
}

fn check(name: &str, back_end: Parse) {
    let cases: Vec<&str> = TYPING.lines().filter(|it| !it.is_empty() && !it.starts_with('#')).collect();
    for case in cases.chunks(2) {
        let text = case[0].replace('⏎', "\n");
        assert_eq!(marked(&text, &parse(back_end, &text, Way::Text).0), case[1], "{name}");
    }

    let text = program(&mut Random(1)).join(" # note\n");
    for end in 0..=text.len() {
        let way = [Way::Text, Way::Push, Way::MaxErrors(1), Way::MaxDepth(9)][end % 4];
        parse(back_end, &text[..end], way);
    }
    for (end, _) in text.match_indices(' ') {
        let (items, errors) = parse(back_end, &text[..end], Way::Text);
        assert!(items.iter().all(|it| it.kind != "Error"), "{name}: {}", &text[..end]);
        assert_eq!(errors.len(), usize::from(items.iter().any(|it| it.is_missing)));
    }

    let (items, errors) = parse(back_end, "a; ( ; ) b; c", Way::MaxErrors(1));
    assert_eq!((marked("a; ( ; ) b; c", &items), errors.len()), ("a; ( «; ) b; c»‹NAME›‹)›‹;›".into(), 1));
    let (_, errors) = parse(back_end, &"[".repeat(50), Way::MaxDepth(20));
    assert_eq!(Vec::from_iter(errors.iter().map(Error::kind)), [ErrorKind::Limit]);
}

fn print_locality(back_end: Parse) {
    let [half_typed, wrong] = [true, false].map(|it| locality(back_end, Way::Text, it));
    println!("{half_typed} {wrong} {}", locality(back_end, Way::Push, true));
}
