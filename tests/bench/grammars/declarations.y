/* C without a table of type names: `a * b;` and `a (b);` are declarations and expressions. */
%glr-parser
%token ID NUM WHILE RETURN
%define api.value.type {u64}

%%

file
    : stmts                             { $$ = $1; }
    ;

stmts
    : %empty                            { $$ = 0; }
    | stmts stmt                        { $$ = ($1 * 31 + $2) % 1000003; }
    ;

stmt
    : expr ';' %dprec 1                 { $$ = $1 ^ 1; }
    | decl %dprec 2
    | '{' stmts '}'                     { $$ = $2; }
    | WHILE '(' expr ')' stmt           { $$ = $3 ^ $5; }
    | RETURN expr ';'                   { $$ = $2; }
    ;

decl
    : ID declarator ';'                 { $$ = $2 ^ 5; }
    | ID declarator '=' assignment ';'  { $$ = $2 ^ $4; }
    ;

declarator
    : direct
    | '*' declarator                    { $$ = $2 + 1; }
    ;

direct
    : ID
    | '(' declarator ')'                { $$ = $2; }
    ;

expr
    : assignment
    | expr ',' assignment               { $$ = $3; }
    ;

assignment
    : conditional
    | conditional '=' assignment        { $$ = $1 ^ $3; }
    ;

conditional
    : union
    | union '?' expr ':' conditional    { $$ = $1 ^ $3 ^ $5; }
    ;

union
    : difference
    | union '|' difference              { $$ = $1 | $3; }
    ;

difference
    : mask
    | difference '^' mask               { $$ = $1 ^ $3; }
    ;

mask
    : relation
    | mask '&' relation                 { $$ = $1 & $3; }
    ;

relation
    : sum
    | relation '<' sum                  { $$ = $1 ^ $3; }
    ;

sum
    : product
    | sum '+' product                   { $$ = $1 + $3; }
    ;

product
    : unary
    | product '*' unary                 { $$ = $1 * $3 % 1009; }
    ;

unary
    : postfix
    | '*' unary                         { $$ = $2 + 2; }
    ;

postfix
    : primary
    | postfix '(' expr ')'              { $$ = $1 ^ $3; }
    ;

primary
    : ID
    | NUM
    | '(' expr ')'                      { $$ = $2; }
    ;
