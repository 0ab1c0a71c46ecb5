%{
#[derive(Debug, PartialEq)]
struct Odd(u32);
impl std::fmt::Display for Odd {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { write!(f, "{} is odd", self.0) }
}
impl std::error::Error for Odd {}
%}
%parse-param {seen: &mut Vec<u32>} {count: usize}
%token <u32> N
%type <usize> list
%initial-action { count += 100; }
%%
list: %empty           { count }
    | list N ';'       { seen.push($2); count += 1; count }
    | list N '!' ';'   { if $2 % 2 == 1 { Err(Odd($2))? } else if $2 == 0 { yyerror("zero"); } $1 }
    | list '!' ';'     { YYERROR }
    | list '!' '!'     { YYABORT }
    | list 'q'         { $$ = $1 + 1000; YYACCEPT; }
    | list error ';'   { yyerrok; $1 }
    ;
%%
pub fn check() {
    let mut seen = Vec::new();
    let (value, errors) = parse_recovering("3;@;5;", &mut seen, 10);
    assert_eq!((value, errors.len(), errors[0].span().start, &seen[..]), (Some(112), 1, 2, &[3, 5][..]));

    let errors = parse("1; 7 !; 2;", &mut seen, 0).unwrap_err();
    assert_eq!(errors[0].downcast_ref(), Some(&Odd(7)));
    assert_eq!(crate::messages(parse_recovering("0!;", &mut seen, 0)), ["1:1: zero"]);
    assert_eq!(parse("1;q;;;", &mut seen, 0), Ok(1101));

    // As in yacc, these two report nothing. They are failures all the same.
    assert_eq!(parse_recovering("1;!!", &mut seen, 0), (None, vec![]));
    assert_eq!(parse("1;!!", &mut seen, 0).unwrap_err().to_string(), "1:1: the parse was aborted");
    assert_eq!(parse("!;", &mut seen, 0).unwrap_err().to_string(), "1:1: syntax error");

    let stream = std::io::Read::chain(&b"1;\n"[..], &b"2; ;8;"[..]);
    seen.clear();
    let messages = crate::messages(Parser::new(&mut seen, 0).parse_reader_recovering(stream));
    assert!(messages.len() == 1 && messages[0].starts_with("2:4: unexpected ';'") && seen == [1, 2, 8]);

    let mut told = Vec::new();
    let parser = Parser::new(&mut seen, 0).max_errors(2).on_error(|error| told.push(error.span().start));
    let (value, errors) = parser.parse_recovering(";1;;;;");
    assert_eq!((value, errors.len(), told), (None, 2, vec![0, 3]));
    assert_eq!(parse_recovering(&";".repeat(50_000), &mut seen, 0).1.len(), 50_000);
}
