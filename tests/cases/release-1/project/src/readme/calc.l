/* src/calc.l */
%%
[0-9]+      { return NUM(yytext.parse()?); }
[-+*/()]    { return yytext; }
[ \t\n]+    ;
