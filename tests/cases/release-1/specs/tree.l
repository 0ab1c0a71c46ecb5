%%
[a-z]+      return NAME;
[\[\],;]    return yytext;
[ \n]+|#.*  ;
