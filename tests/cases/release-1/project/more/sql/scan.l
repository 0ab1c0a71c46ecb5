%%
[0-9]+  { yylval.n = atoi(yytext); return NUMBER; }
