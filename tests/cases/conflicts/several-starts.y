// says: Example: YY_PARSE_e e '+' e • '+' e
// says: As text: n + n • + n
%start s e
%%
s : 'x' ;
e : e '+' e | 'n' ;
