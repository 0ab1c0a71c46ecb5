DIGITS  [0-9]+
%%
({DIGITS}("."{DIGITS}?)?|"."{DIGITS})([eE][-+]?{DIGITS})?   { return NUMBER(yytext.parse()?); }
[A-Za-z_][A-Za-z0-9_]*                                      { return NAME(yytext.to_owned()); }
[-+*/%^=(),\n]                                              { return yytext; }
[ \t\r]+                                                    ;
