%token <i64> NUM
%type <Vec<i64>> lines
%type <i64> sum
%%
lines: %empty           { Vec::new() }
     | lines sum '\n'   { let mut all = $1; all.push($2); all }
     | lines error '\n' { yyerrok; $1 }
     ;
sum: NUM | sum '+' NUM { $1 + $3 };
