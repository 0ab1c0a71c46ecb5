/* The runtime's public types, and tokens from elsewhere. */
%token <i64> NUM "number"
%token IF "if"
%type <i64> sum
%%
sum : NUM | sum '+' NUM { $1.checked_add($3).ok_or(std::fmt::Error)? }
    | IF '(' '\n' 'n' 'N' '7' '€' "while" "<=" { 0 } ;
%%
use crate::show::{error, parsed, value};
use oxyacc_runtime::{Error, ErrorKind, Errors, IntoToken, Position, Span, Status};

fn through<I: IntoToken<Token>>(item: I) {
    parsed(Parser::new().source("\n 1").parse_tokens([item]));
}

fn boxed(error: impl std::error::Error + Send + Sync + Clone + Eq + 'static) -> Box<dyn std::error::Error + Send + Sync> {
    error.into()
}

pub fn main() {
    use Token::*;
    let tokens = [IF, LeftParen, Newline, LowerN, UpperN, Digit7, Char20AC, While, LessEqual];
    value(tokens.each_ref().map(Token::name));
    value((Token::from_char('€'), Token::from_char('?'), NUM(1).name(), NUM(1) == NUM(2)));
    through(Plus);
    through((Plus, Span::new(2, 3)));
    through((NUM(1), 2..3));
    through(Err::<Token, _>("my lexer"));
    through(Err::<(Token, Span), _>(Error::new(ErrorKind::Lexical, 2..3, "my error")));
    through((Err::<Token, _>(std::fmt::Error), 2..3));

    let errors: Errors = Parser::new().source("\n 1").parse_tokens([(Plus, Span::new(2, 3))]).unwrap_err();
    let first: &Error = &errors[0];
    assert_eq!(first.to_string(), format!("2:2: {}", first.message()));
    assert_eq!(errors.render("f", "\n 1"), first.render("f", b"\n 1"));
    value((errors.len(), first.expected().len(), (&errors).into_iter().count(), errors.clone().into_iter().count()));
    assert!(boxed(first.clone()).is::<Error>() && boxed(errors.clone()).is::<Errors>() && Errors::from(first.clone()) == errors);
    let overflow = parse([NUM(i64::MAX), Plus, NUM(1)]).unwrap_err();
    value((overflow[0].kind(), overflow[0].downcast_ref::<std::fmt::Error>(), std::error::Error::source(&overflow[0]).is_some()));

    let own = Error::new(ErrorKind::Action, Span::new(6, 8), String::from("my message"));
    print!("{}\n{own}\n{}", error(&own), own.render("file.txt", "one\nt wo x\n"));
    let span = Span { start: 2, end: 5 };
    let range: std::ops::Range<usize> = span.into();
    value((range, span.len(), span.is_empty(), Span::default().range(), Span::from(1..2) < span));
    let Position { line, column } = Position::of(5, "a\né\tb");
    println!("{line} {column} {}", Position { line, column }.after(b"x\nyz"));
    let kinds = [ErrorKind::Lexical, ErrorKind::Syntax, ErrorKind::Action, ErrorKind::Limit, ErrorKind::Input];
    let statuses = [Status::Incomplete, Status::Complete, Status::Wrong, Status::Finished];
    value((kinds, statuses, std::collections::HashSet::from([(kinds[0], span, Position { line, column })]).len()));
}
