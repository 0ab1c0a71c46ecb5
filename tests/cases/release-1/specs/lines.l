%x COMMENT
%%
[0-9]+          return NUM(yytext.parse()?);
[a-z]+          return NAME(yytext);
[+;]            return yytext;
[ \n]+          ;
"#"             yy_push_state(COMMENT);
<COMMENT>\n     yy_pop_state();
<COMMENT>.      ;
