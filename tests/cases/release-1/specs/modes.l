%option extra-type="usize"
%%
[0-9]+      { yyextra += 1; return NUM(yytext.parse()?); }
[-!/;()\[\]] return yytext;
" "+        ;
