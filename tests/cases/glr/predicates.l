%%
[a-z]+      return ID(yytext);
[*#!]        return yytext;
