%%
[A-Z]+      return TYPE(Counted::new(yytext));
[a-z]+      return ID(Counted::new(yytext));
" "         ;
[()=+;]     return yytext;
