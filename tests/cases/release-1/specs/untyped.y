/* A formula interpreter as the books write it: no types, and a lexer by hand. */
%parse-param {printed: &mut Vec<i32>}
%token NUMBER
%left '+' '-'
%left '*'
%right UMINUS
%%
lines: /* empty */
     | lines line          { $$ = $1 + $2; }
     ;
line : expr '\n'           { printed.push($1) }
     | '\n'
     | '?' expr '\n'       { if $2 > 0 { $$ = 1000; } }
     | '!' '\n'            { printed.clear(); }
     | error '\n'          { yyerrok; }
     ;
expr : expr '+' expr       { $$ = $1 + $3; }
     | expr '-' expr       { $1 - $3 }
     | expr '*' expr       { let _ = ('}', '"', r#"}"$1"#); 'l: loop { if $1 < 99 { break 'l; } } /* } /* { */ */ $1 * $3 }
     | '-' expr %prec UMINUS { $$ = -$2; }
     | '(' expr ')'        { $$ = $2; }
     | '#'                 { "7".parse()? }
     | NUMBER
     ;
%%
fn lex(text: &str) -> impl Iterator<Item = Token> + '_ {
    text.chars().filter_map(|c| c.to_digit(10).map(|digit| Token::NUMBER(digit as i32)).or(Token::from_char(c)))
}

pub fn main() {
    let mut printed = Vec::new();
    crate::show::recovered(parse_recovering(lex("9\n!\n1 + 2 * -3\n\n4 + * 4\n(1 - 2) * #\n?1\n?0\n"), &mut printed));
    crate::show::value(printed);
}
