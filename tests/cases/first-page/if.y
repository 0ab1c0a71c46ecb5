%token IF "if" THEN "then" ELSE "else" X "x"
%%
stmt : "if" "x" "then" stmt
     | "if" "x" "then" stmt "else" stmt
     | "x"
     ;
