%%
[0-9]+      return NUM(yytext.parse()?);
[A-Z]+      return NAME(yytext.to_owned());
[a-z_]+     return yytext;
" "         ;
.           return yytext;
