%%
[0-9.]+ { return NUM(yytext); }
"+"     { return '+'; }
