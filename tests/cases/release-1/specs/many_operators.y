/* Too big to be direct code unless forced, and then its reductions serve every lookahead. */
%token <u32> N
%type <String> e
%type <Vec<String>> list
%left '|' '&'
%nonassoc '<' '>' '='
%left '+' '-' '~'
%left '*' '/' '%'
%right '^' '@' '#' '$'
%inline operator
%type <char> operator
%%
list: %empty { Vec::new() } | list e ';' { $1.push($2); $1 } | list error ';' { $1 };
e: e operator e { format!("({}{}{})", $1, $2, $3) } | '(' e ')' { $2 } | N { 9u32.checked_div($1).ok_or("my zero")?; $1.to_string() };
operator: '|' { '|' } | '&' { '&' } | '<' { '<' } | '>' { '>' } | '=' { '=' } | '+' { '+' } | '-' { '-' } | '~' { '~' }
        | '*' { '*' } | '/' { '/' } | '%' { '%' } | '^' { '^' } | '@' { '@' } | '#' { '#' } | '$' { '$' };
%%
pub fn main() {
    let lex = |text: &'static str| text.chars().filter_map(|c| c.to_digit(10).map(Token::N).or(Token::from_char(c)));
    for text in ["1-2-3*4^5^6<7;(1|2)%3;", "1;2<3<4;5;", "1;2+0;5;", "1;2+3);5;"] {
        crate::show::recovered(parse_recovering(lex(text)));
    }
}
