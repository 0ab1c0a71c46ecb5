// Few enough statements and operators for direct code. The benchmark puts `';'` or `NL` in place of `END`.
%token <&str> NAME NUM
%token NL
%keyword "if" "let" "match" "type"
%left '+' ">>"
%type <u32> stmts stmt expr ty more

%%

stmts
    : %empty                            { 0 }
    | stmts stmt                        { $1 + $2 }
    ;

stmt
    : "let" NAME ':' ty '=' expr END    { $4 + $6 }
    | "type" NAME '=' ty END            { $4 }
    | "if" expr '{' stmts '}'           { $2 + $4 }
    | "match" expr '{' stmts '}'        { $2 + $4 }
    | NAME '=' expr END                 { $3 }
    ;

ty
    : NAME more                         { $2 }
    ;

more
    : %empty                            { 1 }
    | '<' ty '>'                        { $2 + 1 }
    ;

%type <u32> atom;

expr
    : atom
    | expr '+' atom                     { $1 + $3 }
    | expr ">>" atom                    { $1 + $3 }
    ;

atom
    : NAME                              { $1.len() as u32 }
    | NUM                               { $1.len() as u32 }
    | '(' expr ')'                      { $2 }
    ;
