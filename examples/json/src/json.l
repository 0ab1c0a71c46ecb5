%%
-?(0|[1-9][0-9]*)("."[0-9]+)?([eE][-+]?[0-9]+)?         { return NUMBER(yytext); }
\"[^"\\\0-\x1f]*\"                                      { return STRING(yytext[1..yyleng - 1].into()); }
\"([^"\\\0-\x1f]|\\["\\/bfnrt]|\\u[0-9A-Fa-f]{4})*\"    { return STRING(unescape(&yytext[1..yyleng - 1])?.into()); }
[\[\]{}:,]                                              { return yytext; }
[ \t\r\n]+                                              ;
