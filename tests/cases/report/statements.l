%%
if          return IF;
then        return THEN;
else        return ELSE;
[a-z]+      return NAME;
[0-9]+      return NUM;
\"[^"]*\"   return NAME;
[+*<=;,(){}] return yytext;
[ \t\n]+    ;
