%union { sign: i64, number: i64 }
%token <number> NUM
%token <sign> '+' '-'
%type <number> sum
%%
sum : sum '+' NUM { $1 + $2 * $3 }
    | sum '-' NUM { $1 + $2 * $3 }
    | '(' sum ')' { $2 }
    | NUM
    ;
