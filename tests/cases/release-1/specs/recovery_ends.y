%token N
%%
s: '(' v ')' | '[' v ']' | '{' stubborn '}';
v: N | error;
stubborn: N | stubborn error { yyerrok; } | error { yyerrok; };
%%
fn tokens(text: &str) -> Vec<Token> {
    text.chars().map(|c| Token::from_char(c).unwrap_or(Token::N)).collect()
}

pub fn main() {
    for text in ["(]", "{n(}", "{n", "[n]"] {
        crate::show::recovered(parse_recovering(tokens(text)));
    }
}
