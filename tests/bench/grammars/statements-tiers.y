// Statements, with a nonterminal for each level of operators. The benchmark puts `';'` or `NL` in place of `END`.
%token <&str> NAME NUM
%token NL
%keyword "if" "else" "while" "return" "let" "fn" "match" "type"
%type <u32> file stmts stmt expr sum term atom args more ty shift

%%

file : stmts ;

stmts
    : %empty                            { 0 }
    | stmts stmt                        { $1 + $2 }
    ;

stmt
    : "let" NAME ':' ty '=' expr END        { $4 + $6 }
    | "type" NAME '=' ty END                { $4 }
    | "if" expr '{' stmts '}'               { $2 + $4 }
    | "while" expr '{' stmts '}'            { $2 + $4 }
    | "match" expr '{' stmts '}'            { $2 + $4 }
    | "fn" NAME '(' args ')' '{' stmts '}'  { $4 + $7 }
    | "return" expr END                     { $2 }
    | NAME '=' expr END                     { $3 }
    ;

ty
    : NAME more                         { $2 }
    ;

more
    : %empty                            { 1 }
    | '<' ty '>'                        { $2 + 1 }
    ;

expr
    : shift
    | expr '<' shift                    { $1 + $3 }
    ;

shift
    : sum
    | shift ">>" sum                    { $1 + $3 }
    ;

sum
    : term
    | sum '+' term                      { $1 + $3 }
    | sum '-' term                      { $1 + $3 }
    ;

term
    : atom
    | term '*' atom                     { $1 + $3 }
    | term '/' atom                     { $1 + $3 }
    ;

atom
    : NAME                              { $1.len() as u32 }
    | NUM                               { $1.len() as u32 }
    | '(' expr ')'                      { $2 }
    | '[' args ']'                      { $2 }
    ;

args
    : expr
    | args ',' expr                     { $1 + $3 }
    ;
