use oxyacc_runtime::{ErrorKind, Status};
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

static ALIVE: AtomicIsize = AtomicIsize::new(0);

pub struct Counted(String);

impl Counted {
    fn new(text: impl Into<String>) -> Self {
        ALIVE.fetch_add(1, Relaxed);
        Self(text.into())
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        ALIVE.fetch_sub(1, Relaxed);
    }
}

fn statements(text: &str) -> [String; 3] {
    let mut log = Vec::new();
    let (value, errors) = statements::parse_recovering(text, &mut log);
    assert_eq!(ALIVE.load(Relaxed), 0, "{text}");
    let errors = Vec::from_iter(errors.iter().map(|it| it.to_string()));
    [value.unwrap_or_default().join(" "), log.join(", "), errors.join("\n")]
}

fn only_the_surviving_actions_run() {
    assert_eq!(statements("T(x); T(y)+z;"), ["decl(x) (cast(y)+z)", "decl 0..5, use y 8..9, use z 11..12", ""]);
    assert_eq!(statements("T(x)=y;"), ["init(x,y)", "init x, use y 5..6", ""]);
    let long = format!("T(x)={}y;", "y+".repeat(500));
    assert!(statements(&long)[0].starts_with("init(x,(((("));
}

fn errors_know_all_stacks() {
    let [value, _, errors] = statements("T(x) x; T(y);");
    assert_eq!((&*value, &*errors), ("error decl(y)", "1:6: unexpected ID, expected '+', ';' or '='"));
    let [value, _, errors] = statements("T(bad)+x; T(y);");
    assert_eq!((&*value, &*errors), ("error decl(y)", "1:3: bad name"));
    assert_eq!(statements("T(x)=y")[0], "");
    assert_eq!(statements("T(x)?; x;")[0], "error x");
}

fn merges_compute_shared_parts_once() {
    let mut leaves = 0;
    let all = merges::parse("a+a+a+a", &mut leaves).ok().unwrap().0.join(" ");
    assert_eq!(all, "(((0+2)+4)+6) ((0+(2+4))+6) ((0+2)+(4+6)) (0+((2+4)+6)) (0+(2+(4+6)))");
    assert_eq!(leaves, 4);
}

fn an_ambiguity_has_the_smallest_span() {
    let error = &sums::parse("a; b a + (a + a+a) ;").unwrap_err()[0];
    assert_eq!((error.kind(), error.span().range()), (ErrorKind::Ambiguity, 10..17));
    assert_eq!(error.message(), "ambiguous sum: it can be `sum[a] '+' sum[a+a]` or `sum[a + a] '+' sum[a]`");
    let error = &sums::parse(&("a+".repeat(100) + "a;")).unwrap_err()[0];
    assert_eq!(error.kind(), ErrorKind::Limit);
}

fn long_splits_need_no_recursion() {
    let middle = "a".repeat(50_000);
    assert_eq!(far::parse(&format!("b{middle}x")), Ok(50_000));
    assert_eq!(far::parse(&format!("b{middle}y")), Ok(100_000));
    let mut parser = far::Parser::new();
    for (at, letter) in "baa".chars().enumerate() {
        assert_eq!(parser.push(far::Token::from_char(letter).unwrap(), at..at + 1), Status::Incomplete);
    }
    assert_eq!(Vec::from_iter(parser.expected()), ["'a'", "'x'", "'y'"]);
    assert_eq!(parser.push(far::Token::from_char('y').unwrap(), 3..4), Status::Complete);
    assert_eq!(parser.finish(), Ok(4));
}

fn typed_trees_are_whole() {
    for (text, kinds) in [("a+a;", &[][..]), ("a+a+a;", &[ErrorKind::Ambiguity]), ("a+a+(a", &[ErrorKind::Syntax])] {
        let (tree, errors) = typed::parse_recovering(text);
        assert_eq!(Vec::from_iter(errors.iter().map(|it| it.kind())), kinds, "{errors:?}");
        assert_eq!(tree.root().syntax().text(), text);
    }
    let mut seed = 1u32;
    for _ in 0..100 {
        let text = String::from_iter((0..9).map(|_| {
            seed = seed.wrapping_mul(1664525).wrapping_add(1013904223);
            b"a+a+();b?"[(seed >> 16) as usize % 9] as char
        }));
        let (tree, _) = typed::parse_recovering(&text);
        let tokens = tree.root().syntax().walk().filter(|it| it.1.is_token());
        assert_eq!(String::from_iter(tokens.map(|it| it.1.text())), text);
    }
}

fn main() {
    only_the_surviving_actions_run();
    errors_know_all_stacks();
    merges_compute_shared_parts_once();
    an_ambiguity_has_the_smallest_span();
    long_splits_need_no_recursion();
    let readings = ["t*x", "u*x", "#abc", "#ab"].map(|text| predicates::parse(text, &["t"]).unwrap());
    assert_eq!(readings, ["declaration", "product", "long", "short"]);
    assert_eq!(predicates::parse("!*", &["t"]).unwrap_err()[0].message(), "unexpected '*', expected ID");
    assert_eq!(soft::parse("match (x): match (match); match match:").unwrap(), "match;call match;match;");
    let blocks = "match (x):\n match (x)\n match (x):\n  match (x):\n   f(x)\nmatch (x)";
    assert_eq!(indented::parse(blocks).unwrap(), "match {matchmatch {match {f}}}match");
    assert!(asks::parse("bay").is_ok() && asks::parse("baay").is_ok());
    for text in ["baa", "baabay", "aax", "ba?ay"] {
        let (value, errors) = repairs::parse_recovering(text);
        assert!(value.is_some() && errors.len() == 1, "{text}: {errors:?}");
    }
    let tree = plain::parse("T(x);", &mut Vec::new()).ok().unwrap();
    let kinds = Vec::from_iter(tree.root().walk().map(|it| it.1.kind()));
    assert!(kinds.contains(&plain::SyntaxKind::decl) && !kinds.contains(&plain::SyntaxKind::expr));
    typed_trees_are_whole();
}
