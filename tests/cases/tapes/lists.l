%%
[a-z]+      { return NAME; }
"#"[^\n]*   { return COMMENT; }
[{}();!]    { return yytext[0]; }
[ \n]+      ;
