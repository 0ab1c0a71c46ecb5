/* LALR merging and default reductions must not show in the expected tokens. */
%token N
%%
s: v ';' | '[' v ']';
v: N | N '!';
%%
pub fn check() {
    let errors = parse([Token::N, Token::RightBracket]).unwrap_err();
    assert_eq!(errors[0].span().start, 1);
    assert!(errors[0].expected().eq(["'!'", "';'"]));
}
