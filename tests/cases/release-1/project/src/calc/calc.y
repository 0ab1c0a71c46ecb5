%code {
use super::{Memory, call, divide};
}

%parse-param {memory: &mut Memory}

%token <f64> NUMBER "number"
%token <String> NAME "name"
%type <Vec<f64>> lines arguments
%type <Option<f64>> statement
%type <f64> expr

%left '+' '-'
%left '*' '/' '%'
%precedence NEGATION
%right '^'

%start lines statement

/* Find an error before any action runs on its token, so that `x = 1)` assigns nothing. */
%define parse.lac full

%%

lines
    : %empty                    { Vec::new() }
    | lines '\n'                { $1 }
    | lines statement '\n'      { $1.extend($2); $1 }
    | lines error '\n'          { yyerrok; $1 }
    ;

statement
    : expr                      { Some($1) }
    | NAME '=' expr             { memory.set($1, $3); None }
    ;

expr
    : expr '+' expr             { $1 + $3 }
    | expr '-' expr             { $1 - $3 }
    | expr '*' expr             { $1 * $3 }
    | expr '/' expr             { divide($1, $3)? }
    | expr '%' expr             { $1 % $3 }
    | expr '^' expr             { $1.powf($3) }
    | '-' expr %prec NEGATION   { -$2 }
    | '(' expr ')'              { $2 }
    | NAME '(' arguments ')'    { call(&$1, &$3)? }
    | NAME                      { memory.get(&$1)? }
    | NUMBER
    ;

arguments
    : expr                      { vec![$1] }
    | arguments ',' expr        { $1.push($3); $1 }
    ;
