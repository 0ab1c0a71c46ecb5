%%
begin|BEGIN  return START;
then         return THEN;
"while"      return WHILE;
"if"         return IF;
[a-z]+       return NAME;
[(){}]       return yytext;
" "          ;
