// A program of the first release. Neither it nor the files beside it may ever change.
fn main() {
    let text = "a 1 + 2; # note\nb +; c 200 + 99; d 4;";
    for (value, errors) in [lines::parse_recovering(text, 10), descent::parse_recovering(text, 10)] {
        assert_eq!(value.unwrap(), [("a", 13), ("d", 14)]);
        assert!(errors.iter().map(|error| error.span().start).eq([18, 23]));
    }
    let (tree, errors) = repairing::parse_recovering("a 1 2;", 0);
    assert_eq!((tree.unwrap().root().kind(), errors.len()), (repairing::SyntaxKind::lines, 1));

    let mut parser = lines::Parser::new(0);
    for item in lines::Lexer::new("x 7;") {
        let (token, span) = item.unwrap();
        assert_ne!(parser.push(token, span), oxyacc_runtime::Status::Wrong);
    }
    assert_eq!(parser.finish().unwrap(), [("x", 7)]);
}
