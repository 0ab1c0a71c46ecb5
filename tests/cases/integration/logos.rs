use logos::Logos;

mod sum {
    oxyacc_runtime::include_generated!("sum");
}

#[derive(Logos)]
#[logos(skip " +")]
enum Lexeme {
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Number(i64),
    #[token("+")]
    Plus,
}

fn parse(text: &str) -> Result<i64, oxyacc_runtime::Errors> {
    let tokens = Lexeme::lexer(text).spanned().map(|(lexeme, range)| {
        let token = match lexeme {
            Ok(Lexeme::Number(value)) => Ok(sum::Token::NUM(value)),
            Ok(Lexeme::Plus) => Ok(sum::Token::Plus),
            Err(()) => Err("no token"),
        };
        (token, range)
    });
    sum::Parser::new().source(text).parse_tokens(tokens)
}

fn main() {
    assert_eq!(parse("1 + 20"), Ok(21));
    assert_eq!(parse("1 + ?").unwrap_err().to_string(), "1:5: no token");
    assert_eq!(parse("1 + +").unwrap_err().to_string(), "1:5: unexpected '+', expected number");
}
