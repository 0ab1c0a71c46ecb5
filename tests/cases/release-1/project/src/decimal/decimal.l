%%
[0-9]   { return DIGIT(yytext.parse()?); }
"."     { return '.'; }
