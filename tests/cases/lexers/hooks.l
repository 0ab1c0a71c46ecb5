%{
#define YY_USER_ACTION *column += yyleng;
%}
%param {column: &mut usize}
%param {prefix: String}
%token <String> WORDS
%%
    let mut words = Vec::new();
[a-z]+  words.push(yytext);
" "     ;
"."     return WORDS(format!("{prefix}{}{column}", words.join("+")));
%%
pub fn check() {
    let mut column = 0;
    let found = crate::harness::all(Lexer::new("ab c. d?e.", &mut column, ">".into()));
    crate::harness::compare(&found, r#"WORDS(">ab+c5") <1:8: unexpected character '?'> WORDS(">e10")"#);
    assert_eq!(column, 10);
}
