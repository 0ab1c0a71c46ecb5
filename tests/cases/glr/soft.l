%%
match       return MATCH;
[a-z]+      return NAME(yytext.into());
" "         ;
[():;]      return yytext;
