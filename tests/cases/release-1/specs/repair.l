%%
"while"     return WHILE;
"return"    return RETURN;
[a-z]+      return NAME(yytext);
[0-9]+      return NUMBER(Number(yytext.parse()?));
[(){};=+]   return yytext;
[ \n]+      ;
