%%
[0-9]+  { return N(yytext.parse()?); }
[;!q]   { return yytext; }
[ \n]   ;
