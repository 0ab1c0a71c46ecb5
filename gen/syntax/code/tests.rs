use super::bindings::Bindings;
use super::tree::Syntax;
use crate::util::random::Random;
use std::ops::Range;

/// Each line of `cases.txt` is a question, code, `⇒` and the answer. Blanks in answers mean nothing.
#[test]
fn the_cases_are_read_as_rust_reads_them() {
    for line in include_str!("cases.txt")
        .lines()
        .filter(|line| !line.is_empty())
    {
        let (question, rest) = line.split_once(' ').unwrap();
        let (code, expected) = rest.split_once('⇒').unwrap();
        let found = answer(question, &Syntax::new(code)).join("¦");
        assert_eq!(found, expected.replace(' ', ""), "{line}");
    }
}

fn answer(question: &str, syntax: &Syntax<'_>) -> Vec<String> {
    let mut ranges: Vec<Range<usize>> = match question {
        "statements" => syntax.statements(syntax.all()),
        "tail" => syntax.tail(syntax.all()).into_iter().collect(),
        "leaves" => syntax.leaves(syntax.all()),
        "names" => syntax.item_names().iter().map(|&at| at..at + 1).collect(),
        // An exit is shown with the token after it.
        "exits" => syntax
            .exits()
            .iter()
            .map(|exit| exit.at..exit.at + 2)
            .collect(),
        // Each `x` that the code does not declare, with the token after it.
        "free" => {
            let bindings = Bindings::new(syntax);
            let free = syntax.mentions("x").filter(|&at| !bindings.has("x", at));
            free.map(|at| at..at + 2).collect()
        }
        _ => panic!("no such question: {question}"),
    };
    ranges.sort_by_key(|range| range.start);
    let text = |range: Range<usize>| range.map(|at| syntax.text(at)).collect();
    ranges.into_iter().map(text).collect()
}

#[test]
fn broken_code_is_read_without_a_panic() {
    let words = "return break if else match for in loop let fn const use impl pub async macro_rules m 'a \
        ( ) { } { } [ ] ; , = => :: < > | . ! * # ? -> :";
    let (words, mut random): (Vec<&str>, _) = (words.split(' ').collect(), Random(1));
    for _ in 0..5000 {
        let soup: Vec<&str> = (0..random.below(12))
            .map(|_| *random.pick(&words))
            .collect();
        let code = soup.join(" ");
        let syntax = Syntax::new(&code);
        for question in ["tail", "leaves", "names", "exits", "free"] {
            answer(question, &syntax);
        }
        assert_eq!(answer("statements", &syntax).concat(), soup.concat());
    }
}
