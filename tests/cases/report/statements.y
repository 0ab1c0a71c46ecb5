%token NUM "number" NAME IF "if" THEN "then" ELSE "else" WHILE "while"
%left '<'
%%
program : %empty
        | program stmt
        ;
stmt    : "if" expr "then" stmt
        | "if" expr "then" stmt "else" stmt
        | "while" expr '{' program '}'
        | NAME '=' expr ';'
        ;
expr    : expr '+' expr
        | expr '*' expr
        | expr '<' expr
        | NAME '(' args ')'
        | NAME
        | NUM
        ;
args    : expr
        | args ',' expr
        ;
