%%
[a-z]+  return NAME;
[0-9]+  return NUM;
#.*     return COMMENT;
[ \n]+  ;
.       return yytext;
