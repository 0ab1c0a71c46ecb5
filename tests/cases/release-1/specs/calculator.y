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
     | expr '/' expr       { $1.checked_div($3).ok_or("my division by zero")? }
     | expr '<' expr       { i64::from($1 < $3) }
     | '-' expr %prec NEG  { -$2 }
     | '(' expr ')'        { $2 }
     | NUM
     ;
%%
pub fn main() {
    use crate::show::{errors, parsed, value};
    for input in ["2 + 3 * 4", "-2 - -3 - (4 - 5) < 3", "\n\n1 + ( )", "1 +\r\n\té漢 *", "(1", "4<5<6", "(6))", "1 + 8 / (2 - 2) + 1", "1 + 99999999999999999999", "1 ? 2", ""] {
        parsed(parse(input));
    }
    parsed(Parser::new().max_depth(100).parse(&"(".repeat(200)));
    for tokens in [[Token::LeftParen, Token::NUM(5), Token::RightParen], [Token::NUM(1), Token::NUM(2), Token::Star]] {
        let mut parser = Parser::new();
        for (index, token) in tokens.into_iter().enumerate() {
            let status = parser.push(token, index..index + 1);
            value((status, parser.expected().collect::<Vec<_>>(), errors(parser.errors())));
        }
        parsed(parser.finish());
    }
    parsed(Parser::new().parse_tokens(Lexer::new("6 * 7")));
    parsed(Parser::new().parse_tokens([Token::Minus, Token::NUM(1)]));
}
