%%
[a-z]+              return NAME;
[0-9]+              return NUMBER;
\"[^"\n]*\"         return STRING;
#.*                 return COMMENT;
[(){}\[\]=;,+*]     return yytext.as_bytes()[0];
[ \n]+              ;
