// The checks of `all.y`. It is included in a module where `lang` is the generated one.

use lang::{Attributes, ast};
use std::cell::Cell;

fn values(text: &str) -> Vec<i64> {
    let (tree, count) = (lang::parse_file(text).unwrap(), Cell::new(0));
    let attributes = Attributes::new(&tree, &count);
    let stmts = tree.root().stmts();
    stmts.map(|it| *it.value(&attributes)).collect()
}

fn each_form_of_child() {
    assert_eq!(values(""), []);
    assert_eq!(values("a; b = - 7 # seven\n + 1 2;"), [-1, 4]);
    assert_eq!(values("a = c; b = z; c;"), [2, -1, -1]);
    assert_eq!(values("a = ((@)); ! @ : (((10)));"), [4, 7]);
    assert_eq!(values("{a: 100 b: 10 c: 1} {} <6, (7)>"), [321, 0, 42]);
    assert_eq!(values("[a, 1; b,] [] x = b;"), [2, 0, 0]);

    let count = Cell::new(0);
    let tree = lang::parse_book("^$").unwrap();
    assert_eq!(*tree.root().v(&Attributes::new(&tree, &count)), 3);
    let tree = lang::parse_bits("||.|").unwrap();
    assert_eq!(*tree.root().number(&Attributes::new(&tree, &count)), 13);
}

fn values_are_computed_on_demand_once_and_shared() {
    let (tree, count) = (lang::parse_file("a = + 1 2; b = 4; c = 8;").unwrap(), Cell::new(0));
    let (tree, other) = (tree.clone().into_owned(), tree);
    let attributes = Attributes::new(&tree, &count);
    let stmts: Vec<_> = tree.root().stmts().collect();
    assert_eq!(tree.root().names(&attributes).0, ["a", "b", "c"]);
    assert!(std::ptr::eq(tree.root().names(&attributes), stmts[2].names(&attributes)));
    assert_eq!(stmts[1].r#type(&attributes).unwrap().range(), 15..16);
    assert_eq!(count.get(), 0);
    assert_eq!((*stmts[1].value(&attributes), count.get()), (4, 1));
    assert_eq!((*stmts[2].offset(&attributes), count.get()), (107, 4));
    assert_eq!((*tree.root().value(&attributes), count.get()), (15, 5));
    assert_eq!((*stmts[0].offset(&attributes), count.get()), (100, 5));

    let stranger = std::panic::AssertUnwindSafe(|| *other.root().value(&attributes));
    assert!(std::panic::catch_unwind(stranger).is_err());
    std::thread::scope(|scope| {
        scope.spawn(|| assert_eq!(*tree.root().value(&Attributes::new(&tree, &Cell::new(0))), 15));
    });
}

/// What the equations of `expr` say, by recursion on accessors.
fn expected(expr: ast::Expr<'_>, depth: i64, names: &[&str]) -> i64 {
    match expr {
        ast::Expr::Binary(it) if it.plus_token().is_some() => {
            expected(it.left(), depth, names) + expected(it.right(), depth, names)
        }
        ast::Expr::Binary(it) => expected(it.left(), depth, names) - expected(it.right(), depth, names),
        ast::Expr::Paren(it) => expected(it.expr(), depth + 1, names),
        ast::Expr::AtomNum(it) => it.num().text().parse().unwrap_or(0),
        ast::Expr::AtomAt(_) => depth,
        ast::Expr::AtomName(it) => {
            let place = names.iter().position(|&name| name == it.name().text());
            place.map_or(-1, |it| it as i64)
        }
    }
}

fn any_text_has_attributes(rounds: usize) {
    let words: Vec<_> = "a b 1 2 = = ; ; ! : { } < > [ ] , + + - - ( ( ) @ @ ~".split(' ').collect();
    let (mut state, mut seen) = (1u64, 0);
    for _ in 0..rounds {
        let mut word = |_| {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            words[(state >> 33) as usize % words.len()]
        };
        let text = format!("a = {}", (0..6).map(&mut word).collect::<Vec<_>>().join(" "));
        let ((tree, _), count) = (lang::parse_file_recovering(&text), Cell::new(0));
        let attributes = Attributes::new(&tree, &count);
        let names = &tree.root().names(&attributes).0;
        let mut computed = 0;
        for expr in tree.syntax().nodes().rev().filter_map(ast::Expr::cast) {
            let depth = *expr.depth(&attributes) as i64;
            assert_eq!(*expr.value(&attributes), expected(expr, depth, names), "{text}");
            computed += usize::from(!matches!(expr, ast::Expr::Paren(_)));
        }
        let mut offset = 100;
        for stmt in tree.root().stmts() {
            assert_eq!(*stmt.offset(&attributes), offset, "{text}");
            offset += stmt.value(&attributes);
        }
        assert_eq!(count.get(), computed, "{text}");
        seen += computed;
    }
    assert!(seen > rounds);
}

/// The stack of this thread would not hold a frame for each level.
pub fn check_sizes() {
    const SIZE: usize = 100_000;
    let check = || {
        let text = format!("a = {}@{};", "(".repeat(SIZE), ")".repeat(SIZE));
        assert_eq!(values(&text), [2 * SIZE as i64]);

        let (text, count) = ("a = 2;".repeat(SIZE), Cell::new(0));
        let tree = lang::parse_file(&text).unwrap();
        let last = tree.root().stmts().next_back().unwrap();
        assert_eq!(*last.offset(&Attributes::new(&tree, &count)), 98 + 2 * SIZE as i64);
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    thread.spawn(check).unwrap().join().unwrap();
}

pub fn check(rounds: usize) {
    each_form_of_child();
    values_are_computed_on_demand_once_and_shared();
    any_text_has_attributes(rounds);
}
