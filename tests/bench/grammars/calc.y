%left '+' '-'
%left '*' '/'
%right NEGATION

%%

lines
    : %empty
    | lines expr '\n'           { note(s, $2) }
    ;

expr
    : expr '+' expr             { add($1, $3) }
    | expr '-' expr             { subtract($1, $3) }
    | expr '*' expr             { multiply($1, $3) }
    | expr '/' expr             { divide($1, $3) }
    | '-' expr %prec NEGATION   { subtract(0, $2) }
    | '(' expr ')'              { $2 }
    | NUMBER
    ;
