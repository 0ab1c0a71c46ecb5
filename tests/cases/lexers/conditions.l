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
    <<EOF>>     return Err("unclosed comment");
}
"*/"            yy_pop_state();
\"              { yylval = String::new(); BEGIN QUOTE; }
<QUOTE>[^"\\]+  yylval.push_str(yytext);
<QUOTE>\\n      yylval.push('\n');
<QUOTE>\"       { BEGIN 0; return TEXT; }
<QUOTE><<EOF>>  { yyerror("unclosed string"); BEGIN(INITIAL); }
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
pub fn check() {
    use crate::harness::yields;
    yields!("a b c\nd e\n f", "START WORD END START END WORD");
    yields!("! a ? /* ? /* ? */ */ b ! ? c", "LOUD STATE(1) STATE(1) STATE(2) LOUD STATE(0) WORD");
    yields!(r#""a\nb" """#, r#"TEXT("a\nb") TEXT("")"#);
    yields!("/* /* */", "<1:9: unclosed comment> 8..8");
    yields!("*/ a", "<1:1: there is no start condition to go back to> WORD");
    yields!(">>\"a", "<1:5: unclosed string> DEDENT DEDENT");

    let mut lexer = Lexer::with_extra("> a", 5);
    *lexer.extra_mut() += 1;
    lexer.next();
    assert_eq!((*lexer.extra(), lexer.by_ref().count(), lexer.into_extra()), (7, 7, 0));
}
