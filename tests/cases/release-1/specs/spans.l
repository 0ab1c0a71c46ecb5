%%
[a-z]+  return ID;
[\[\]]  return yytext;
" "+    ;
