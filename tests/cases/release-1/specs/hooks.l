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
pub fn main() {
    let mut column = 0;
    crate::show::tokens(Lexer::new("ab c. d?e.", &mut column, ">".into()));
    crate::show::value(column);
}
