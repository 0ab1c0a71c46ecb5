/* The grammar's %keyword adds the keywords and the operators of two characters. */
%%
[A-Za-z_][A-Za-z0-9_]*          return NAME;
[0-9]+("."[0-9]+)?              return NUMBER;
\"([^"\\\n]|\\.)*\"             return STRING;
[-+*/%<>=!(){},;]               return yytext;
"//".*                          return COMMENT;
"/*"([^*]|"*"+[^*/])*"*"+"/"    return COMMENT;
"/*"([^*]|"*"+[^*/])*"*"*       return Err("unclosed comment");
[ \t\r\n]+                      ;
