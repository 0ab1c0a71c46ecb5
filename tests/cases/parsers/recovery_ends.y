%token N
%%
s: '(' v ')' | '[' v ']' | '{' stubborn '}';
v: N | error;
stubborn: N | stubborn error { yyerrok; } | error { yyerrok; };
%%
fn tokens(text: &str) -> Vec<Token> {
    text.chars().map(|c| Token::from_char(c).unwrap_or(Token::N)).collect()
}

pub fn check() {
    let (value, errors) = parse_recovering(tokens("(]"));
    assert_eq!((value, errors.len()), (None, 1));
    // yacc would go round for ever on the `(`.
    assert!(parse_recovering(tokens("{n(}")).0.is_some());
    assert!(parse_recovering(tokens("{n")).0.is_none());
}
