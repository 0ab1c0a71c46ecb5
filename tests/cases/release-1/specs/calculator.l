%%
[0-9]+      { return NUM(yytext.parse()?); }
[-+*/()<]   { return yytext; }
[ \t\r\n]+  ;
"é"|"漢"    ;
