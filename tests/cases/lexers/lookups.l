%token IF IN INT ELSE WHILE RETURN NAME ARROW EQUAL
%token '!' '%' '&' '(' ')' '*' '+' ',' '-' '/' ';' '<' '=' '>'
%%
if                          return IF;
in                          return IN;
int                         return INT;
else                        return ELSE;
while                       return WHILE;
return                      return RETURN;
([a-z_]|[^\0-\x7f])+        return NAME;
"->"                        return ARROW;
"=="                        return EQUAL;
[-!%&()*+,/;<=>]            return yytext;
" "+                        ;
%%
pub fn check() {
    use crate::harness::yields;
    yields!("if i ié ifé éif whil whil東 while int_ in                ", "IF NAME NAME NAME NAME NAME NAME WHILE NAME IN");
    yields!("-->===(!);-", "Minus ARROW EQUAL Equal LeftParen Bang RightParen Semicolon Minus");
}
