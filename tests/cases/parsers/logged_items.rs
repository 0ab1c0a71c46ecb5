// The third section of each random grammar.

type Item = Result<(Token, std::ops::Range<usize>), oxyacc_runtime::Error>;

fn token(at: usize, letter: u8) -> Item {
    let token = match letter {
        b'a' => Token::A(VALUE(at as i32)),
        b'b' => Token::B(VALUE(at as i32)),
        b'c' => Token::C,
        b'd' => Token::D,
        b'e' => Token::E,
        b'f' => Token::F,
        b'!' => return Err(yyerror_at(at)),
        _ => return Err(oxyacc_runtime::Error::new(oxyacc_runtime::ErrorKind::Lexical, at..at + 1, "no token")),
    };
    Ok((token, at..at + 1))
}

/// What a generated lexer makes of `return YYerror`.
fn yyerror_at(at: usize) -> oxyacc_runtime::Error {
    // Format 1 is frozen, so these names will stay.
    use oxyacc_runtime::generated::{Fault, Scanner, Slice};
    let text = " ".repeat(at + 1);
    let mut scanner = Scanner::new(Slice::new(&*text), false);
    (scanner.cursor.start, scanner.cursor.end) = (at, at + 1);
    scanner.conclude::<()>(Err(Fault::Recover));
    scanner.take_error()
}

pub fn run(mode: &str, text: &str) {
    let mut parser = Parser::new().source(text).on_error(|error| {
        let mut expected: Vec<&str> = error.expected().collect();
        expected.sort();
        log(format_args!("error@{}[{}]", error.span().start, expected.join(",")));
    });
    let mut tokens = text.bytes().enumerate().map(|(at, letter)| {
        log(format_args!("read{at}"));
        token(at, letter)
    });
    let (value, _) = if mode == "push" {
        while let Some(Ok((token, span))) = tokens.next() {
            parser.push(token, span);
        }
        parser.finish_recovering()
    } else {
        parser.parse_tokens_recovering(&mut tokens as &mut dyn Iterator<Item = Item>)
    };
    log(format_args!("{}", value.map_or("failed".to_owned(), |value| value.describe(text))));
}

trait Describe {
    fn describe(&self, text: &str) -> String;
}

impl<const TYPE: u8> Describe for Counted<TYPE> {
    fn describe(&self, _: &str) -> String {
        format!("value={}", NUMBER(self))
    }
}

/// Checks that the tree is lossless, and that each node is just its children.
impl<K: Copy + std::fmt::Debug> Describe for oxyacc_runtime::Tree<K> {
    fn describe(&self, text: &str) -> String {
        let leaves = self.root().walk().filter(|(_, node)| node.is_token());
        assert_eq!(leaves.map(|(_, node)| node.text(text)).collect::<String>(), text, "{self}");
        for (_, node) in self.root().walk().filter(|(_, node)| !node.is_token()) {
            assert_eq!(node.children().map(|child| child.text(text)).collect::<String>(), node.text(text), "{self}");
            assert!(node.children().all(|child| child.parent().unwrap().span() == node.span()), "{self}");
        }
        "tree".to_owned()
    }
}
