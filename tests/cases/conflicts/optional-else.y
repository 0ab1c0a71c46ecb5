// says: dangling ELSE
// says: otherwise : %empty %prec NO_ELSE | ELSE stmt ;
// says: `otherwise` can be empty here
// says: every input that parses now keeps its tree
%token IF ELSE ID
%%
stmt : IF '(' ID ')' stmt otherwise | ID ';' ;
otherwise : %empty | ELSE stmt ;
