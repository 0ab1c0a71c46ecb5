%%
[a-z]+              return NAME;
[0-9]+              return NUMBER;
\"[^"\n]*\"         return STRING;
#.*                 return COMMENT;
[(){}\[\]=;,+*]     return yytext;
[ \n]+              ;
