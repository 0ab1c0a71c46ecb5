%{
fn caller(is_first: bool) -> usize { if is_first { INITIAL } else { SHARED } }
%}
%token WORD LOUD START END DEDENT
%token <String> TEXT
%token <usize> STATE
%s SHARED
%x COMMENT QUOTE
%option extra-type="usize"
%%
<INITIAL,SHARED,COMMENT>"/*"    yy_push_state(COMMENT);
<COMMENT>{
    "*/"        yy_pop_state();
    "?"         return STATE(yy_top_state());
    .|\n        ;
    <<EOF>>     return Err("my unclosed comment");
}
"*/"            yy_pop_state();
\"              { yylval = String::new(); BEGIN QUOTE; }
<QUOTE>[^"\\]+  yylval.push_str(yytext);
<QUOTE>\\n      yylval.push('\n');
<QUOTE>\"       { BEGIN 0; return TEXT; }
<QUOTE><<EOF>>  { yyerror("my unclosed string"); BEGIN(INITIAL); }
"!"             BEGIN(caller(YY_START != INITIAL));
"?"             return STATE(YY_START);
">"             yyextra += 1;
<SHARED>[a-z]+  return LOUD;
^[a-z]+         return START;
[a-z]+$         return END;
[a-z]+          return WORD;
[ \n]+          ;
<<EOF>>         { if yyextra > 0 { *yyextra -= 1; return DEDENT; } }
%%
pub fn main() {
    crate::show::scan!(streamed "a b c\nd e\n f");
    crate::show::scan!(streamed "! a ? /* ? /* ? */ */ b ! ? c");
    crate::show::scan!(streamed r#""a\nb" """#);
    crate::show::scan!(streamed "/* /* */");
    crate::show::scan!(streamed "*/ a");
    crate::show::scan!(streamed ">>\"a");
    let mut lexer = Lexer::with_extra("> a", 5);
    *lexer.extra_mut() += 1;
    lexer.next();
    crate::show::value((*lexer.extra(), lexer.by_ref().count(), lexer.into_extra()));
}
