%token <i64> NUM "number"
%type <i64> sum
%%
sum : NUM | sum '+' NUM { $1 + $3 } ;
