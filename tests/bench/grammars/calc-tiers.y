/* For the contenders that have no precedence declarations. */
%%

lines
    : %empty
    | lines sum '\n'    { note(s, $2) }
    ;

sum
    : term
    | sum '+' term      { add($1, $3) }
    | sum '-' term      { subtract($1, $3) }
    ;

term
    : factor
    | term '*' factor   { multiply($1, $3) }
    | term '/' factor   { divide($1, $3) }
    ;

factor
    : NUMBER
    | '-' factor        { subtract(0, $2) }
    | '(' sum ')'       { $2 }
    ;
