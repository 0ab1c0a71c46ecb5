%token IF ELSE OTHER
%%
statement: IF statement | IF statement ELSE statement | OTHER;
