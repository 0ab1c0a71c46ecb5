// says: dangling ELSE
// says: otherwise: %empty %prec NO_ELSE
// says: the tables stay the same
%token IF ELSE ID
%%
stmt : IF '(' ID ')' stmt otherwise | ID ';' ;
otherwise : %empty | ELSE stmt ;
