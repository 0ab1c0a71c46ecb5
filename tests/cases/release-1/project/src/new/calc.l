/* The lexer: the longest match wins, then the first rule. */
%%
[0-9]+("."[0-9]+)?  { return NUMBER(yytext.parse()?); }
[-+*/()]            { return yytext; }
[ \t\r\n]+          ;
