%token NUM '+'
%%
[0-9]+  return NUM;
"+"     return yytext;
[ \n]   ;
