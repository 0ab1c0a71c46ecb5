%token NAME
%trivia COMMENT
%start file item
%%
file : '{' item* '}' ;
item : flags NAME ';' | '(' item* ')' ;
flags : '!'* ;
