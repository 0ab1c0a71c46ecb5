%parse-param {base: u8}
%token <u8> NUM "number"
%token <&str> NAME "name"
%type <Vec<(&str, u8)>> lines
%type <u8> sum
%%
lines: %empty             { Vec::new() }
     | lines NAME sum ';' { $1.push(($2, $3 + base)); $1 }
     | lines error ';'    { yyerrok; $1 }
     ;
sum: NUM | sum '+' NUM    { $1.checked_add($3).ok_or("too big")? };
