//! The code that the tutorial and the page on typed trees show, and a check that they quote it rightly.

use formatter::lang::{self, SyntaxKind, ast};

/// The value of an expression that has only numbers and arithmetic.
fn constant(expr: ast::Expr) -> Option<f64> {
    match expr {
        ast::Expr::Literal(it) => it.token().text().parse().ok(),
        ast::Expr::Paren(it) => constant(it.inner()),
        ast::Expr::Unary(it) if it.op().text() == "-" => Some(-constant(it.operand())?),
        ast::Expr::Binary(it) => {
            let (left, right) = (constant(it.left())?, constant(it.right())?);
            match it.op().kind() {
                SyntaxKind::Plus => Some(left + right),
                SyntaxKind::Minus => Some(left - right),
                SyntaxKind::Star => Some(left * right),
                SyntaxKind::Slash => Some(left / right),
                _ => None,
            }
        }
        _ => None,
    }
}

#[test]
fn accessors_lead_down() -> Result<(), oxyacc_runtime::Errors> {
    let tree = lang::parse("fn main() { let x = 2 * (3 + /* four */ 4); }")?;
    let main = tree.root().functions().next().unwrap();
    let Some(ast::Stmt::Let(it)) = main.body().stmts().next() else {
        panic!("expected `let`");
    };
    assert_eq!(it.name().text(), "x");
    assert_eq!(constant(it.value()), Some(14.0));
    Ok(())
}

#[test]
fn a_half_typed_text_has_a_tree() {
    let (tree, errors) = lang::parse_recovering("fn main() { print(1, ");
    assert_eq!(errors.len(), 1);

    let token = tree.syntax().token_at(18).unwrap();
    let call = token.ancestors().find_map(ast::Call::cast).unwrap();
    assert_eq!(call.callee().text(), "print");
    assert!(call.args().close().is_missing());
}

#[test]
fn the_docs_quote_these_sources() {
    let sources = [
        include_str!("../src/lang.l"),
        include_str!("../src/lang.y"),
        include_str!("../src/layout.rs"),
        include_str!("../src/lib.rs"),
        include_str!("../src/printer.rs"),
        include_str!("cases/gcd.in"),
        include_str!("cases/gcd.out"),
        include_str!("docs.rs"),
        &lang::parse_recovering("fn f(a { // to do").0.to_string(),
    ];
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let sources = words(&sources.concat());
    let tutorial = include_str!("../../../docs/tutorial.md").split_once("\n## A language");
    let trees = include_str!("../../../docs/trees.md").split_once("\n## Which rules");
    for part in [tutorial.unwrap().1, trees.unwrap().0] {
        let blocks = part.split("```").skip(1).step_by(2);
        let quotes: Vec<_> = blocks.filter(|it| !it.starts_with("sh")).collect();
        assert!(quotes.len() > 5);
        for quote in quotes {
            let (_language, quote) = quote.split_once('\n').unwrap();
            assert!(sources.contains(&words(quote)), "{quote}");
        }
    }
}
