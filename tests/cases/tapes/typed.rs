// Included in a module beside each generated parser, which is `lang`.

use lang::{SyntaxKind, Token};
use oxyacc_runtime::{ErrorKind, Span, Status, SyntaxNode, SyntaxTree};

const TEXT: &str = "# é\n{ a ; # two\n ( b # three\n;) }\n# four";

fn tokens(root: SyntaxNode<'_, SyntaxKind>) -> impl Iterator<Item = SyntaxNode<'_, SyntaxKind>> {
    root.walk().map(|it| it.1).filter(|it| it.is_token())
}

pub fn check() {
    let tree = lang::parse(TEXT).unwrap();
    let root = tree.syntax();
    assert_eq!(tokens(root).map(|it| it.text()).collect::<String>(), TEXT);
    let comments = tokens(root).filter(|it| it.kind() == SyntaxKind::COMMENT);
    let parents: Vec<_> = comments.map(|it| it.parent().unwrap().text()).collect();
    assert_eq!(parents, [TEXT, TEXT, "b # three\n;", TEXT]);
    assert_eq!(lang::parse_item(" x; ").unwrap().syntax().text(), " x; ");
    let mut walked = Vec::from_iter(root.walk().map(|it| it.1).filter(|it| !it.is_token()));
    for node in root.nodes() {
        assert!(node.children().all(|child| !walked.contains(&child)), "children come first");
        walked.remove(walked.iter().position(|it| *it == node).unwrap());
    }
    assert!(walked.is_empty() && tokens(root).all(|it| it.nodes().next().is_none()));

    // Every way to feed a parser gives the same tree.
    let lexed = || lang::Lexer::new(TEXT).map(Result::unwrap);
    let with_text = lang::Parser::new().source(TEXT).parse_tokens(lexed()).unwrap();
    let without_text = lang::Parser::new().parse_tokens(lexed()).unwrap();
    let streamed = lang::Parser::new().parse_reader(TEXT.as_bytes()).unwrap();
    let mut parser = lang::Parser::new().source(TEXT);
    let statuses: Vec<_> = lexed().map(|(token, span)| parser.push(token, span)).collect();
    assert_eq!(statuses[0], Status::Incomplete);
    assert_eq!(statuses[statuses.len() - 2..], [Status::Complete; 2]);
    let pushed = parser.finish().unwrap();
    for (other, text) in [(with_text, TEXT), (without_text, ""), (streamed, TEXT), (pushed, TEXT)] {
        assert_eq!(format!("{:?}", Vec::from_iter(other.syntax().walk())), format!("{:?}", Vec::from_iter(root.walk())));
        assert_eq!(other.to_string() == tree.to_string(), text == TEXT);
        assert_eq!((other.text(), other.syntax().text()), (text, text));
        assert_ne!(other.syntax(), root);
    }

    for end in (0..TEXT.len()).filter(|&it| TEXT.is_char_boundary(it)) {
        for text in [TEXT[..end].to_owned(), format!("{}?{}", &TEXT[..end], &TEXT[end..])] {
            let (tree, _) = lang::parse_recovering(&text);
            assert_eq!(tokens(tree.syntax()).map(|it| it.text()).collect::<String>(), text);
        }
    }
    let (cut, _) = lang::parse_recovering("{ a # c");
    let texts: Vec<_> = tokens(cut.syntax()).map(|it| (it.text(), it.is_missing())).collect();
    assert_eq!(texts[2..], [("a", false), ("", true), ("", true), (" ", false), ("# c", false)]);

    let owned: SyntaxTree<'static, SyntaxKind> = lang::parse(&TEXT.to_owned()).unwrap().into_owned();
    let name = || owned.syntax().token_at(TEXT.find('b').unwrap()).unwrap().text();
    assert_eq!(std::thread::scope(|scope| scope.spawn(name).join().unwrap()), "b");

    #[cfg(target_pointer_width = "64")]
    {
        let far = [(Token::LeftBrace, Span::new(0, 1)), (Token::RightBrace, Span::new(1 << 32, (1 << 32) + 1))];
        let errors = lang::Parser::new().parse_tokens(far).unwrap_err();
        let error = errors.iter().next().unwrap();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert_eq!(error.message(), "the input is too large for a syntax tree (the limit is 4 GiB)");
    }
}
