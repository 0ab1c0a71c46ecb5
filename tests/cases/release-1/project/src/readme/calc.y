/* src/calc.y */
%token <i64> NUM "number"
%type <i64> expr
%left '+' '-'
%left '*' '/'
%precedence NEG
%%
expr : expr '+' expr       { $$ = $1 + $3; }
     | expr '-' expr       { $1 - $3 }
     | expr[a] '*' expr[b] { $a * $b }
     | expr '/' expr       { $1.checked_div($3).ok_or("division by zero")? }
     | '-' expr %prec NEG  { -$2 }
     | '(' expr ')'        { $2 }
     | NUM
     ;
