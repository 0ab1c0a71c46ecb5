%token <i64> NUM "number"
%type <i64> expr
%nonassoc '<'
%left '+' '-'
%left '*' '/'
%precedence NEG
%%
expr : expr '+' expr       { $$ = $1 + $3; }
     | expr '-' expr       { $1 - $3 }
     | expr[a] '*' expr[b] { $a * $b }
     | expr '/' expr       { $1.checked_div($3).ok_or("division by zero")? }
     | expr '<' expr       { i64::from($1 < $3) }
     | '-' expr %prec NEG  { -$2 }
     | '(' expr ')'        { $2 }
     | NUM
     ;
%%
pub fn check() {
    use oxyacc_runtime::{ErrorKind, Span, Status};
    assert_eq!(parse("2 + 3 * 4"), Ok(14));
    assert_eq!(parse("-2 - -3 - (4 - 5) < 3"), Ok(1));
    for (input, message) in [
        ("\n\n1 + ( )", "3:7: unexpected ')', expected number, '(' or '-'"),
        ("1 +\r\n\té漢 *", "2:5: unexpected '*', expected number, '(' or '-'"),
        ("(1", "1:3: unexpected end of input, expected ')', '*', '+', '-', '/' or '<'"),
        ("4<5<6", "1:4: unexpected '<', expected '*', '+', '-', '/' or end of input"),
        ("(6))", "1:4: unexpected ')', expected '*', '+', '-', '/', '<' or end of input"),
        ("1 + 8 / (2 - 2) + 1", "1:5: division by zero"),
    ] {
        assert_eq!(parse(input).unwrap_err().to_string(), message);
    }

    let errors = parse("1 + 8/0").unwrap_err();
    assert_eq!((errors[0].kind(), errors[0].span()), (ErrorKind::Action, Span::new(4, 7)));
    assert_eq!(errors.render("sum.txt", "1 + 8/0"), "sum.txt:1:5: division by zero\n1 | 1 + 8/0\n  |     ^^^\n");
    assert!(parse("*").unwrap_err()[0].expected().eq(["\"number\"", "'('", "'-'"]));
    let errors = parse("1 + 99999999999999999999").unwrap_err();
    assert_eq!((errors[0].kind(), errors[0].span().start), (ErrorKind::Lexical, 4));
    assert!(errors[0].downcast_ref::<std::num::ParseIntError>().is_some());

    let deep = format!("{}7{}", "(".repeat(1_000_000), ")".repeat(1_000_000));
    assert_eq!(parse(&deep), Ok(7));
    let errors = Parser::new().max_depth(100).parse(&deep).unwrap_err();
    assert_eq!((errors[0].kind(), errors[0].span().start), (ErrorKind::Limit, 100));

    let mut parser = Parser::new();
    assert_eq!(parser.push(Token::LeftParen, 0..1), Status::Incomplete);
    assert!(parser.expected().eq(["\"number\"", "'('", "'-'"]));
    assert_eq!(parser.push(Token::NUM(5), 1..2), Status::Incomplete);
    assert_eq!(parser.push(Token::RightParen, 2..3), Status::Complete);
    assert_eq!(parser.finish(), Ok(5));
    let mut parser = Parser::new();
    assert_eq!(parser.push(Token::Star, 4..5), Status::Wrong);
    assert_eq!(parser.push(Token::NUM(1), 5..6), Status::Finished);
    assert_eq!(parser.errors()[0].to_string(), "offset 4: unexpected '*', expected number, '(' or '-'");

    assert_eq!(Parser::new().parse_tokens(Lexer::new("6 * 7")), Ok(42));
    assert_eq!(Parser::new().parse_tokens([Token::Minus, Token::NUM(1)]), Ok(-1));
}
