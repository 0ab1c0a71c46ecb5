/* The grammar. `oxyacc check -v src/calc.y src/calc.l` writes a report on it. */

%token <f64> NUMBER "number"
%type <f64> expr

/* Later lines bind tighter. */
%left '+' '-'
%left '*' '/'
%precedence NEGATION

%%

expr
    : expr '+' expr             { $1 + $3 }
    | expr '-' expr             { $1 - $3 }
    | expr '*' expr             { $1 * $3 }
    | expr '/' expr             { if $3 == 0.0 { Err("division by zero")? } $1 / $3 }
    | '-' expr %prec NEGATION   { -$2 }
    | '(' expr ')'              { $2 }
    | NUMBER
    ;
