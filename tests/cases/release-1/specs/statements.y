%{
#[derive(Debug, PartialEq)]
struct Odd(u32);
impl std::fmt::Display for Odd {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { write!(f, "my {} is odd", self.0) }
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
    | list N '!' ';'   { if $2 % 2 == 1 { Err(Odd($2))? } else if $2 == 0 { yyerror("my zero"); } $1 }
    | list '!' ';'     { YYERROR }
    | list '!' '!'     { YYABORT }
    | list 'q'         { $$ = $1 + 1000; YYACCEPT; }
    | list error ';'   { yyerrok; $1 }
    ;
%%
pub fn main() {
    use crate::show::{parsed, recovered, value};
    let mut seen = Vec::new();
    for input in ["3;@;5;", "1; 7 !; 2;", "0!;", "1;q;;;", "1;!!", "!;"] {
        recovered(parse_recovering(input, &mut seen, 10));
        parsed(parse(input, &mut seen, 0));
        value(std::mem::take(&mut seen));
    }
    value(parse("7!;", &mut seen, 0).unwrap_err()[0].downcast_ref::<Odd>());
    let stream = std::io::Read::chain(&b"1;\n"[..], &b"2; ;8;"[..]);
    recovered(Parser::new(&mut seen, 0).parse_reader_recovering(stream));
    let mut told = Vec::new();
    let parser = Parser::new(&mut seen, 0).max_errors(2).on_error(|error| told.push(error.span().start));
    recovered(parser.parse_recovering(";1;;;;"));
    value((seen, told));
}
